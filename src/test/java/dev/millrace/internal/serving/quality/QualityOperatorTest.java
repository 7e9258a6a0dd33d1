package dev.millrace.internal.serving.quality;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.classification.LogisticRegression;
import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.feature.StringIndexer;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.insight.quality.QualityLog;
import dev.millrace.internal.insight.report.ReportPage;
import dev.millrace.internal.learning.Outcome;
import dev.millrace.internal.serving.kafka.InputMessage;
import dev.millrace.internal.serving.kafka.OutputMessage;
import dev.millrace.internal.serving.labels.LabelSettings;
import dev.millrace.internal.serving.labels.Pair;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.RunListener;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.store.ModelStore;
import dev.millrace.store.NewVersion;
import dev.millrace.support.Flink;
import dev.millrace.support.MetricHarness;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.Metric;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Version 1 has "buy" as its class 1, and version 2 as its class 0. Version 3 is version 1, trained with "leave" as the positive class. */
@Tag("slow")
@SuppressWarnings("try") // About the harness's close method.
class QualityOperatorTest {
    private static final Schema HEADER = Schema.parse("name string, value bytes");

    @TempDir
    static Path folder;

    private static Store store;

    private final Map<String, Metric> metrics = new HashMap<>();
    private String missingLabel;
    private QualityOperator operator;
    private OneInputStreamOperatorTestHarness<Row, Row> harness;

    @BeforeAll
    static void publish() {
        ModelStore models = ModelStore.open(folder.resolve("models").toString());
        NewVersion first = fitted("leave", "buy");
        Stream.of(first, fitted("buy", "leave"), first.withPositiveClass("leave"))
                .forEach(models::publish);
        store = Store.at(models.location());
    }

    private static NewVersion fitted(String common, String rare) {
        return NewVersion.of(Pipeline.of(
                        new StringIndexer().setInputCol("y").setOutputCol("label"),
                        new LogisticRegression().setMaxIter(1))
                .fit(Flink.frame(
                        "features vector, y string",
                        Row.of(Vectors.dense(1), common),
                        Row.of(Vectors.dense(2), common),
                        Row.of(Vectors.dense(3), rare))));
    }

    private void start(String named, String ofLive, OperatorSubtaskState from) throws Exception {
        RunListener listener =
                new RunListener(new RunFolder(Storage.path(folder.resolve("run").toString())));
        operator = new QualityOperator(
                store,
                "out",
                new LabelSettings("labels", null, Duration.ofSeconds(1), Duration.ZERO),
                missingLabel,
                named,
                ofLive,
                listener,
                Long.MAX_VALUE);
        harness = MetricHarness.of(
                operator, identifier -> identifier.replaceFirst(".*(role\\.live\\.version|millrace)\\.", ""), metrics);
        harness.setup(FlinkTypes.row(Pair.SCHEMA).createSerializer(new SerializerConfigImpl()));
        harness.initializeState(from);
        harness.open();
    }

    private void restart(String named, String ofLive) throws Exception {
        OperatorSubtaskState saved = harness.snapshot(1, 1);
        stop();
        start(named, ofLive, saved);
    }

    @AfterEach
    void stop() throws Exception {
        harness.close();
        harness.getEnvironment().close();
    }

    /** The version has predicted "leave". Without a probability of "buy", it gives only margins. */
    private static Row prediction(int version, double ofBuy) {
        ByteBuffer answer =
                ByteBuffer.allocate(Double.isNaN(ofBuy) ? 22 : 30).put((byte) 1).put((byte) 0);
        answer.putInt(version).putInt(version).putDouble(version == 2 ? 1 : 0).putFloat((float) (1 - ofBuy));
        if (answer.hasRemaining()) {
            answer.putFloat((float) (version == 2 ? ofBuy : 1 - ofBuy))
                    .putFloat((float) (version == 2 ? 1 - ofBuy : ofBuy));
        }
        return InputMessage.empty(1_700_000_000_000L, List.of(HEADER.row(OutputMessage.ANSWER, answer.array())));
    }

    private void judge(int version, int times, String label, double ofBuy) throws Exception {
        Row event = prediction(version, ofBuy);
        for (int i = 0; i < times; i++) {
            harness.processElement(new StreamRecord<>(Pair.SCHEMA.row(0L, label, 0, 0L, event, null)));
        }
    }

    private void judgeOneIn500(int version) throws Exception {
        judge(version, 490, "leave", 0.001);
        judge(version, 9, "leave", 0.05);
        judge(version, 1, "buy", 0.05);
    }

    private double gauge(String name) {
        return ((Number) ((Gauge<?>) metrics.get(name)).getValue()).doubleValue();
    }

    @Test
    void versionsWithTheirClassesInEitherOrderAreJudgedByOneClass() throws Exception {
        start(null, "buy", null);
        judgeOneIn500(1);
        judgeOneIn500(2);
        String figures = ": 500 labels, accuracy 0.9980, logLoss 0.00790, calibrationError 0.0000200\n"
                + "    \"buy\" in 1 of 500 labels: areaUnderROC 0.9910, areaUnderPR 0.1000, meanProbability 0.00198,"
                + " positiveRate 0.00200, logLoss 0.00790, baselineLogLoss 0.0144";
        assertThat(operator.status()).isEqualTo("  live version 1" + figures + "\n  live version 2" + figures);
        Map.of(
                        "areaUnderROC",
                        0.990982,
                        "areaUnderPR",
                        0.1,
                        "meanProbability",
                        0.00198,
                        "positiveRate",
                        0.002,
                        "logLoss",
                        0.007895,
                        "baselineLogLoss",
                        0.014427,
                        "positives",
                        1.0)
                .forEach(
                        (name, value) -> assertThat(gauge("2." + name)).as(name).isCloseTo(value, within(1e-6)));
    }

    @Test
    void aRestartKeepsTheClassUnlessAnotherIsNamed() throws Exception {
        start(null, "buy", null);
        judgeOneIn500(2);
        restart(null, "leave");
        judgeOneIn500(2);
        assertThat(operator.status()).contains("\"buy\" in 2 of 1,000 labels", "meanProbability 0.00198");
        restart("leave", "leave");
        assertThat(operator.status()).contains("\"leave\" in 998 of 1,000 labels");
        judgeOneIn500(2);
        assertThat(operator.status())
                .contains("\"leave\" in 1,497 of 1,500 labels", "areaUnderROC 0.9910", "meanProbability 0.9980");
    }

    @Test
    void aVersionsOwnClassGoesBeforeTheLiveOnesAndAfterOneThatIsNamed() throws Exception {
        start(null, "buy", null);
        judgeOneIn500(3);
        assertThat(operator.status()).contains("\"leave\" in 499 of");
        restart("buy", "buy");
        judgeOneIn500(3);
        assertThat(operator.status()).contains("\"buy\" in 2 of");
    }

    @Test
    void perfectAccuracyWithoutAPositiveSaysSoWithOrWithoutProbabilities() throws Exception {
        start(null, "buy", null);
        judge(1, 100, "leave", 0.002);
        judge(2, 100, "leave", Double.NaN);
        assertThat(operator.status().lines().filter(line -> line.contains("accuracy 1.0000")))
                .hasSize(2)
                .allMatch(line -> line.endsWith("no label was \"buy\", so these figures say little"));
        assertThat(gauge("1.areaUnderROC")).isNaN();
        assertThat(gauge("2.positiveRate")).isZero();
        harness.snapshot(1, 1);
        assertThat(ReportPage.of(store.verify(1), null, QualityLog.read(store.root())))
                .contains(
                        "live version 1: no label was &quot;buy&quot;",
                        "meanProbability by minutes",
                        ">positiveRate</text>")
                .doesNotContain("NaN");
    }

    /** Every tenth event up to 500 has a label, and one more gets it late. The watermark stays 20 events behind. */
    private void judgeWithGaps(int from, int to) throws Exception {
        for (long i = from; i < to; i++) {
            boolean labelled = i <= 500 && i % 10 == 0;
            Outcome outcome = labelled ? Outcome.LABELLED : Outcome.UNLABELLED;
            harness.processElement(new StreamRecord<>(
                    Pair.SCHEMA.row(i, labelled ? "buy" : "leave", outcome.number(), i, prediction(1, 0.1), null)));
            if (i == 505) {
                harness.processElement(new StreamRecord<>(
                        Pair.SCHEMA.row(i, "buy", Outcome.CORRECTED.number(), 7L, prediction(1, 0.1), null)));
            }
            harness.processWatermark(i - 20);
        }
    }

    /** The snapshot was taken at event 540, with pairs that are held and pairs that are not yet sorted. */
    @Test
    void aSnapshotOfFormat3GoesOnToCorrectALateLabelAndToNoticeAStop() throws Exception {
        missingLabel = "leave";

        start(null, "buy", OperatorSnapshotUtil.readStateHandle("src/test/resources/formats/3/quality.snapshot"));
        judgeWithGaps(540, 1000);

        assertThat(operator.status()).contains("\"buy\" in 51 of 500 labels", "accuracy 0.8980", "have stopped");
        assertThat(gauge("labelsStopped")).isOne();

        missingLabel = null;
        restart(null, "buy");
        assertThat(operator.status()).contains("in 51 of 500 labels").doesNotContain("stopped");
    }

    @Test
    void aLabelThatIsNoClassIsWrongButNeitherPositiveNorNegative() throws Exception {
        start(null, "buy", null);
        judgeOneIn500(1);
        judge(1, 500, "other", 0.001);
        assertThat(operator.status()).contains("1,000 labels, accuracy 0.4990", "\"buy\" in 1 of 500 labels");
        assertThat(gauge("1.baselineLogLoss")).isCloseTo(0.014427, within(1e-6));
    }
}
