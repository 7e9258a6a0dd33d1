package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.TopicTool;
import dev.millrace.support.Clicks;
import dev.millrace.support.Kafka;
import dev.millrace.support.ScoringFixture;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** The score command, against a real broker. */
class ScoreIT extends ScoringFixture {
    @Test
    void eachMessageGivesOnePredictionOrOneDeadLetter() throws IOException {
        List<String> good = new ArrayList<>(Clicks.lines(2, 200, false));
        good.addAll(List.of(
                "{\"uid\":\"none\"}",
                "{\"uid\":\"empty\",\"visits\":[]}",
                "{\"uid\":\"я\",\"gender_age\":{},\"visits\":[{\"url\":\"unknown.example\"}]}"));
        byte[] binary = {(byte) 0xff, 0, 1};
        TopicTool.put(
                Kafka.SERVERS,
                List.of(
                        new ProducerRecord<>(in, 0, "k".getBytes(UTF_8), binary),
                        new ProducerRecord<>(in, 0, "tombstone".getBytes(UTF_8), null)));
        Kafka.put(in, List.of("{\"visits\":[]}", "", "{\"uid\":\"a\",\"visits\":1}"));
        Kafka.put(in, good);

        assertThat(Cli.run(score(Clicks.JOB, "--drain")).ok().err())
                .contains("scored 203 messages; sent 4 to " + out + ".dead; skipped 1 tombstone");
        assertThat(Kafka.values(out)).containsExactlyInAnyOrderElementsOf(Cli.predict(models, good));
        assertThat(Kafka.records(out))
                .allSatisfy(record -> assertThat(new String(record.key(), UTF_8))
                        .isEqualTo(Json.parse(record.value()).text("uid")));
        var dead = Kafka.records(out + ".dead");
        assertThat(dead)
                .hasSize(4)
                .extracting(record -> Kafka.header(record, "millrace.reason"))
                .contains("uid: is required, but missing or null", "visits: expected an array, got 1");
        assertThat(dead)
                .filteredOn(record -> record.key() != null)
                .singleElement()
                .satisfies(record -> {
                    assertThat(record.value()).isEqualTo(binary);
                    assertThat(Stream.of("topic", "partition", "offset")
                                    .map(name -> Kafka.header(record, "millrace." + name)))
                            .containsExactly(in, "0", "0");
                });
    }

    @Test
    void drainsKillsAndInterruptsInAnyOrderLoseAndDoubleNothing() throws IOException {
        List<String> lines = Clicks.lines(3, 500, false);
        Kafka.put(in, lines.subList(0, 100));
        Cli.run(score(Clicks.JOB, "--drain")).ok();
        assertThat(Cli.run(score(Clicks.JOB, "--drain")).ok().err()).contains("scored 0 messages");

        try (Shell running = new Shell(Map.of(), "bin/millrace", score(Clicks.JOB))) {
            Kafka.put(in, lines.subList(100, 200));
            Kafka.awaitCount(out, 200);
            assertThat(Cli.run(score(Clicks.JOB)).err()).contains("is in use by another");
            Kafka.put(in, lines.subList(200, 300));
            running.signal("KILL");
        }
        try (Shell running = new Shell(Map.of(), "bin/millrace", score(Clicks.JOB, "--parallelism", 1))) {
            Kafka.put(in, lines.subList(300, 400));
            Kafka.awaitCount(out, 400);
            running.signal("TERM");
            assertThat(running.finish().ok().err())
                    .contains("resuming from", "stopping with a savepoint")
                    .doesNotContain("are lost", "checking that no other job");
        }
        Kafka.put(in, lines.subList(400, 500));
        assertThat(Cli.run(score(Clicks.JOB, "--drain", "--parallelism", 3))
                        .ok()
                        .err())
                .contains("scored 100 messages");
        assertThat(Kafka.values(out)).containsExactlyInAnyOrderElementsOf(Cli.predict(models, lines));
    }

    @Test
    void aRunningJobTakesImportedTreesAndThenAClustering() throws IOException {
        Path jobs = Path.of("src/test/resources/spark-jobs/usual");
        Path job = Files.writeString(
                folder.resolve("job.yaml"),
                Files.readString(jobs.resolve("pca/job.yaml")).replaceFirst("(?s)columns: .*", "key: id\n"));
        Path rows = jobs.resolve("test.jsonl");
        models = folder.resolve("imported");
        Cli.run("import-spark", jobs.resolve("bayes-gaussian/model"), "--job", job, "--models", models)
                .ok();
        Kafka.create(in, 2, Map.of());
        try (Shell scoring = start(job)) {
            for (String name : List.of("bayes-gaussian", "boosted-classifier", "k-means-random")) {
                if (!name.startsWith("bayes")) {
                    Cli.run(
                                    "import-spark",
                                    jobs.resolve(name + "/model"),
                                    "--job",
                                    job,
                                    "--input",
                                    rows,
                                    "--models",
                                    models)
                            .ok();
                }
                List<String> expected = Cli.run("predict", job, "--input", rows, "--models", models)
                        .ok()
                        .lines();
                eventually(() -> {
                    Kafka.put(in, Files.readAllLines(rows));
                    return Kafka.values(out).containsAll(expected);
                });
            }
            assertThat(scoring.err()).doesNotContain("refus");
        }
    }

    @Test
    void aMissingTopicIsAWrongCall() {
        Shell.Result result = Cli.run(score(Clicks.JOB));
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err()).contains("has no topic \"" + in + "\"");
    }

    @Test
    void theKafkaCommandKeepsItsTopicsAndRefusesWhatIsTaken() throws IOException {
        for (int start = 1; start <= 2; start++) {
            try (Shell broker =
                    new Shell(Map.of(), "bin/millrace", "kafka", "--port", 0, "--dir", folder.resolve("kafka"))) {
                await().atMost(Duration.ofMinutes(1)).until(() -> broker.out().endsWith("\n"));
                String servers = broker.out().strip();
                TopicTool.put(servers, List.of(new ProducerRecord<>("kept", new byte[1])));
                assertThat(TopicTool.get(servers, "kept")).hasSize(start);
                assertThat(Cli.run("kafka", "--port", servers.split(":")[1]).err())
                        .contains("cannot listen on " + servers);
                assertThat(Cli.run("kafka", "--port", 0, "--dir", folder.resolve("kafka"))
                                .err())
                        .contains("is in use by another broker");
                broker.signal("TERM");
                broker.finish().ok();
            }
        }
    }

    @Test
    void aSavepointOfFormat1ResumesAtItsOffsetWithItsOwnModel() throws IOException {
        Path fixture = StoredFormatsTest.FORMAT_1;
        FileUtils.copyDirectory(
                fixture.resolve("state").toFile(), folder.resolve("state").toFile());
        TopicTool.put(
                Kafka.SERVERS,
                Files.readAllLines(fixture.resolve("messages.jsonl")).stream()
                        .map(line -> new ProducerRecord<byte[], byte[]>("format-1", 0, null, line.getBytes(UTF_8)))
                        .toList());
        Cli.run(score(Clicks.JOB, "--in", "format-1", "--models", folder.resolve("no store"), "--drain"))
                .ok();
        assertThat(Kafka.values(out))
                .containsExactlyInAnyOrderElementsOf(
                        Files.readAllLines(fixture.resolve("predictions.jsonl")).subList(4, 6));
    }

    @Test
    void stateOfADeletedTopicIsRefusedAndAMissingFieldIsWarnedOf() throws Exception {
        Kafka.put(in, List.of("{\"uid\":\"a\",\"Visits\":[]}"));
        assertThat(Cli.run(score(Clicks.JOB, "--drain")).ok().err())
                .contains("no message has had a value for \"visits.url\"");
        try (Admin admin = Admin.create(Map.<String, Object>of("bootstrap.servers", Kafka.SERVERS))) {
            admin.deleteTopics(List.of(in)).all().get();
        }
        Kafka.put(in, Clicks.lines(1, 3, false));
        assertThat(Cli.run(score(Clicks.JOB, "--drain")).err())
                .contains("holds positions in an earlier topic", "Start with a new --state");
    }

    @Test
    void aSavepointOfFormat1KeepsItsOpenGroupsOfEvents() throws IOException {
        Path fixture = StoredFormatsTest.FORMAT_1;
        FileUtils.copyDirectory(
                fixture.resolve("events-state").toFile(),
                folder.resolve("state").toFile());
        // The savepoint has read the first five, and has yet to score the last three of them.
        Path events = fixture.resolve("events.jsonl");
        TopicTool.put(
                Kafka.SERVERS,
                Files.readAllLines(events).stream()
                        .map(line ->
                                new ProducerRecord<byte[], byte[]>("format-1-events", 0, null, line.getBytes(UTF_8)))
                        .toList());
        List<String> call = new ArrayList<>(
                score(Clicks.JOB, "--in", "format-1-events", "--models", fixture.resolve("store"), "--drain"));
        call.set(1, "jobs/click-events.yaml");
        Cli.run(call).ok();
        assertThat(Kafka.values(out))
                .isEqualTo(Cli.run(
                                "predict",
                                "jobs/click-events.yaml",
                                "--input",
                                events,
                                "--models",
                                fixture.resolve("store"))
                        .ok()
                        .lines()
                        .stream()
                        .filter(line -> line.contains("open"))
                        .toList())
                .hasSize(1);
    }
}
