package dev.millrace.internal.learning.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.data.Vectors;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.learning.Example;
import dev.millrace.internal.learning.LabelFeed;
import dev.millrace.internal.learning.LearnablePipeline;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.learning.Outcome;
import dev.millrace.internal.learning.RecentLabels;
import dev.millrace.internal.serving.labels.LabelSettings;
import dev.millrace.internal.serving.labels.TimeOrder;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.RunListener;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.support.MetricHarness;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.Metric;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every tenth event has a label, and every twentieth a late one, which come in batches. The labels stop at event 2,000, and are back at 4,000. */
@SuppressWarnings("try") // About the harness's close method.
class LearnOperatorTest {
    private static final Path FIXTURE = Path.of("src/test/resources/formats/3");

    @TempDir
    Path folder;

    private final Map<String, Metric> metrics = new HashMap<>();
    private Store store;
    private LearnOperator operator;
    private OneInputStreamOperatorTestHarness<Row, Row> harness;

    private void start(String name, OperatorSubtaskState from) throws Exception {
        FileUtils.copyDirectory(
                FIXTURE.resolve("store").toFile(), folder.resolve(name).toFile());
        store = Store.at(folder.resolve(name).toString());
        var policy = new LearningPolicy(Map.of(), "0", null, 0, Duration.ZERO, 3000, 2, Duration.ZERO, true);
        var labels = new LabelSettings("labels", null, Duration.ofSeconds(1), Duration.ZERO);
        var job = new LearnGraph(store, Duration.ofHours(1), null, null, null, labels, "label", policy, "id");
        operator = new LearnOperator(
                job,
                new RunListener(new RunFolder(
                        Storage.path(folder.resolve(name + "-runs/1").toString()))),
                Long.MAX_VALUE);
        harness = MetricHarness.of(operator, identifier -> identifier.replaceFirst(".*\\.", ""), metrics);
        harness.setup(FlinkTypes.row(ExampleRows.SCHEMA).createSerializer(new SerializerConfigImpl()));
        harness.initializeState(from);
        harness.open();
    }

    @AfterEach
    void stop() throws Exception {
        harness.close();
        harness.getEnvironment().close();
    }

    /** The watermark stays 30 events behind. */
    private void feed(int from, int to) throws Exception {
        long base = store.baseOf(1);
        for (int i = from; i < to; i++) {
            boolean flowing = i < 2000 || i >= 4000;
            boolean labelled = flowing && i % 10 == 0;
            send(
                    new Example(
                            labelled ? Outcome.LABELLED : Outcome.UNLABELLED,
                            i,
                            i - 1,
                            base,
                            Vectors.dense(i % 3, i % 2),
                            labelled ? 1 : 0,
                            1),
                    i);
            for (int late = i - 499; flowing && i % 500 == 400 && late < i; late += 20) {
                send(new Example(Outcome.CORRECTED, i, late, base, Vectors.dense(1, 1), 1, 1), late);
            }
            harness.processWatermark(i - 30);
        }
    }

    private void send(Example example, long offset) throws Exception {
        harness.processElement(
                new StreamRecord<>(ExampleRows.of(new TimeOrder.Placed<>(example, example.time(), 0, offset))));
    }

    private double gauge(String name) {
        return ((Number) ((Gauge<?>) metrics.get(name)).getValue()).doubleValue();
    }

    private double[] finalSums() {
        operator.completeDrain();
        return new LearnablePipeline(store.loadLive().model(), Map.of()).state().z();
    }

    @Test
    void theMetricsShowTwoClassesAndAFeedThatHasStopped() throws Exception {
        start("models", null);
        feed(0, 2000);
        assertThat(gauge(LabelFeed.STOPPED)).isZero();
        feed(2000, 4000);

        assertThat(operator.status())
                .contains("beside positiveRate 0.1", "warning: the labels from the topic labels have stopped");
        assertThat(gauge(LabelFeed.STOPPED)).isOne();
        assertThat(RecentLabels.METRICS)
                .hasSize(12)
                .allSatisfy(name -> assertThat(gauge(name)).as(name).isBetween(0.1, 1.0));
        feed(4000, 5000);
        assertThat(gauge(LabelFeed.STOPPED)).isZero();
    }

    /** The snapshot was taken at event 1,445, with late labels that wait, and events that are held or not yet sorted. */
    @Test
    void aSnapshotOfFormat3EndsWithTheModelOfALearnerThatNeverStopped() throws Exception {
        start("unbroken", null);
        feed(0, 1445);

        feed(1445, 6000);
        double[] unbroken = finalSums();
        stop();

        start(
                "restored",
                OperatorSnapshotUtil.readStateHandle(
                        FIXTURE.resolve("learner.snapshot").toString()));
        feed(1445, 6000);

        assertThat(finalSums()).isEqualTo(unbroken);
        assertThat(store.requireLive().version()).isEqualTo(2);
    }
}
