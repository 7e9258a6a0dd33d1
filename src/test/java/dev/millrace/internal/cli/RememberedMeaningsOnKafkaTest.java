package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.base.Json;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.learning.LearnablePipeline;
import dev.millrace.internal.learning.model.FtrlState;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Kafka;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The long-running jobs read messages as each version's training input was read. No job file is given to them. All inputs are synthetic. */
@Tag("slow")
@Timeout(180)
class RememberedMeaningsOnKafkaTest {
    private static final String STAGES = """
            key: id
            label: y
            epoch: seconds
            stages:
              - {type: HashingTF, params: {inputCol: %s, outputCol: features, numFeatures: 64}}
              - {type: StringIndexer, params: {inputCol: y, outputCol: label}}
              - {type: OnlineLogisticRegression}
            """;
    private static final String PLAIN = "schema: id string, page string, at timestamp, y string\n"
            + STAGES.replace("HashingTF", "FeatureHasher").replace("inputCol: %s", "inputCols: [page]");
    private static final String GROUPED =
            "schema: 'id string, y string, views array<struct<page: string, at: timestamp>>'\n"
                    + "group: {into: views, time: at, gap: 1 min}\n" + STAGES.formatted("views.page");

    private final List<String> events = IntStream.range(0, 60)
            .mapToObj(i -> Json.line(Map.of(
                    "id",
                    "k" + i / 2,
                    "page",
                    List.of("?", "a", "b").get(i % 3),
                    "at",
                    1_700_000_000 + i * 10,
                    "y",
                    i / 2 % 3 == 0 ? "yes" : "no")))
            .toList();
    private final String in = Kafka.newTopic();
    private final String out = Kafka.newTopic();

    @TempDir
    Path folder;

    private Shell.Result run(Object... words) {
        return Cli.run(Shell.words(words), "--models", folder.resolve("models"));
    }

    private void train(String job, Object... flags) throws IOException {
        run(
                        "train",
                        Files.writeString(folder.resolve("job.yaml"), job),
                        "--input",
                        Files.write(folder.resolve("events.jsonl"), events),
                        Shell.words(flags))
                .ok();
    }

    private Shell.Result drain(String command, Object... flags) {
        return run(
                        command,
                        "--bootstrap-servers",
                        Kafka.SERVERS,
                        "--state",
                        folder.resolve(command),
                        "--drain",
                        Shell.words(flags))
                .ok();
    }

    private List<String> predicted() {
        return run("predict", "--input", folder.resolve("events.jsonl")).ok().lines();
    }

    @Test
    void aShadowReadsWithItsOwnMeanings() throws IOException {
        train(PLAIN, "--null-values", "?");
        List<String> first = predicted();
        train(PLAIN);
        run("models", "shadow", 1).ok();
        Kafka.put(in, events);

        drain("score", "--in", in, "--out", out);

        Kafka.awaitCount(out, events.size());
        Kafka.awaitCount(out + ".shadow", events.size());
        assertThat(Kafka.values(out)).containsExactlyInAnyOrderElementsOf(predicted());
        assertThat(Kafka.values(out + ".shadow")).containsExactlyInAnyOrderElementsOf(first);
    }

    @Test
    void eventsAreGroupedWithTheMeaningsOfTheStartAndAVersionWithOthersIsRefused() throws IOException {
        train(GROUPED, "--null-values", "?");
        train(GROUPED, "--no-promote");
        run("models", "shadow", 2).ok();
        Kafka.create(in, 1, Map.of());
        Kafka.put(in, events);

        String warnings = drain("score", "--in", in, "--out", out).err();

        Kafka.awaitCount(out, 30);
        assertThat(Kafka.values(out)).hasSize(30).containsExactlyInAnyOrderElementsOf(predicted());
        assertThat(warnings)
                .contains("version 2 was trained with the null-values [], but the job groups its events with [?]");
        assertThat(run("models", "list").ok().out())
                .contains("version 2 was refused by", folder.resolve("score").toString());
    }

    @Test
    void aLearnerReadsEventsAndLabelsSoAndItsVersionsRemember() throws IOException {
        train(PLAIN, "--null-values", "?");
        String labels = Kafka.newTopic();
        Kafka.put(in, List.of("{\"id\": \"1\", \"page\": \"?\"}", "{\"id\": \"2\", \"page\": \"a\"}"));
        Kafka.put(labels, List.of("{\"id\": \"1\", \"y\": \"yes\"}", "{\"id\": \"2\", \"y\": \"?\"}"));

        drain("learn", "--in", in, "--labels", labels);

        ModelStore store = ModelStore.open(folder.resolve("models").toString());
        FtrlState before = new LearnablePipeline(store.load(1), Map.of()).state();
        FtrlState after = new LearnablePipeline(store.load(2), Map.of()).state();
        assertThat(after.labels()).isEqualTo(before.labels() + 1);
        assertThat(after.features()).isEqualTo(before.features());
        assertThat(Stages.meaningsOf(store.load(2))).isNotNull().isEqualTo(Stages.meaningsOf(store.load(1)));
        Kafka.awaitCount(labels + ".dead", 1);
        assertThat(Kafka.records(labels + ".dead"))
                .singleElement()
                .satisfies(letter ->
                        assertThat(Kafka.header(letter, "millrace.reason")).contains("no value for the label"));
    }
}
