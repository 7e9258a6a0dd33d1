package dev.millrace.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.collect.Iterables;
import com.google.common.util.concurrent.RateLimiter;
import dev.millrace.PublicData;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Clicks;
import dev.millrace.support.Kafka;
import dev.millrace.support.LearningFixture;
import dev.millrace.support.LocalCluster;
import dev.millrace.support.ScoringFixture;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class LearningChaos extends LearningFixture {
    private static final int BATCH = 2000;
    private static final int ROWS_A_SECOND = 40;

    private final List<String> lines = Clicks.lines(2, 4 * BATCH, true);

    /** Labels go to one partition after their events, so their order is fixed. */
    private void send(int batch) {
        List<String> part = lines.subList(batch * BATCH, (batch + 1) * BATCH);
        Kafka.put(events, part.stream().map(LearningChaos::withoutLabel).toList());
        Kafka.put(labels, part.stream().map(LearningChaos::labelOf).toList());
    }

    private List<String> learning(Object... flags) {
        Kafka.create(labels, 1, Map.of());
        return learn("--labels", labels, "--publish-every", 100, "--keep-versions", 1000, Shell.words(flags));
    }

    private List<Long> positions() {
        Store store = Store.at(models.toString());
        return store.versions().stream()
                .skip(1)
                .map(version -> store.verify(version).provenance().lineage().position())
                .toList();
    }

    private void awaitPosition(int position) {
        ScoringFixture.eventually(() -> Iterables.getLast(positions(), 0L) >= position);
    }

    private void assertUndisturbed() {
        assertThat(positions())
                .isEqualTo(LongStream.rangeClosed(1, lines.size() / 100)
                        .map(i -> 100 * i)
                        .boxed()
                        .toList());
        ModelStore store = ModelStore.open(models.toString());
        store.promote(Iterables.getLast(store.versions()));
        assertLearned(lines);
        assertThat(Kafka.values(labels + ".dead")).isEmpty();
    }

    @Test
    void killingEachTaskManagerLeavesTheModelOfAnUndisturbedRun() throws IOException {
        List<String> command = learning();
        send(0);
        try (LocalCluster cluster = new LocalCluster(folder.resolve("cluster"))) {
            String job = cluster.submit(command);
            for (int batch = 1; batch < 4; batch++) {
                awaitPosition(batch * BATCH - BATCH / 2);
                send(batch);
                cluster.killTaskManager(1 + batch % 2);
                cluster.up();
                awaitPosition(batch * BATCH + 100);
            }
            awaitPosition(lines.size());
            cluster.flink("stop", "-p", folder.resolve("learner/savepoints"), job)
                    .ok();
        }
        assertUndisturbed();
    }

    @Test
    void onRocksDbItComesThroughCrashes() throws IOException {
        List<String> command = learning(
                "-Dstate.backend.type=rocksdb",
                "-Dexecution.checkpointing.incremental=true",
                "-Dexecution.checkpointing.interval=300ms",
                "--parallelism",
                2);
        Map<String, String> env = Map.of("MILLRACE_CLASSPATH", "target/chaos/flink/*");
        for (int batch = 0; batch < 3; batch++) {
            send(batch);
            try (Shell running = new Shell(env, "bin/millrace", command)) {
                awaitPosition(batch * BATCH + BATCH / 2);
                running.signal("KILL");
            }
        }
        send(3);
        assertThat(Shell.runWith(env, "bin/millrace", Shell.words(command, "--drain"))
                        .ok()
                        .err())
                .doesNotContain("restarting", "waiting");
        assertUndisturbed();
    }

    /** The pace is part of the input: it turns the time that a version takes to reach scoring into rows of delay. */
    @Test
    @Timeout(value = 15, unit = TimeUnit.MINUTES)
    void realBrowsingThroughKafkaAndTheClusterComesCloseToItsBacktest() throws IOException {
        List<String> all = new ArrayList<>(Files.readAllLines(PublicData.file("proxy-sessions/train.jsonl")));
        all.addAll(Files.readAllLines(PublicData.file("proxy-sessions/test.jsonl")));
        List<String> sorted = Clicks.inTimeOrder(all);
        List<String> rest = sorted.subList(sorted.size() / 5, sorted.size());
        models = train("real", sorted.subList(0, sorted.size() / 5), "--label", "user");
        double backtest = (double) Cli.run(
                        "backtest",
                        Clicks.ONLINE,
                        "--models",
                        models,
                        "--input",
                        Files.write(folder.resolve("rest.jsonl"), rest),
                        "--label-delay",
                        100,
                        "--publish-every",
                        50,
                        "--json")
                .ok()
                .json()
                .map()
                .get("accuracy");
        String out = events + "-out";
        Stream.of(events, labels).forEach(topic -> Kafka.create(topic, 2, Map.of()));
        List<String> common =
                Shell.words(Clicks.ONLINE, "--models", models, "--bootstrap-servers", Kafka.SERVERS, "--out", out);
        try (LocalCluster cluster = new LocalCluster(folder.resolve("cluster"), 3);
                var producer = new KafkaProducer<>(
                        Map.<String, Object>of("bootstrap.servers", Kafka.SERVERS),
                        new StringSerializer(),
                        new StringSerializer())) {
            cluster.submit(learn("--labels", labels, "--publish-every", 50));
            cluster.submit("score", common, "--in", events, "--state", folder.resolve("scorer"));
            String monitor =
                    cluster.submit("monitor", common, "--labels", labels, "--state", folder.resolve("monitor"));
            RateLimiter pace = RateLimiter.create(ROWS_A_SECOND);
            for (int i = 0; i < rest.size() + 100; i++) {
                pace.acquire();
                if (i < rest.size()) {
                    producer.send(new ProducerRecord<>(events, withoutLabel(rest.get(i))));
                }
                if (i >= 100) {
                    producer.send(new ProducerRecord<>(labels, labelOf(rest.get(i - 100))));
                }
            }
            Kafka.awaitCount(out, rest.size());
            Function<String, String> answer = json -> {
                Json.Members members = Json.parse(json.getBytes(UTF_8));
                return members.text("uid") + members.text("user");
            };
            Set<String> truth = rest.stream().map(answer).collect(Collectors.toSet());
            double served = Kafka.values(out).stream()
                            .map(answer)
                            .filter(truth::contains)
                            .count()
                    / (double) rest.size();
            System.out.println("learning: served accuracy " + served + ", backtest " + backtest);
            assertThat(served).isCloseTo(backtest, within(0.03));

            String learned = "millrace.role.live.version.1-learned.";
            ScoringFixture.eventually(() -> cluster.metric(monitor, "millrace.judgedPredictions") == rest.size()
                    && cluster.metric(monitor, learned + "labels") > 0);
            assertThat(cluster.metric(monitor, learned + "accuracy")).isCloseTo(served, within(0.02));
        }
    }
}
