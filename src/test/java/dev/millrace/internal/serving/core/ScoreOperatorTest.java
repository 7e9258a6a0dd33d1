package dev.millrace.internal.serving.core;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.classification.ProbabilisticClassificationModel;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.Row;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Schema;
import dev.millrace.feature.VectorAssembler;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.records.Decision;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.param.HasPredictionCol;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.PipelineModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.checkpoint.SavepointType;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.TwoInputStreamOperatorTestHarness;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The operator in Flink's harness, with texts for messages and no Kafka. */
class ScoreOperatorTest {
    private static final Schema INPUT = Schema.parse("x double");

    @TempDir
    Path folder;

    private Store store;
    private ScoringCore<String, String> core;

    /** Multiplies, and refuses negative numbers if its factor is above 2. */
    public static final class Times extends Model<Times> implements HasPredictionCol<Times> {
        static final AtomicInteger BINDINGS_OF_FIRST = new AtomicInteger();

        record Data(double factor) {}

        private final double factor;

        Times(Data data) {
            super(data);
            factor = data.factor();
        }

        @Override
        protected RowFunction bind(Columns columns) {
            BINDINGS_OF_FIRST.addAndGet(factor == 2 ? 1 : 0);
            Input<Number> x = columns.numericInput("x");
            Output<Double> output = columns.output(getPredictionCol(), DataType.DOUBLE);
            return row -> {
                double value = x.require(row).doubleValue();
                if (value < 0 && factor > 2) {
                    throw x.badValue(value, "which is negative");
                }
                output.set(row, factor * value);
            };
        }
    }

    /** Gives its input as the probability of "yes", wherever that is among its classes. */
    public static final class Chance extends ProbabilisticClassificationModel<Chance> {
        record Data(List<String> labels) {}

        private final List<String> labels;

        Chance(Data data) {
            super(data, data.labels());
            labels = data.labels();
        }

        @Override
        public int numClasses() {
            return labels.size();
        }

        @Override
        protected Function<RowBuffer, double[]> rawScores(Input<Vector> features) {
            return row -> {
                double yes = features.require(row).get(0);
                return labels.stream()
                        .mapToDouble(label -> label.equals("yes") ? yes : 1 - yes)
                        .toArray();
            };
        }

        @Override
        protected double[] probabilities(double[] rawScores) {
            return rawScores.clone();
        }
    }

    private record Texts() implements MessageFormat<String, String> {
        @Override
        public Codec<String, String> bind(Schema input, FieldSelection reads, Schema output, boolean shadow) {
            return new Codec<>() {
                @Override
                public Row decode(String message) {
                    return input.row(Double.parseDouble(message));
                }

                @Override
                public Collection<String> fieldsOf(String message) {
                    return List.of();
                }

                @Override
                public byte[] routingKey(String message, Row decoded) {
                    return message.getBytes(UTF_8);
                }

                @Override
                public String encode(String message, Row prediction, byte @Nullable [] answer) {
                    return (shadow ? "shadow " : "") + prediction.get("prediction") + " by "
                            + prediction.get("model_version");
                }
            };
        }

        @Override
        public String deadLetter(String message, String reason) {
            return "dead " + message;
        }

        @Override
        public boolean isTombstone(String message) {
            return message.isEmpty();
        }
    }

    private record Quiet(String runName) implements ScoringCore.Listener {
        @Override
        public org.apache.flink.core.fs.Path modelFolder(JobID job) {
            return Storage.path(runName);
        }

        @Override
        public void warn(String text) {}
    }

    @BeforeEach
    void publish() {
        store = Store.at(folder.resolve("models").toString());
        for (double factor : new double[] {2, 3}) {
            store.publish(
                    PipelineModel.of(new Times(new Times.Data(factor))),
                    Provenance.of(null, null, INPUT, Map.of()),
                    Map.of());
        }
        store.history().promote(1);
        core = new ScoringCore<>(
                store,
                new JobSchemas(INPUT, null, null, null, null, 0),
                new Texts(),
                Duration.ofSeconds(1),
                Duration.ofMinutes(1));
    }

    private TwoInputStreamOperatorTestHarness<String, Row, String> start(OperatorSubtaskState from) throws Exception {
        var harness = new TwoInputStreamOperatorTestHarness<>(
                new ScoreOperator<>(core, new Quiet(folder.resolve("copies").toString())));
        harness.setup(StringSerializer.INSTANCE);
        harness.initializeState(from);
        harness.open();
        return harness;
    }

    private static List<String> score(
            TwoInputStreamOperatorTestHarness<String, Row, String> harness, String... messages) throws Exception {
        harness.getOutput().clear();
        for (String message : messages) {
            harness.processElement1(new StreamRecord<>(message));
        }
        harness.prepareSnapshotPreBarrier(1);
        return harness.extractOutputValues();
    }

    private StreamRecord<Row> broadcast(HistoryEntry change) {
        return new StreamRecord<>(
                ServedModels.admit(core, change, refusal -> {}).toRow());
    }

    @Test
    void eachMessageGivesAPredictionOrADeadLetterAndANewVersionTakesOver() throws Exception {
        try (var harness = start(null)) {
            assertThat(score(harness, "1", "one", "", "2")).containsExactly("2.0 by 1", "dead one", "4.0 by 1");
            harness.processElement2(broadcast(store.history().promote(2)));
            assertThat(score(harness, "1", "-1")).containsExactly("3.0 by 2", "dead -1");
        }
    }

    @Test
    void whatACanaryCannotScoreGoesToTheLiveModelAndAShadowAddsItsOwn() throws Exception {
        try (var harness = start(null)) {
            harness.processElement2(broadcast(store.history().canary(2, 1)));
            assertThat(score(harness, "1", "-1")).containsExactly("3.0 by 2", "-2.0 by 1");
            store.history().canary(0, 0);
            harness.processElement2(broadcast(store.history().shadow(2)));
            assertThat(score(harness, "1", "-1")).containsExactlyInAnyOrder("2.0 by 1", "shadow 3.0 by 2", "-2.0 by 1");
        }
    }

    @Test
    void withoutItsStoreItResumesWithTheCheckpointedModel() throws Exception {
        OperatorSubtaskState checkpoint;
        try (var harness = start(null)) {
            harness.processElement2(broadcast(store.history().promote(2)));
            checkpoint = harness.snapshot(1, 1);
        }
        Files.move(folder.resolve("models"), folder.resolve("gone"));
        try (var harness = start(checkpoint)) {
            assertThat(score(harness, "1")).containsExactly("3.0 by 2");
        }
    }

    @Test
    void aCheckpointRefersToOneCopyOfTheModelAndASavepointHoldsItsOwn() throws Exception {
        long model = store.files(1).files().values().stream()
                .mapToLong(file -> file.length)
                .sum();
        OperatorSubtaskState savepoint;
        try (var harness = start(null)) {
            long small = harness.snapshot(1, 1).getStateSize();
            savepoint = harness.snapshotWithLocalState(2, 2, SavepointType.savepoint(SavepointFormatType.CANONICAL))
                    .getJobManagerOwnedState();
            assertThat(savepoint.getStateSize()).isGreaterThan(small + model / 2);
            Path first = copies().get(0);

            harness.processElement2(broadcast(store.history().promote(2)));
            harness.snapshot(3, 3);
            harness.notifyOfCompletedCheckpoint(3);
            assertThat(copies()).hasSize(2);
            harness.snapshot(4, 4);
            harness.notifyOfCompletedCheckpoint(4);
            assertThat(copies()).hasSize(1).doesNotContain(first);
        }
        Files.move(folder.resolve("models"), folder.resolve("gone"));
        try (var harness = start(savepoint)) {
            assertThat(score(harness, "1")).containsExactly("2.0 by 1");
        }
    }

    @Test
    void aChangeOfTheCandidatesLeavesTheLiveModelBound() throws Exception {
        try (var harness = start(null)) {
            StreamRecord<Row> canary = broadcast(store.history().canary(2, 0.5));
            int before = Times.BINDINGS_OF_FIRST.get();
            harness.processElement2(canary);
            assertThat(Times.BINDINGS_OF_FIRST).hasValue(before).hasPositiveValue();
        }
    }

    private int publishChance(Map<String, String> training, String... classes) {
        return store.publish(
                PipelineModel.of(
                        new VectorAssembler().setInputCols("x").setOutputCol("features"),
                        new Chance(new Chance.Data(List.of(classes)))),
                Provenance.of(null, null, INPUT, training),
                Map.of());
    }

    /** As a job does that starts now. */
    private void decideAt(double threshold, String positiveClass) {
        core = new ScoringCore<>(
                store,
                core.schemas()
                        .withDecision(Decision.of(threshold, positiveClass))
                        .pinnedTo(store.loadLive()),
                core.format(),
                core.storePoll(),
                core.trialTimeout());
    }

    @Test
    void aThresholdStaysAboutItsClassInEveryRoleAndOverARestart() throws Exception {
        store.history().promote(publishChance(Map.of(), "no", "yes"));
        int reordered = publishChance(Map.of(), "yes", "no");
        int remembering = publishChance(Map.of("positiveClass", "no"), "no", "yes");
        decideAt(0.1, null);
        OperatorSubtaskState checkpoint;
        try (var harness = start(null)) {
            assertThat(score(harness, "0.05", "0.1")).containsExactly("no by 3", "yes by 3");
            store.history().canary(reordered, 1);
            harness.processElement2(broadcast(store.history().shadow(remembering)));
            assertThat(score(harness, "0.05", "0.1"))
                    .containsExactlyInAnyOrder("no by 4", "yes by 4", "shadow no by 5", "shadow yes by 5");
            store.history().shadow(0);
            harness.processElement2(broadcast(store.history().promote(reordered)));
            assertThat(score(harness, "0.05", "0.1")).containsExactly("no by 4", "yes by 4");
            checkpoint = harness.snapshot(1, 1);
        }

        decideAt(0.3, null);
        try (var harness = start(checkpoint)) {
            assertThat(score(harness, "0.2", "0.3")).containsExactly("no by 4", "yes by 4");
        }
        decideAt(0.3, "no");
        try (var harness = start(checkpoint)) {
            assertThat(score(harness, "0.6", "0.8")).containsExactly("no by 4", "yes by 4");
        }
    }

    @Test
    void aVersionThatCannotTakeTheThresholdIsRefused() {
        store.history().promote(publishChance(Map.of(), "no", "yes"));
        decideAt(0.1, null);
        Map.of(
                        2,
                        "version 2: a threshold needs the probabilities of two classes",
                        publishChance(Map.of(), "no", "yes", "maybe"),
                        "a threshold needs two classes",
                        publishChance(Map.of(), "stays", "leaves"),
                        "the positive class \"yes\" is no class")
                .forEach((version, reason) -> assertThatThrownBy(
                                () -> broadcast(store.history().promote(version)))
                        .hasMessageContaining(reason));
    }

    private List<Path> copies() throws IOException {
        try (Stream<Path> copies = Files.list(folder.resolve("copies"))) {
            return copies.toList();
        }
    }
}
