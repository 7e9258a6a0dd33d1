package dev.millrace.internal.insight;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.Row;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Schema;
import dev.millrace.internal.algorithms.statistics.Giveaway;
import dev.millrace.internal.algorithms.statistics.Ranks;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.engine.operators.PlannedInput;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowIds;
import dev.millrace.internal.engine.plan.RowSummary;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.rounds.RoundsJob;
import dev.millrace.internal.engine.rounds.WorkerRows;
import dev.millrace.param.HasPredictionCol;
import dev.millrace.pipeline.PipelineModel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Looks for input columns that give the label away. The training job keeps only what the first stages have made of the input, so this reads the input again,
 * in a job of its own. That is done only for a model whose {@link Findings} make it suspect.
 */
public final class Leaks {
    private Leaks() {}

    private record Sampling(List<String> sources, String label, boolean classes) implements RowSummary<LabelSample> {
        @Override
        public LabelSample empty() {
            return new LabelSample(classes);
        }

        @Override
        public Consumer<RowBuffer> bind(Columns columns, LabelSample sample) {
            return sample.bind(columns, sources.stream().map(columns::input).toList(), label, null);
        }

        @Override
        public LabelSample merge(LabelSample first, LabelSample second) {
            return first.merge(second);
        }
    }

    /** A warning for each such column among those that the features are made from. The input is that of the fit. */
    public static List<String> in(PipelineModel model, Findings findings, PlannedInput input, ReadPolicy policy) {
        if (!findings.suspect()) {
            return List.of();
        }
        PredictionColumns predictor = PredictionColumns.of(model);
        List<String> sources = Stages.sourcesOf(model, requireNonNull(predictor.features()));
        try {
            var sampling = new Sampling(sources, requireNonNull(predictor.label()), predictor.classifies());
            LabelSample.Rows sample = draw(model, sampling, input, policy).rows();
            var giveaway = new Giveaway(Ranks.of(sample.labels()), sample.standsFor(), predictor.classifies());
            List<String> warnings = new ArrayList<>();
            for (int column = 0; column < sources.size(); column++) {
                describe(giveaway, sample.rows(), column, sources).ifPresent(warnings::add);
            }
            return warnings;
        } catch (MillraceException | EngineException e) {
            // A model that has taken hours is stored all the same.
            return List.of(
                    "the model is all but perfect on its training rows, but they could not be searched for a column that gives the label away: "
                            + e.getMessage());
        }
    }

    private static LabelSample draw(PipelineModel model, Sampling sampling, PlannedInput input, ReadPolicy policy) {
        List<Step> all = Stages.steps(model);
        int last = Lists.transform(all, step -> step.stage().orElse(null) instanceof HasPredictionCol)
                .lastIndexOf(true);
        Plan reading = input.plan()
                .then(all.subList(0, last))
                .then(RowIds.column(input.source().hasPlaces()));
        Schema schema = reading.schema();
        List<String> wanted = Stream.concat(sampling.sources.stream(), Stream.of(sampling.label))
                .distinct()
                .toList();
        PlannedInput read = input.with(reading.retaining(
                Plan.of(schema).then(RowIds.RETAIN).select(wanted).reads()));
        return RoundsJob.run(
                read,
                "leak check",
                policy,
                RoundsJob.Observer.LOG,
                rounds -> new WorkerRows.Watch<>(sampling, 0, rounds.newStore())
                        .collect(WorkerRows.input(schema), rounds));
    }

    private static Optional<String> describe(Giveaway giveaway, List<Row> rows, int column, List<String> sources) {
        String name = "column " + Text.show(sources.get(column));
        if (rows.stream().anyMatch(row -> row.get(column) instanceof Vector)) {
            return Elements.of(rows, column).entrySet().stream()
                    .flatMap(element -> Stream.ofNullable(giveaway.ruleOfElement(element.getValue()))
                            .map(rule -> warning("index " + element.getKey() + " of " + name, rule)))
                    .findFirst();
        }
        boolean ordered = rows.stream()
                .map(row -> row.get(column))
                .allMatch(value -> isMissing(value) || numberOf(value) != null);
        Map<Object, Integer> categories = new HashMap<>();
        double[] values = rows.stream()
                .map(row -> row.get(column))
                .mapToDouble(value -> {
                    if (value == null || isMissing(value)) {
                        return Double.NaN;
                    } else if (ordered) {
                        return requireNonNull(numberOf(value));
                    }
                    return categories.computeIfAbsent(value, unused -> categories.size());
                })
                .toArray();
        return Optional.ofNullable(giveaway.ruleOf(Ranks.of(values), ordered))
                // Where a model has one input, finding the classes' ranges in it is the whole task.
                .filter(rule -> rule != Giveaway.Rule.RANGE || sources.size() > 1)
                .map(rule -> warning(name, rule));
    }

    private static boolean isMissing(@Nullable Object value) {
        return value == null
                || (value instanceof String text && text.isBlank())
                || (value instanceof List<?> items && items.isEmpty());
    }

    /** Null for a value that has no place in an order. */
    private static @Nullable Double numberOf(@Nullable Object value) {
        if (value instanceof Number number) {
            return number.doubleValue();
        } else if (value instanceof Instant time) {
            return (double) time.toEpochMilli();
        }
        return value instanceof String text ? Doubles.tryParse(text.strip()) : null;
    }

    private static String warning(String column, Giveaway.Rule rule) {
        String how = switch (rule) {
            case PRESENCE -> "whether it is missing tells the class";
            case VALUE -> "its value tells the class";
            case RANGE -> "each class has its own range of its values";
            case ORDER -> "it is a copy of the label, or a monotone function of it";
        };
        return column + " gives the label away: in all or nearly all training rows, " + how
                + ". Unless it is known at the time of a prediction, the model's figures are too good to be true; leave it out of the features";
    }
}
