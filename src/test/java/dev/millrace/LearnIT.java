package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.insight.quality.Outcomes;
import dev.millrace.internal.insight.quality.QualityLog;
import dev.millrace.serving.KafkaLearner;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Clicks;
import dev.millrace.support.Flink;
import dev.millrace.support.Kafka;
import dev.millrace.support.LearningFixture;
import dev.millrace.support.ScoringFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LearnIT extends LearningFixture {
    private static final long MINUTE = 60_000;

    private final long now = System.currentTimeMillis();

    /** The job waits for ten minutes. Most labels come a minute after their event, and the backlog spans hours. */
    @Test
    void aBacklogIsJoinedInEitherOrderAndLearnedInTheOrderOfTime() {
        List<String> lines = Clicks.lines(2, 1006, true);
        IntToLongFunction time = i -> now - 300 * MINUTE + i * 10_000L;
        put(
                events,
                Stream.concat(lines.stream().limit(1004).map(LearnIT::withoutLabel), Stream.of("not JSON"))
                        .toList(),
                time);
        put(
                labels,
                lines.subList(0, 1000).stream().map(LearnIT::labelOf).toList(),
                i -> time.applyAsLong(i) + (i < 500 ? -MINUTE : MINUTE));
        long end = time.applyAsLong(1004);
        List<String> odd = List.of(
                labelOf(lines.get(999)),
                labelOf(lines.get(1000)).replaceFirst("[FM]:", "X:"),
                labelOf(lines.get(1005)),
                "{\"uid\":\"u1\"}",
                labelOf(lines.get(1001)));
        put(labels, odd, i -> end + (i < 4 ? 2 : 15) * MINUTE);
        put(labels, List.of(labelOf(lines.get(1004))), i -> now);

        assertThat(Cli.run(learn("--labels", labels, "--drain", "--publish-every", 300, "--parallelism", 3))
                        .ok()
                        .err())
                .contains(
                        "learned from 1,000 labels; added 4 versions, of which 4 went live; 3 events got no label; 1 label waiting;"
                                + " 1 duplicate label; 1 late label; 1 unmatched label; 1 unknown label; 2 bad messages; sent 6 to "
                                + labels + ".dead");
        assertLearned(lines.subList(0, 1000));
        Map<String, String> reasons = Kafka.records(labels + ".dead").stream()
                .collect(Collectors.toMap(
                        letter -> new String(letter.value(), UTF_8),
                        letter -> Kafka.header(letter, "millrace.reason")));
        assertThat(odd.stream().map(reasons::get).map(reason -> reason.replaceFirst(":.*", "")))
                .containsExactly(
                        "duplicate label",
                        "unknown label",
                        "unmatched label",
                        "it has no value for the label \"gender_age\"",
                        "late label");
        assertThat(reasons).containsKey("not JSON");

        // The label that waits is in the savepoint, and meets its event at another parallelism.
        Kafka.put(events, List.of(withoutLabel(lines.get(1004))));
        assertThat(Cli.run(learn("--labels", labels, "--drain", "--parallelism", 1))
                        .ok()
                        .err())
                .contains("learned from 1 label; added 1 version, of which 1 went live\n");
        assertLearned(Stream.concat(lines.stream().limit(1000), Stream.of(lines.get(1004)))
                .toList());
        assertThat(Cli.run(learn("--drain")).err())
                .contains("holds the position of `millrace learn` with --labels " + labels);
    }

    @Test
    void eventsMayCarryTheirLabelAndABurstOfWrongOnesDoesNotGoLive() {
        List<String> lines = Clicks.lines(2, 1500, true);
        put(events, lines.subList(0, 500), i -> now - MINUTE + i);
        Cli.run(learn("--drain", "--publish-every", 50)).ok();
        assertLearned(lines.subList(0, 500));

        put(
                events,
                lines.subList(500, 1500).stream()
                        .map(line -> line.contains("F:") ? line.replace("F:", "M:") : line.replace("M:", "F:"))
                        .toList(),
                i -> now + i);
        assertThat(Cli.run(learn("--drain", "--publish-every", 50)).ok().err())
                .contains("added 20 versions, of which 0 went live", "the labels contradict the live version");
        assertLearned(lines.subList(0, 500));
    }

    /** Both topics fall silent, so only the clock can end the wait. */
    @Test
    void fromJavaAnEventWithoutALabelGetsTheStatedClassWhenItsWaitEnds() throws Exception {
        String line = Clicks.lines(2, 1, true).get(0).replaceFirst("[FM]:\\d+-\\d+", "M:35-44");
        Kafka.create(labels, 2, Map.of());
        Kafka.create(events, 1, Map.of());
        CompletableFuture<Void> stop = new CompletableFuture<>();
        FutureTask<Void> job = new FutureTask<>(() -> {
            new KafkaLearner(
                            ModelStore.open(models.toString()),
                            Kafka.SERVERS,
                            events,
                            folder.resolve("learner").toString())
                    .setLabels(labels, Duration.ofSeconds(2))
                    .setMissingLabel("M:35-44")
                    .setPublishEvery(0, Duration.ofMillis(200))
                    .runUntil(Flink.env(), stop);
            return null;
        });
        new Thread(job).start();
        try {
            Kafka.put(events, List.of(withoutLabel(line)));
            ScoringFixture.eventually(
                    () -> job.isDone() || ModelStore.open(models.toString()).liveVersion() == 2);
        } finally {
            stop.complete(null);
            job.get();
        }
        assertLearned(List.of(line));
    }

    @Test
    void monitorJudgesEachVersionInItsRoleAsEvaluateWould() throws IOException {
        Path other = folder.resolve("models.jsonl");
        Cli.run(
                        "train",
                        "jobs/clickstream-boosted.yaml",
                        "--input",
                        other,
                        "--models",
                        models,
                        "--no-promote",
                        "--set",
                        "trees.maxIter=3")
                .ok();
        Cli.run("train", Clicks.JOB, "--input", other, "--models", models, "--no-promote", "--set", "lr.maxIter=5")
                .ok();
        ModelStore store = ModelStore.open(models.toString());
        store.startShadow(2);
        store.startCanary(3, 0.3);
        List<String> lines = Clicks.lines(2, 600, true);
        Kafka.put(events, lines.stream().map(LearnIT::withoutLabel).toList());
        Kafka.put(labels, lines.stream().map(LearnIT::labelOf).toList());
        Cli.run(ScoringFixture.draining(Clicks.JOB, models, events, folder.resolve("scorer")))
                .ok();

        String status = drainMonitor(Clicks.JOB);
        assertThat(status).contains("judged 1,200 predictions\n");
        Map<String, Long> servedBy = Kafka.values(events + "-out").stream()
                .map(each -> Json.parse(each.getBytes(UTF_8)))
                .collect(Collectors.toMap(each -> each.text("uid"), each -> each.number("model_version")));
        Map<QualityLog.Series, Outcomes> logged =
                QualityLog.read(Storage.path(models.toString())).since(0);
        assertThat(logged.keySet())
                .extracting(QualityLog.Series::describe)
                .containsExactly("live version 1", "shadow version 2", "canary version 3");
        for (var series : logged.entrySet()) {
            int version = series.getKey().version();
            List<String> served = lines.stream()
                    .filter(line ->
                            version == 2 || servedBy.get(Clicks.row(line).getString("uid")) == version)
                    .toList();
            store.promote(version);
            Map<String, Object> expected = Cli.run(
                            "evaluate",
                            Clicks.JOB,
                            "--models",
                            models,
                            "--input",
                            Files.write(folder.resolve("served.jsonl"), served),
                            "--json")
                    .ok()
                    .json()
                    .map();
            assertThat(series.getValue().metrics().get("logLoss"))
                    .isCloseTo((double) expected.get("logLoss"), within(1e-6));
            assertThat(status)
                    .contains(String.format(
                            Locale.ROOT,
                            "%s: %d labels, accuracy %.4f",
                            series.getKey().describe(),
                            served.size(),
                            (double) expected.get("accuracy")));
        }
        Path report = folder.resolve("report.html");
        Cli.run("models", "report", "--models", models, "--output", report).ok();
        assertThat(report).content().contains("Served predictions", "Over time: canary version 3", "calibrationError");
    }
}
