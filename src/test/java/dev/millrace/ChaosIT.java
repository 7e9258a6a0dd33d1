package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.TopicTool;
import dev.millrace.internal.io.broker.EmbeddedKafka;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.support.Clicks;
import dev.millrace.support.LocalCluster;
import dev.millrace.support.Shell;
import dev.millrace.support.Versions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Scores through the separate-process cluster while things break. `make chaos` runs it with 200,000 messages. */
class ChaosIT {
    private static final int MESSAGES = Integer.getInteger("chaos.messages", 7000);
    private static final long SEED = Long.getLong("chaos.seed", 1);
    private static final int PHASES = 7;
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    @TempDir
    static Path folder;

    private static LocalCluster cluster;

    private final Path models = folder.resolve("models");
    private final List<String> lines = new ArrayList<>(Clicks.lines(SEED, MESSAGES, false));
    private EmbeddedKafka broker;
    private int sent;

    @BeforeAll
    static void start() throws IOException {
        cluster = new LocalCluster(folder.resolve("cluster"));
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    @Test
    @Timeout(value = 15, unit = TimeUnit.MINUTES)
    void eachInputComesOutOnceAndAsItsVersionScoresIt() throws Exception {
        Random random = new Random(SEED);
        Set<Integer> malformed = random.ints(0, MESSAGES)
                .distinct()
                .limit(MESSAGES / 100)
                .boxed()
                .collect(Collectors.toSet());
        malformed.forEach(i -> lines.set(
                i, lines.get(i).substring(0, random.nextInt(lines.get(i).length()))));
        trainVersions();
        Path kafka = folder.resolve("kafka");
        broker = EmbeddedKafka.start(0, kafka);
        try {
            send();
            String job = submit(2);
            awaitOutput();
            assertThat(tryToSubmit(1).err()).contains("is in use by another");

            send();
            cluster.killTaskManager();
            cluster.up();
            awaitOutput();

            send();
            int port = Integer.parseInt(broker.bootstrapServers().split(":")[1]);
            broker.close();
            broker = EmbeddedKafka.start(port, kafka);

            Cli.run("models", "promote", "--models", models, 2).ok();
            awaitVersion(job, 2);
            send();
            awaitOutput();

            Cli.run("models", "rollback", "--models", models).ok();
            send();
            awaitVersion(job, 1);

            Files.write(models.resolve("versions/3/data/1.avro"), new byte[9]);
            Store.at(models.toString()).history().promote(3);
            await().atMost(PATIENCE).until(() -> cluster.metric(job, "millrace.refusedVersions") > 0);
            send();

            cluster.flink("stop", "-p", folder.resolve("state/savepoints"), job).ok();
            send();
            submit(1);
            awaitOutput();
            verify(malformed);
        } finally {
            cluster.rest("/jobs")
                    .get("jobs")
                    .valueStream()
                    .filter(each -> each.get("status").asText().equals("RUNNING"))
                    .forEach(each -> cluster.flink("cancel", each.get("id").asText()));
            broker.close();
        }
    }

    /** Version 2 has another stage, and is over 50 MB. */
    private void trainVersions() throws IOException {
        Cli.train(folder, 1);
        Path larger = Clicks.job(
                Clicks.JOB,
                folder,
                yaml -> yaml.replace("outputCol: features", "outputCol: counts")
                        .replace("262144", "6000000")
                        .replace(
                                "  - id: labels",
                                "  - {type: IDF, params: {inputCol: counts, outputCol: features}}\n  - id: labels"));
        Cli.run(
                        "train",
                        larger,
                        "--input",
                        folder.resolve("train.jsonl"),
                        "--models",
                        models,
                        "--no-promote",
                        "--set",
                        "lr.maxIter=5",
                        "--parallelism",
                        1)
                .ok();
        assertThat(Files.size(models.resolve("versions/2/data/0.avro"))).isGreaterThan(50_000_000);
        Cli.train(folder, 3, "--no-promote");
    }

    private void send() {
        int end = MESSAGES - sent < 2 * (MESSAGES / PHASES) ? MESSAGES : sent + MESSAGES / PHASES;
        TopicTool.put(
                broker.bootstrapServers(),
                IntStream.range(sent, end)
                        .mapToObj(i -> new ProducerRecord<>(
                                "clicks",
                                ("u" + (i + 1)).getBytes(UTF_8),
                                lines.get(i).getBytes(UTF_8)))
                        .toList());
        sent = end;
    }

    private String submit(int parallelism) {
        return tryToSubmit(parallelism).ok().err().replaceAll("(?s).*JobID (\\w+).*", "$1");
    }

    private Shell.Result tryToSubmit(int parallelism) {
        return cluster.flink(
                "run",
                "-d",
                "target/millrace-job.jar",
                "score",
                Clicks.JOB,
                "--models",
                models,
                "--bootstrap-servers",
                broker.bootstrapServers(),
                "--in",
                "clicks",
                "--out",
                "out",
                "--state",
                folder.resolve("state"),
                "--parallelism",
                parallelism);
    }

    private List<ConsumerRecord<byte[], byte[]>> output(String topic) {
        return TopicTool.get(broker.bootstrapServers(), topic);
    }

    private void awaitOutput() {
        await().atMost(PATIENCE)
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> output("out").size() + output("out.dead").size() >= sent);
    }

    private void awaitVersion(String job, int version) {
        await().atMost(PATIENCE)
                .pollInterval(Duration.ofMillis(500))
                .until(() -> cluster.metric(job, "millrace.liveVersion") == version);
    }

    private void verify(Set<Integer> malformed) {
        ToIntFunction<ConsumerRecord<byte[], byte[]>> index =
                record -> Integer.parseInt(new String(record.key(), UTF_8).substring(1)) - 1;
        var predictions = output("out");
        var dead = output("out.dead");
        assertThat(sent).isEqualTo(MESSAGES);
        assertThat(Stream.concat(predictions.stream(), dead.stream())
                        .mapToInt(index)
                        .sorted()
                        .toArray())
                .isEqualTo(IntStream.range(0, MESSAGES).toArray());
        assertThat(dead)
                .hasSameSizeAs(malformed)
                .allMatch(letter -> malformed.contains(index.applyAsInt(letter))
                        && new String(letter.value(), UTF_8).equals(lines.get(index.applyAsInt(letter))));
        Versions scored = new Versions(models);
        Map<Integer, Long> byVersion = predictions.stream()
                .collect(Collectors.groupingBy(
                        record -> scored.check(lines.get(index.applyAsInt(record)), Json.parse(record.value())),
                        Collectors.counting()));
        assertThat(byVersion).containsOnlyKeys(1, 2);
        System.out.println("chaos: " + MESSAGES + " messages, " + dead.size() + " dead letters, predictions by version "
                + byVersion);
    }

    @Test
    void killingATaskManagerDuringTrainingGivesTheSameModel() throws IOException {
        Path store = folder.resolve("trained");
        List<String> train = Shell.words(
                "train",
                Clicks.JOB,
                "--input",
                Clicks.file(folder.resolve("large"), SEED, 5000),
                "--models",
                store,
                "--set",
                "lr.regParam=1e-9",
                "--set",
                "lr.tol=0",
                "--set",
                "lr.maxIter=150");
        try (Shell training = cluster.start(train)) {
            await().atMost(PATIENCE)
                    .pollInterval(Duration.ofMillis(20))
                    .until(() -> training.err().contains("read 5,000 rows"));
            cluster.killTaskManager();
            cluster.up();
            assertThat(training.finish().ok().err()).contains("starting over after a fault");
        }
        Cli.run(train).ok();
        assertThat(store.resolve("versions/1/data/1.avro"))
                .hasSameBinaryContentAs(store.resolve("versions/2/data/1.avro"));
    }
}
