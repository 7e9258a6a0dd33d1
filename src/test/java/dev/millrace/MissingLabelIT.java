package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.collect.Iterables;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.TopicTool;
import dev.millrace.internal.insight.quality.QualityLog;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Conversions;
import dev.millrace.support.Conversions.Click;
import dev.millrace.support.Kafka;
import dev.millrace.support.ScoringFixture;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Synthetic conversions through Kafka, of which only the positive ones send a label. */
class MissingLabelIT {
    @TempDir
    Path folder;

    private final String events = Kafka.newTopic();
    private final String labels = Kafka.newTopic();
    private final long start = System.currentTimeMillis() - 100 * Conversions.HOUR;
    private Path job;
    private Path models;

    private void train(List<Click> clicks) throws IOException {
        job = Files.writeString(folder.resolve("job.yaml"), Conversions.JOB + "positive-class: \"yes\"\n");
        models = folder.resolve("models");
        Cli.run(
                        "train",
                        job,
                        "--input",
                        Files.write(folder.resolve("first.csv"), Conversions.csv(clicks)),
                        "--models",
                        models)
                .ok();
    }

    /** Labels that would come after the end are lost. */
    private void send(List<Click> clicks, long end) {
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        for (int i = 0; i < clicks.size(); i++) {
            Click each = clicks.get(i);
            String event = "{\"id\":\"%d\",\"site\":\"s%d\",\"app\":\"a%d\"}".formatted(i, each.site(), each.app());
            records.add(new ProducerRecord<>(events, i % 2, each.time(), null, event.getBytes(UTF_8)));
            if (each.converts() && each.time() + each.delay() < end) {
                String label = "{\"id\":\"%d\",\"converted\":\"yes\"}".formatted(i);
                records.add(new ProducerRecord<>(labels, 0, each.time() + each.delay(), null, label.getBytes(UTF_8)));
            }
        }
        records.sort(Comparator.comparingLong(ProducerRecord::timestamp));
        Kafka.create(events, 2, Map.of());
        Kafka.create(labels, 1, Map.of());
        TopicTool.put(Kafka.SERVERS, records);
    }

    private String drain(String command, Object... flags) {
        return Cli.run(
                        command,
                        job,
                        "--models",
                        models,
                        "--bootstrap-servers",
                        Kafka.SERVERS,
                        "--state",
                        folder.resolve(command),
                        "--drain",
                        "--labels",
                        labels,
                        "--label-wait",
                        "1h",
                        "--missing-label",
                        "no",
                        "--parallelism",
                        2,
                        Shell.words(flags))
                .ok()
                .err();
    }

    /** Scores the events with the live version, and judges that. */
    private String monitor(int predictions) {
        Cli.run(ScoringFixture.draining(job.toString(), models, events, folder.resolve("scorer")))
                .ok();
        Kafka.awaitCount(events + "-out", predictions);
        return drain("monitor", "--out", events + "-out");
    }

    private Map<String, Double> judged() throws IOException {
        return Iterables.getOnlyElement(QualityLog.read(Storage.path(models.toString()))
                        .since(0)
                        .values())
                .allMetrics();
    }

    private double servedMean() {
        return ((Number) Cli.run("evaluate", job, "--models", models, "--input", folder.resolve("first.csv"), "--json")
                        .ok()
                        .json()
                        .map()
                        .get("meanProbability"))
                .doubleValue();
    }

    @Test
    void aFeedThatStopsLeavesTheServedMeanAndIsNamed() throws IOException {
        Conversions clicks = new Conversions(1, 0.005, 0);
        train(clicks.take(60_000, start, 1));
        List<Click> later = clicks.take(60_000, start, 2000);
        send(later, later.get(20_000).time());

        assertThat(monitor(60_000))
                .contains(
                        "the labels from the topic " + labels + " have stopped",
                        "skipped while the labels had stopped");
        assertThat(judged().get("positiveRate")).isCloseTo(0.005, within(0.0015));

        String stopped = "warning: the labels from the topic " + labels + " have stopped";
        assertThat(drain("learn", "--in", events, "--publish-every", 2000)).contains(stopped, "beside positiveRate");
        assertThat(drain("learn", "--in", events)).contains(stopped);
        double after = servedMean();
        // Version 10 has learned the 18,000 events whose labels could all come.
        ModelStore.open(models.toString()).rollBackTo(10);
        assertThat(after / servedMean()).isCloseTo(1, within(0.1));
    }

    @Test
    void lateLabelsAreLearnedAndJudgedAndNoneIsADeadLetter() throws IOException {
        Conversions clicks = new Conversions(1, 0.1, 0.4);
        train(clicks.take(20_000, start, 1));
        double before = servedMean();
        List<Click> later = clicks.take(30_000, start, 5000);
        send(later, Long.MAX_VALUE);
        String late = Text.count(
                        later.stream()
                                .filter(each -> each.delay() > Conversions.HOUR)
                                .count(),
                        "label") + " came late";

        assertThat(monitor(30_000)).contains("judged 30,000 predictions", late);
        assertThat(judged().get("positiveRate"))
                .isEqualTo(later.stream().filter(Click::converts).count() / 30_000.0);

        assertThat(drain("learn", "--in", events, "--publish-every", 2000))
                .contains("learned from 30,000 labels", late)
                .doesNotContain("warning", ".dead");
        assertThat(servedMean() / before).isCloseTo(1, within(0.1));
    }
}
