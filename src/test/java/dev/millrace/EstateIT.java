package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.ImmutableMap;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.TopicTool;
import dev.millrace.internal.io.avro.AvroSchemas;
import dev.millrace.internal.io.broker.EmbeddedKafka;
import dev.millrace.support.Clicks;
import dev.millrace.support.Kafka;
import dev.millrace.support.MockRegistry;
import dev.millrace.support.ScoringFixture;
import dev.millrace.support.Shell;
import dev.millrace.support.Versions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.SchemaNormalization;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scoring among what a real Kafka estate has: changing models, Avro, a registry, SASL, raw events. */
class EstateIT extends ScoringFixture {
    private static final String EVENTS = "jobs/click-events.yaml";

    @Test
    void aCanaryServesAStableShareAndAShadowScoresEverything() {
        List<String> lines = Clicks.lines(3, 500, false);
        Kafka.put(in, Stream.concat(lines.stream(), lines.stream()).toList());
        Cli.run("models", "canary", "--models", models, 2, "--share", 0.2).ok();
        Cli.run("models", "shadow", "--models", models, 2).ok();
        Cli.run(score(Clicks.JOB, "--drain", "--guarantee", "at-least-once")).ok();

        Versions scored = new Versions(models);
        Function<String, Map<String, Set<Integer>>> versions = topic -> Kafka.records(topic).stream()
                .map(record -> Json.parse(record.value()))
                .collect(Collectors.groupingBy(
                        each -> each.text("uid"),
                        Collectors.mapping(
                                each -> scored.check(
                                        lines.get(Integer.parseInt(
                                                        each.text("uid").substring(1))
                                                - 1),
                                        each),
                                Collectors.toSet())));
        assertThat(versions.apply(out).values())
                .hasSize(500)
                .allMatch(set -> set.size() == 1)
                .filteredOn(set -> set.contains(2))
                .hasSizeBetween(70, 130);
        assertThat(versions.apply(out + ".shadow").values()).hasSize(500).containsOnly(Set.of(2));
        assertThat(List.of(
                        Kafka.records(out).size(),
                        Kafka.records(out + ".shadow").size()))
                .containsOnly(1000);
    }

    @Test
    void deadLettersAreReplayedOnceAfterTheCauseIsMended() throws IOException {
        String huge = "{\"uid\":\"" + "x".repeat(600_000) + "\"}";
        Kafka.put(in, List.of("{\"uid\":\"a\",\"visits\":[{\"url\":\"a.example\"}]}", "{\"uid\":\"b\"}", huge));
        Path throwing = Clicks.job(
                Clicks.JOB,
                folder,
                yaml -> yaml.replace(
                                "stages:",
                                "stages:\n  - {id: seen, type: StringIndexer, params: {inputCol: uid, outputCol: n}}")
                        .replaceFirst("output-schema.*", "output-schema: 'uid string, n double'"));
        Cli.run(
                        "train",
                        throwing,
                        "--input",
                        Files.write(
                                folder.resolve("t"),
                                List.of(Clicks.lines(1, 1, true).get(0).replace("u1", "a"))),
                        "--models",
                        models)
                .ok();
        Cli.run(score(throwing, "--drain")).ok();
        assertThat(Kafka.records(out + ".dead"))
                .extracting(letter -> Kafka.header(letter, "millrace.reason"))
                .hasSize(2)
                .allMatch(reason -> reason.startsWith("StringIndexerModel \"seen\": column \"uid\" holds"));

        Cli.run("models", "rollback", "--models", models).ok();
        List<String> replay = Shell.words(
                "replay", Clicks.JOB, "--bootstrap-servers", Kafka.SERVERS, "--in", in, "--out", out, "--json");
        assertThat(Cli.run(replay).ok().json().number("replayed")).isEqualTo(2);
        assertThat(Cli.run(replay).ok().json().number("replayed")).isZero();
        Cli.run(score(Clicks.JOB, "--drain")).ok();
        assertThat(Kafka.records(out))
                .extracting(record -> new String(record.key(), UTF_8))
                .containsExactlyInAnyOrder("a", "b");
        assertThat(Kafka.records(out + ".dead"))
                .filteredOn(letter ->
                        Kafka.header(letter, "millrace.reason").contains("more than topic " + out + " allows"))
                .singleElement()
                .matches(letter -> letter.value().length == huge.length());
    }

    private static List<String> python(String action, Object schema, List<String> items) {
        Assumptions.assumeTrue(
                Shell.run("sh", "-c", "/usr/bin/python3 -c 'import avro'").exit() == 0, "needs python3-avro");
        return Shell.run("/usr/bin/python3", "src/test/resources/avro_client.py", action, schema, items)
                .ok()
                .lines();
    }

    private static String fingerprint(Path schema) throws IOException {
        return "c301"
                + HexFormat.of()
                        .toHexDigits(Long.reverseBytes(
                                SchemaNormalization.parsingFingerprint64(AvroSchemas.read(Files.readString(schema)))));
    }

    @ParameterizedTest
    @ValueSource(strings = {"avro", "avro-single-object", "avro-confluent"})
    void anOutsideAvroClientWithAnotherSchemaIsUnderstood(String format) throws IOException {
        Path evolved = Files.writeString(folder.resolve("evolved.avsc"), """
                {"type":"record","name":"V2","fields":[{"name":"visits","type":{"type":"array","items":{"type":"record","name":"Page","fields":[
                {"name":"title","type":"string"},{"name":"url","type":"string"}]}}},{"name":"uid","type":"long"}]}""");
        String record = "{\"visits\":[{\"title\":\"t\",\"url\":\"site7.test\"}],\"uid\":5}";
        Path prediction = Path.of("schemas/prediction.avsc");
        String headerIn = header(format, evolved, "0000000007");
        String headerOut = header(format, prediction, "0000000008");
        String message = headerIn + python("encode", evolved, List.of(record)).get(0);
        TopicTool.put(
                Kafka.SERVERS,
                Stream.of(message, message.substring(0, message.length() - 4), "0000000063ff")
                        .map(hex -> new ProducerRecord<byte[], byte[]>(
                                in, HexFormat.of().parseHex(hex)))
                        .toList());

        try (MockRegistry registry = new MockRegistry()
                .schema("/schemas/ids/7", Files.readString(evolved))
                .registers(out, any -> true)) {
            Cli.run(score(
                            job("in-format: " + format + "\nout-format: " + format
                                    + "\nwriter-schemas: [evolved.avsc]\nschema-registry: " + registry.url()),
                            "--drain"))
                    .ok();
        }
        List<String> written = Kafka.records(out).stream()
                .map(each -> HexFormat.of().formatHex(each.value()))
                .toList();
        assertThat(written).singleElement().asString().startsWith(headerOut);
        new Versions(models)
                .check(
                        record,
                        Json.parse(python(
                                        "decode",
                                        prediction,
                                        List.of(written.get(0).substring(headerOut.length())))
                                .get(0)
                                .getBytes(UTF_8)));
        assertThat(Kafka.records(out + ".dead")).hasSize(2);
    }

    private String header(String format, Path schema, String registryHeader) throws IOException {
        if (format.equals("avro")) {
            return "";
        }
        return format.endsWith("object") ? fingerprint(schema) : registryHeader;
    }

    @Test
    void saslWorksAndTheSecretReachesNoLogErrorOrFile() throws IOException {
        int port = Shell.freePort();
        String module = "org.apache.kafka.common.security.plain.PlainLoginModule required";
        try (EmbeddedKafka broker = EmbeddedKafka.start(
                0,
                Files.createTempDirectory(Path.of("target"), "sasl"),
                Map.of(
                        "listeners",
                        "SASL_PLAINTEXT://127.0.0.1:" + port,
                        "listener.security.protocol.map",
                        "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT",
                        "sasl.enabled.mechanisms",
                        "PLAIN",
                        "listener.name.sasl_plaintext.plain.sasl.jaas.config",
                        module + " user_scorer=\"s3cr3t-word\";"))) {
            TopicTool.put(
                    broker.bootstrapServers(), List.of(new ProducerRecord<>(in, "{\"uid\":\"a\"}".getBytes(UTF_8))));
            String settings =
                    "kafka:\n  security.protocol: SASL_PLAINTEXT\n  sasl.mechanism: PLAIN\n  sasl.jaas.config: "
                            + module + " username=\"scorer\" ";
            Path good = job(settings + "password=\"${WORD}\";");
            BiFunction<Path, String, Shell.Result> run = (job, word) -> Shell.runWith(
                    Map.of(
                            "WORD",
                            word,
                            "MILLRACE_LOG_DIR",
                            folder.resolve("logs").toString()),
                    "bin/millrace",
                    score(job, "--drain", "--verbose", "--bootstrap-servers", "127.0.0.1:" + port));

            assertThat(run.apply(good, "s3cr3t-wrong").err())
                    .contains("Authentication failed")
                    .doesNotContain("s3cr3t");
            assertThat(run.apply(job(settings + "${WORD};"), "s3cr3t-word").err())
                    .contains("cannot use Kafka")
                    .doesNotContain("s3cr3t");
            assertThat(run.apply(good, "s3cr3t-word").ok().err()).contains("scored 1 message");
            assertThat(TopicTool.get(broker.bootstrapServers(), out)).hasSize(1);
        }
        assertThat(Shell.run("grep", "-rl", "s3cr3t", folder).out()).isEmpty();
    }

    private static String event(String uid, int site, long time) {
        return Json.line(ImmutableMap.<String, Object>of(
                "uid",
                uid,
                "gender_age",
                site % 2 == 0 ? "F" : "M",
                "url",
                "site" + site + ".test",
                "timestamp",
                time));
    }

    @Test
    void eventsAreGroupedAlikeFromFilesAndFromKafka() throws IOException {
        Path job = Clicks.job(EVENTS, folder, yaml -> yaml.replace("max: 1000", "max: 3"));
        long hour = 3_600_000;
        List<String> events = List.of(
                event("a", 2, 2000),
                event("b", 1, 1500),
                event("a", 0, 1000),
                event("a", 4, 3000),
                event("a", 6, 4000),
                event("b", 3, hour),
                event("a", 8, hour));
        Path file = Files.write(folder.resolve("events.jsonl"), events);
        assertThat(Cli.run("train", job, "--input", file, "--models", models, "--json")
                        .ok()
                        .json()
                        .number("rows"))
                .isEqualTo(5);
        assertThat(Cli.run("predict", job, "--input", file, "--models", models, "--columns", "visits.timestamp")
                        .ok()
                        .lines())
                .map(line -> line.replaceAll("[^\\d,]", ""))
                .containsExactlyInAnyOrder("1000,2000,3000", "4000", "1500", "" + hour, "" + hour);

        Kafka.put(in, events);
        Cli.run(score(job, "--drain")).ok();
        assertThat(Kafka.values(out))
                .containsExactlyInAnyOrderElementsOf(Cli.run("predict", job, "--input", file, "--models", models)
                        .ok()
                        .lines());
        Kafka.put(in, List.of(event("c", 1, 2 * hour)));
        assertThat(Cli.run(score(job, "--drain")).ok().err()).contains("scored 1 message");
    }

    @Test
    void aSilentPartitionDoesNotStallGroupsAndLateEventsAreKept() throws IOException {
        Path job = Clicks.job(EVENTS, folder, yaml -> yaml.replace("idle: 1 min", "idle: 1 s"));
        Consumer<String> send = event ->
                TopicTool.put(Kafka.SERVERS, List.of(new ProducerRecord<>(in, 0, null, event.getBytes(UTF_8))));
        Stream.of(
                        event("a", 1, 1000),
                        event("b", 1, 7_200_000),
                        event("c", 1, Instant.parse("3000-01-01T00:00:00Z").toEpochMilli()))
                .forEach(send);
        try (Shell running = new Shell(Map.of(), "bin/millrace", score(job))) {
            Kafka.awaitCount(out, 1);
            send.accept(event("a", 2, 2000));
            Kafka.awaitCount(out + ".dead", 2);
            running.signal("TERM");
            running.finish().ok();
        }
        assertThat(Kafka.values(out)).singleElement().asString().startsWith("{\"uid\":\"a\"");
        assertThat(Kafka.records(out + ".dead"))
                .extracting(letter -> Kafka.header(letter, "millrace.reason").replaceAll(".*(late|ahead).*", "$1"))
                .containsExactlyInAnyOrder("late", "ahead");
    }

    @Test
    void aPythonModelIsSwappedInLiveSurvivesItsWorkersDeathAndLeavesNoProcess() throws IOException {
        Path forest = Clicks.job(
                "jobs/clickstream-sklearn.yaml",
                folder,
                yaml -> yaml.replace("sklearn.linear_model.LogisticRegression", "RandomForestClassifier")
                        .replaceFirst("\\{C: .*", "{n_estimators: 5}"));
        List<String> lines = Clicks.lines(4, 300, false);
        Kafka.put(in, lines.subList(0, 100));
        List<ProcessHandle> workers;
        try (Shell running = new Shell(Map.of(), "bin/millrace", score(forest))) {
            Kafka.awaitCount(out, 100);
            assertThat(Cli.run(
                                    "train",
                                    forest,
                                    "--input",
                                    trainingFile(),
                                    "--models",
                                    models,
                                    "--set",
                                    "sk.maxRows=300")
                            .ok()
                            .out())
                    .contains("sampledRows");
            int[] sent = {100};
            await().atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofMillis(500))
                    .until(() -> {
                        Kafka.put(in, List.of(lines.get(sent[0]++)));
                        return Kafka.values(out).stream().anyMatch(line -> line.endsWith(":3}"));
                    });
            Kafka.put(in, lines.subList(sent[0], 250));
            running.children().forEach(ProcessHandle::destroyForcibly);
            Kafka.put(in, lines.subList(250, 300));
            Kafka.awaitCount(out, 300);
            workers = running.children();
            running.signal("KILL");
            await().until(() -> workers.stream()
                    .allMatch(worker ->
                            !worker.isAlive() || worker.info().command().isEmpty()));
        }
        assertThat(workers).isNotEmpty();
        try (Versions versions = new Versions(models)) {
            assertThat(Kafka.records(out).stream()
                            .map(record -> Json.parse(record.value()))
                            .peek(each -> versions.check(
                                    lines.get(Integer.parseInt(each.text("uid").substring(1)) - 1), each))
                            .map(each -> each.text("uid"))
                            .toList())
                    .hasSize(300)
                    .doesNotHaveDuplicates();
        }
        assertThat(Cli.run("predict", Clicks.JOB, "--input", trainingFile(), "--models", models)
                        .err())
                .contains("allow-python: true");
    }
}
