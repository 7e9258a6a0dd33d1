package dev.millrace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.cli.Cli;
import dev.millrace.support.Clicks;
import dev.millrace.support.Kafka;
import dev.millrace.support.ScoringFixture;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SendIT {
    @TempDir
    Path folder;

    private final String topic = Kafka.newTopic();

    private Shell.Result send(Object... arguments) {
        return Cli.run(
                "send", Shell.words(arguments), "--bootstrap-servers", Kafka.SERVERS, "--topic", topic, "--json");
    }

    private Path table() throws IOException {
        return Files.writeString(
                folder.resolve("t.csv"),
                "Kunden ID;seen_at;Umsatz;y\n"
                        + IntStream.range(0, 100)
                                .mapToObj(i -> "k" + i + ";" + (1_700_000_000 + i * 9000) + ";"
                                        + (i % 9 == 0 ? "NA" : i % 10 + ",5") + ";" + (i % 10 > 4 ? "a" : "b") + "\n")
                                .collect(Collectors.joining()));
    }

    @Test
    void whatIsSentScoresAsTheFileDoes() throws IOException {
        Path job = folder.resolve("job.yaml");
        Path models = folder.resolve("models");
        Cli.run("init", "--input", table(), "--label", "y", "--output", job).ok();
        Cli.run("train", job, "--models", models, "--set", "model.maxIter=10").ok();
        assertThat(send(job).ok().json().map()).isEqualTo(Map.of("sent", 100L, "rejected", 0L));
        Cli.run(ScoringFixture.draining(job, models, topic, folder.resolve("state")))
                .ok();
        assertThat(Kafka.values(topic + "-out"))
                .containsExactlyInAnyOrderElementsOf(
                        Cli.run("predict", job, "--models", models).ok().lines());
        assertThat(Cli.run("init", "--input", "kafka://" + Kafka.SERVERS + "/" + topic, "--label", "y")
                        .ok()
                        .out())
                .contains(
                        "`Kunden ID` string, seen_at timestamp, Umsatz double, y string",
                        "bootstrap-servers: '" + Kafka.SERVERS + "'");
    }

    @Test
    void withoutAJobATableIsTypedAndEachMessageHasItsRowsNumber() throws IOException {
        Kafka.create(topic, 1, Map.of());
        send("--input", table(), "--columns", "Umsatz,y", "--rate", 1000).ok();
        assertThat(Kafka.values(topic))
                .hasSize(100)
                .startsWith("{\"Umsatz\":null,\"y\":\"b\"}", "{\"Umsatz\":1.5,\"y\":\"b\"}");
        assertThat(Kafka.records(topic).get(99).key()).asString().isEqualTo("100");
    }

    @Test
    void jsonGoesAsItIsAndWhatTheJobOrTheTopicWouldRefuseIsRejectedByItsLine() throws IOException {
        Kafka.create(topic, 1, Map.of("max.message.bytes", "5000"));
        List<String> lines = List.of(
                "{\"uid\": \"u1\", \"more\": 1}",
                "{\"uid\":\"u2\",\"visits\":42}",
                "{\"uid\":\"u3\",\"more\":\"" + "x".repeat(6000) + "\"}");
        Shell.Result result = send(Clicks.JOB, "--input", Files.write(folder.resolve("c.jsonl"), lines));
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err())
                .contains(
                        "c.jsonl:2: visits: expected an array",
                        "c.jsonl:3: its message takes",
                        "2 of 3 records were rejected");
        assertThat(Kafka.values(topic)).containsExactly(lines.get(0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"avro", "avro-single-object"})
    void aJobThatReadsAvroGetsAvro(String format) throws IOException {
        Path job = Clicks.job(Clicks.JOB, folder, yaml -> yaml + "in-format: " + format + "\n");
        Path models = Cli.train(folder, 1);
        send(job, "--input", folder.resolve("train.jsonl")).ok();
        assertThat(Cli.run("predict", job, "--models", models, "--input", "kafka://" + Kafka.SERVERS + "/" + topic)
                        .ok()
                        .lines())
                .containsExactlyInAnyOrderElementsOf(
                        Cli.predict(models, Files.readAllLines(folder.resolve("train.jsonl"))));
    }
}
