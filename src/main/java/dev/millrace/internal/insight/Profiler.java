package dev.millrace.internal.insight;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.common.base.Strings;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.Field;
import dev.millrace.data.Input;
import dev.millrace.data.Row;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.internal.algorithms.metrics.Confusion;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.engine.operators.PlannedInput;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.operators.StreamSource;
import dev.millrace.internal.engine.plan.AbsentLabel;
import dev.millrace.internal.engine.plan.Binder;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowIds;
import dev.millrace.internal.engine.plan.RowSummary;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.rounds.RoundsJob;
import dev.millrace.internal.engine.rounds.WorkerRows;
import dev.millrace.param.HasFeaturesCol;
import dev.millrace.param.HasPredictionCol;
import dev.millrace.param.HasWeightCol;
import dev.millrace.pipeline.Estimator;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.PipelineStage;
import dev.millrace.pipeline.Scorer;
import dev.millrace.pipeline.Study;
import dev.millrace.pipeline.Transformer;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Takes the profile, and samples of rows for metrics and for the {@link FitCheck}, from the rows that the predicting stage is fitted on. */
public final class Profiler implements Study<Profiler.Census, Profiler.Outcome> {
    /** Without a stage that predicts from features, there is no profile, and there are no metrics. */
    public record Outcome(@Nullable Profile profile, Metrics metrics, Findings findings) implements Serializable {
        static final Outcome NONE = new Outcome(null, Metrics.NONE, Findings.NONE);
    }

    /** On a sample of the training rows. Those that do not apply are null. */
    public record Metrics(
            @Nullable Integer sampleRows,
            @Nullable Double rmse,
            @Nullable Double baselineAccuracy,
            @Nullable Double accuracy,
            @Nullable Double f1,
            @JsonUnwrapped @Nullable SampleQuality quality)
            implements Serializable {
        static final Metrics NONE = new Metrics(null, null, null, null, null, null);
    }

    private static final int MOST_ROWS = 4096;
    private static final int MOST_ENTRIES = 1 << 20;

    /** No estimator is likely to have it, so the sample does not follow a model's own draws. */
    private static final long SEED = 0x5DEECE66DL;

    private final @Nullable String positiveClass;

    public Profiler() {
        this(null);
    }

    /** The areas are about this class, if the model has it, and else about class 1. */
    public Profiler(@Nullable String positiveClass) {
        this.positiveClass = positiveClass;
    }

    @Override
    public @Nullable RowSummary<Census> summaryAt(PipelineStage<?> stage, List<Transformer<?>> before) {
        return stage instanceof HasPredictionCol && stage instanceof HasFeaturesCol
                ? new Counting(
                        PredictionColumns.of(stage),
                        weightColumnOf(stage),
                        PipelineModel.of(before.toArray(Transformer<?>[]::new)))
                : null;
    }

    @Override
    public Outcome conclude(
            Model<?> model,
            @Nullable Census census,
            IntFunction<@Nullable Trial<Census>> halves,
            Consumer<String> warnings) {
        return census == null || PredictionColumns.stageOf(model) == null
                ? Outcome.NONE
                : conclude(model, PredictionColumns.of(model), census, halves, warnings);
    }

    private Outcome conclude(
            Model<?> model,
            PredictionColumns predictor,
            Census census,
            IntFunction<@Nullable Trial<Census>> halves,
            Consumer<String> warnings) {
        if (!(PredictionColumns.stageOf(model) instanceof Model<?> last && last instanceof HasFeaturesCol)) {
            return Outcome.NONE;
        }
        List<Row> scored;
        Findings findings = Findings.NONE;
        SampleQuality quality = null;
        try (Scorer scorer = SampleScores.scorerOf(last, census.schema, predictor)) {
            scored = scorer.scoreAll(census.sample.stream()
                    .sorted(Comparator.comparingDouble(Drawn::draw))
                    .map(Drawn::row)
                    .toList());
            if (predictor.label() != null && !scored.isEmpty()) {
                findings = new FitCheck(model, census.byLabel)
                        .run(scorer, half -> scoresOf(halves.apply(half), predictor), warnings);
                if (predictor.classifies()) {
                    Schema columns = last.transformSchema(census.schema);
                    warnOfLostNames(last, columns, predictor, warnings);
                    List<String> classes = ClassNames.of(columns, predictor);
                    quality = SampleQuality.of(scorer, predictor, census.byLabel, classes, positiveClass);
                }
            }
        } catch (MillraceException e) {
            warnings.accept("the model could not score its own training rows: " + e.getMessage());
            scored = List.of();
        }
        // Good and Turing: what was seen only once tells how much has not been seen at all.
        double expected = (double) (census.once.cardinality() - census.twice.cardinality() + census.unknown)
                / Math.max(1, census.entries + census.unknown);
        return new Outcome(
                new Profile(census.once, expected, predictor.isDiscrete() ? shares(scored) : List.of()),
                scored.isEmpty() || predictor.label() == null
                        ? Metrics.NONE
                        : metrics(scored, predictor.classifies(), quality),
                findings);
    }

    private static void warnOfLostNames(
            Model<?> model, Schema columns, PredictionColumns predictor, Consumer<String> warnings) {
        List<String> names =
                columns.field(requireNonNull(predictor.label())).metadata().labels();
        if (names.size() > 1
                && columns.field(predictor.prediction()).metadata().labels().isEmpty()) {
            warnings.accept(model + " does not carry the names of the classes, so it predicts 1.0 for "
                    + Text.show(names.get(1)) + ". Let its estimator extend ProbabilisticClassifier");
        }
    }

    private static @Nullable SampleScores scoresOf(@Nullable Trial<Census> trial, PredictionColumns predictor) {
        if (trial == null) {
            return null;
        }
        try (Scorer scorer = SampleScores.scorerOf(trial.model(), trial.unseen().schema, predictor)) {
            return new SampleScores(
                    scorer, predictor, trial.unseen().byLabel.rows().rows());
        } catch (MillraceException e) {
            LoggerFactory.getLogger(Profiler.class).info("A model of half of the rows cannot score the other half", e);
            return null;
        }
    }

    /** A stage that was fitted earlier reads no weights. */
    private static @Nullable String weightColumnOf(PipelineStage<?> stage) {
        return stage instanceof Estimator && stage instanceof HasWeightCol<?> weighted
                ? Strings.emptyToNull(weighted.get(weighted.weightCol()).orElse(""))
                : null;
    }

    /** In a job of its own, takes the profile of a model that was fitted elsewhere. The plan's rows have no label. */
    public static Profile of(PipelineModel model, PlannedInput input, ReadPolicy policy, RoundsJob.Observer observer) {
        if (!(PredictionColumns.stageOf(model) instanceof HasFeaturesCol)) {
            throw new MillraceException(
                    "no stage predicts from a vector of features, so there is no drift to profile. Give it no sample rows");
        }
        PredictionColumns predictor = PredictionColumns.of(model);
        Plan scoring = AbsentLabel.hidingSources(input.plan().then(Stages.steps(model)));
        Step ids = input.source() instanceof StreamSource
                ? RowIds.BY_ARRIVAL
                : RowIds.column(input.source().hasPlaces());
        // Rows that the model refuses are counted as they are read, and never reach the census.
        PlannedInput checked = input.with(scoring.then(Step.watching("profile", binder -> {
                    var unused = binder.input(predictor.prediction());
                    return row -> {};
                }))
                .then(ids));
        Schema schema = checked.plan().schema();
        Counting counting = new Counting(predictor.withoutLabel(), null, model);
        Census census = RoundsJob.run(
                checked,
                "profile",
                policy,
                observer,
                rounds -> new WorkerRows.Watch<>(counting, 0, rounds.newStore())
                        .collect(WorkerRows.input(schema), rounds));
        return requireNonNull(new Profiler()
                .conclude(model, predictor.withoutLabel(), census, half -> null, observer::warning)
                .profile());
    }

    private static double number(Row row, int column) {
        return row.get(column) instanceof Number number ? number.doubleValue() : Double.NaN;
    }

    private static List<Double> shares(List<Row> scored) {
        double[] shares = new double
                [scored.stream().mapToInt(row -> (int) number(row, 0)).max().orElse(-1) + 1];
        scored.forEach(row -> shares[Math.max(0, (int) number(row, 0))] += 1.0 / scored.size());
        return Arrays.stream(shares).boxed().toList();
    }

    private static Metrics metrics(List<Row> scored, boolean classifies, @Nullable SampleQuality quality) {
        if (!classifies) {
            Vector errors = Vectors.dense(scored.stream()
                    .mapToDouble(row -> number(row, 0) - number(row, 1))
                    .toArray());
            return new Metrics(
                    scored.size(), Vectors.norm(errors, 2) / Math.sqrt(scored.size()), null, null, null, null);
        }
        Confusion confusion = new Confusion();
        scored.forEach(row -> confusion.add(number(row, 1), number(row, 0), 1));
        Confusion.Metrics metrics = confusion.metrics();
        return new Metrics(
                scored.size(),
                null,
                metrics.majorityShare(),
                metrics.get("accuracy", 0, 1),
                metrics.get("f1", 0, 1),
                quality);
    }

    private record Counting(
            PredictionColumns predictor, @Nullable String weight, PipelineModel front) implements RowSummary<Census> {
        @Override
        public Census empty() {
            return new Census(predictor.classifies());
        }

        @Override
        public Consumer<RowBuffer> bind(Columns columns, Census census) {
            List<Input<Object>> inputs = Stream.of(predictor.features(), predictor.label())
                    .filter(Objects::nonNull)
                    .map(columns::input)
                    .toList();
            ToIntFunction<RowBuffer> unknown = new FeatureNames(front, columns).unknownValues();
            census.schema = Schema.of(inputs.stream()
                    .map(input -> new Field(input.name(), input.type(), true, input.metadata()))
                    .toList());
            ToDoubleFunction<RowBuffer> random = ((Binder) columns).randomById(SEED);
            Consumer<RowBuffer> byLabel = predictor.label() == null
                    ? row -> {}
                    : census.byLabel.bind(columns, inputs, predictor.label(), weight);
            return row -> {
                if (inputs.get(0).get(row) instanceof Vector features) {
                    census.add(features, unknown.applyAsInt(row));
                    byLabel.accept(row);
                    double draw = random.applyAsDouble(row);
                    if (census.wants(draw)) {
                        census.keep(new Drawn(
                                draw,
                                Row.wrap(
                                        census.schema,
                                        inputs.stream()
                                                .map(input -> input.get(row))
                                                .toArray())));
                    }
                }
            };
        }

        @Override
        public Census merge(Census first, Census second) {
            return first.merge(second);
        }
    }

    private record Drawn(double draw, Row row) implements Serializable {}

    /** The features seen once and twice, and the rows whose draw is below 1/n, where n doubles whenever the sample is full. */
    public static final class Census implements Serializable {
        final BitSet once = new BitSet();
        final BitSet twice = new BitSet();
        Schema schema = Schema.of();
        final List<Drawn> sample = new ArrayList<>();
        long stride = 1;
        long entries;
        long unknown;
        final LabelSample byLabel;

        Census(boolean classes) {
            byLabel = new LabelSample(classes);
        }

        void add(Vector features, int unknownTerms) {
            double[] values = VectorEntries.stored(features);
            int[] indices = features instanceof SparseVector sparse ? sparse.indices : null;
            boolean known = indices == null && twice.nextClearBit(0) >= values.length;
            for (int i = 0; i < values.length; i++) {
                entries += values[i] != 0 ? 1 : 0;
                int slot = (indices == null ? i : indices[i]) & (Profile.SLOTS - 1);
                if (!known && values[i] != 0 && !twice.get(slot)) {
                    (once.get(slot) ? twice : once).set(slot);
                }
            }
            unknown += unknownTerms;
        }

        boolean wants(double draw) {
            return draw * stride < 1;
        }

        void keep(Drawn row) {
            sample.add(row);
            thinTo(stride);
        }

        Census merge(Census other) {
            BitSet both = (BitSet) once.clone();
            both.and(other.once);
            twice.or(both);
            twice.or(other.twice);
            once.or(other.once);
            entries += other.entries;
            unknown += other.unknown;
            byLabel.merge(other.byLabel);
            thinTo(other.stride);
            other.thinTo(stride);
            sample.addAll(other.sample);
            thinTo(stride);
            return this;
        }

        private void thinTo(long least) {
            while (stride < least
                    || sample.size() > MOST_ROWS
                    || (sample.size() > 1 && entries / stride > MOST_ENTRIES)) {
                stride *= 2;
                sample.removeIf(each -> !wants(each.draw()));
            }
        }
    }
}
