package dev.millrace.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.Row;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.TopicTool;
import dev.millrace.internal.learning.LearnablePipeline;
import dev.millrace.internal.learning.model.Ftrl;
import dev.millrace.internal.learning.model.FtrlState;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.store.ModelStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** What a test of learn starts with: a store with an online model, and topics and state of its own. */
public abstract class LearningFixture {
    @TempDir
    protected Path folder;

    protected final String events = Kafka.newTopic();
    protected final String labels = Kafka.newTopic();
    protected final List<String> trainedOn = Clicks.lines(1, 1000, true);
    protected Path models;

    @BeforeEach
    void trainFirst() throws IOException {
        models = train("models", trainedOn);
    }

    protected Path train(String store, List<String> lines, Object... flags) throws IOException {
        Cli.run(
                        "train",
                        Clicks.ONLINE,
                        "--input",
                        Files.write(folder.resolve(store + ".jsonl"), lines),
                        "--models",
                        folder.resolve(store),
                        Shell.words(flags))
                .ok();
        return folder.resolve(store);
    }

    /** A later flag overrides the same one here. */
    protected List<String> learn(Object... flags) {
        return Shell.words(
                "learn",
                Clicks.ONLINE,
                "--models",
                models,
                "--bootstrap-servers",
                Kafka.SERVERS,
                "--in",
                events,
                "--state",
                folder.resolve("learner"),
                Shell.words(flags));
    }

    /** What monitor prints when it has drained the predictions of the events. */
    protected String drainMonitor(String job) {
        return Cli.run(
                        "monitor",
                        job,
                        "--models",
                        models,
                        "--bootstrap-servers",
                        Kafka.SERVERS,
                        "--out",
                        events + "-out",
                        "--labels",
                        labels,
                        "--state",
                        folder.resolve("monitor"),
                        "--drain")
                .ok()
                .err();
    }

    protected static FtrlState liveState(Path store) {
        ModelStore versions = ModelStore.open(store.toString());
        return new LearnablePipeline(versions.load(versions.liveVersion()), Map.of()).state();
    }

    /** Asserts that the live version is version 1 plus these lines, each once and in this order. */
    protected void assertLearned(List<String> lines) {
        PipelineModel first = ModelStore.open(models.toString()).load(1);
        Ftrl expected = new Ftrl(new LearnablePipeline(first, Map.of()).state());
        for (Row row : first.scorer(Clicks.SCHEMA, "features", "labelIndex")
                .scoreAll(lines.stream().map(Clicks::row).toList())) {
            expected.learn(row.getVector("features"), (int) row.getDouble("labelIndex"), 1);
        }
        FtrlState live = liveState(models);
        assertThat(live.labels()).isEqualTo(expected.state().labels());
        assertThat(live.z()).isEqualTo(expected.state().z());
    }

    /** The message of a clickstream's label. */
    protected static String labelOf(String line) {
        return line.substring(0, line.indexOf(",\"visits\"")) + "}";
    }

    protected static String withoutLabel(String line) {
        return line.replaceFirst("\"(gender_age|user)\":\"[^\"]*\",", "");
    }

    /** Sends messages to two partitions in turn, each with the time that its index gives. */
    protected static void put(String topic, List<String> messages, IntToLongFunction time) {
        TopicTool.put(
                Kafka.SERVERS,
                IntStream.range(0, messages.size())
                        .mapToObj(i -> new ProducerRecord<byte[], byte[]>(
                                topic,
                                i % 2,
                                time.applyAsLong(i),
                                null,
                                messages.get(i).getBytes(UTF_8)))
                        .toList());
    }
}
