package dev.millrace.internal.insight;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.Row;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.internal.base.Draws;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.param.HasFeaturesCol;
import dev.millrace.pipeline.Explainable;
import dev.millrace.pipeline.NamesFeatures;
import dev.millrace.pipeline.PipelineModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** What each input adds to a prediction, for models that are {@link Explainable}. */
public final class Explanation {
    public static final String COLUMN = "explanation";

    /** The columns that {@link #forReport} adds. */
    public static final String PRESENT = "\0present";

    public static final String NAMES = "\0names";
    public static final String AMOUNTS = "\0amounts";
    public static final List<String> REPORT_COLUMNS = List.of(PRESENT, NAMES, AMOUNTS);

    /** A report explains each of a task's first rows, and then ever fewer, since trees take long to explain. */
    private static final int ALL_EXPLAINED = 1 << 10;

    private static final Schema INPUT = Schema.parse("name string, contribution double");
    private static final Schema SCHEMA =
            Schema.parse("margin double, intercept double, inputs array<struct<" + INPUT + ">>, rest double");

    private record Part(int feature, double amount) {}

    /** What a step reads to explain a row. For a regression, the predicted class is 0. */
    private record Inputs(
            Explainable model, Input<Vector> features, ToIntFunction<RowBuffer> predicted, NamesFeatures.Names names) {
        static Inputs of(PipelineModel pipeline, Columns columns) {
            PredictionColumns predictor = PredictionColumns.of(pipeline);
            String features = requireNonNull(predictor.features());
            Input<Number> prediction = columns.numericInput(predictor.prediction());
            return new Inputs(
                    requireNonNull(modelOf(pipeline)),
                    columns.input(features, DataType.VECTOR),
                    row -> predictor.isDiscrete() ? prediction.require(row).intValue() : 0,
                    new FeatureNames(pipeline, columns).of(features));
        }

        Explainable.Contributions explain(RowBuffer row) {
            return model.explain(features.require(row), predicted.applyAsInt(row));
        }
    }

    private Explanation() {}

    /** Null unless the stage that predicts can explain itself. */
    public static @Nullable Explainable modelOf(PipelineModel pipeline) {
        return PredictionColumns.stageOf(pipeline) instanceof Explainable model && model instanceof HasFeaturesCol
                ? model
                : null;
    }

    /** Adds the column {@link #COLUMN}, with the {@code count} largest contributions of either sign. */
    public static Step step(PipelineModel pipeline, int count) {
        if (modelOf(pipeline) == null) {
            throw new MillraceException(
                    "--explain needs a linear model, trees, naive Bayes, or another that implements Explainable");
        }
        return Step.of("--explain", binder -> {
            Inputs inputs = Inputs.of(pipeline, binder);
            Output<Row> output = binder.output(COLUMN, DataType.recordOf(SCHEMA));
            return row ->
                    output.set(row, largest(inputs.explain(row), inputs.names().of(row), count));
        });
    }

    /**
     * Adds the row's features that are not zero, their names, and the amounts to rank features by. For a linear model those are the
     * features themselves, from which the contributions to every class follow. For any other they are the contributions to the
     * predicted class, times the number of rows that this one stands for.
     */
    public static Step forReport(PipelineModel pipeline) {
        return Step.of("names", binder -> {
            Inputs inputs = Inputs.of(pipeline, binder);
            Output<Vector> present = binder.output(PRESENT, DataType.VECTOR);
            Output<List<String>> names = binder.output(NAMES, DataType.arrayOf(DataType.STRING));
            Output<Vector> amounts = binder.output(AMOUNTS, DataType.VECTOR);
            long[] rows = {0};
            return row -> {
                SparseVector entries = VectorEntries.nonZero(inputs.features().require(row));
                present.set(row, entries);
                names.set(
                        row,
                        Arrays.stream(entries.indices)
                                .mapToObj(inputs.names().of(row))
                                .toList());
                long stride = Math.max(1, Long.highestOneBit(rows[0]) / ALL_EXPLAINED);
                boolean chosen = Draws.mix(rows[0]++, 0) % stride == 0;
                if (inputs.model() instanceof Explainable.Linear) {
                    amounts.set(row, entries);
                } else {
                    amounts.set(row, chosen ? Vectors.times(inputs.explain(row).byFeature(), (double) stride) : null);
                }
            };
        });
    }

    private static Row largest(Explainable.Contributions all, IntFunction<@Nullable String> names, int count) {
        List<Part> parts = new ArrayList<>();
        VectorEntries.forEach(all.byFeature(), (feature, amount) -> parts.add(new Part(feature, amount)));
        parts.removeIf(part -> part.amount() == 0);
        parts.sort(Comparator.comparingDouble(part -> -Math.abs(part.amount())));
        return SCHEMA.row(
                all.base() + parts.stream().mapToDouble(Part::amount).sum(),
                all.base(),
                parts.stream()
                        .limit(count)
                        .map(part -> INPUT.row(names.apply(part.feature()), part.amount()))
                        .toList(),
                parts.stream().skip(count).mapToDouble(Part::amount).sum());
    }
}
