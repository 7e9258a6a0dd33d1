package dev.millrace.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.support.Clicks;
import dev.millrace.support.FlinkRelease;
import dev.millrace.support.Kafka;
import dev.millrace.support.LocalCluster;
import dev.millrace.support.ScoringFixture;
import dev.millrace.support.Shell;
import dev.millrace.support.SqlOnCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The commands on a session cluster of each supported Flink. */
class SessionModeChaos extends ScoringFixture {
    @ParameterizedTest
    @MethodSource("dev.millrace.support.FlinkRelease#supported")
    void itTrainsLearnsAndScoresThroughALostTaskManagerAndAResume(FlinkRelease flink) throws IOException {
        List<String> lines = Clicks.lines(Long.getLong("chaos.seed", 1), 300, false);
        try (LocalCluster cluster = new LocalCluster(
                folder.resolve("cluster"),
                1,
                Map.of("MILLRACE_CLUSTER_LIB", flink.lib().toString()))) {
            assertThat(cluster.rest("/config").get("flink-version").asText()).isEqualTo(flink.version());
            trainAndLearn(cluster);
            SqlOnCluster.assertBothFormsScore(cluster, Files.createDirectory(folder.resolve("sql")));

            Kafka.put(in, lines.subList(0, 100));
            try (Shell scorer = cluster.start(score(Clicks.JOB))) {
                Kafka.awaitCount(out, 100);
                cluster.killTaskManager();
                cluster.up();
                Kafka.put(in, lines.subList(100, 200));
                eventually(() -> scorer.err().contains("restarting after a fault"));
                Kafka.awaitCount(out, 200);
                String job = scorer.err().replaceAll("(?s).*JobID (\\w+).*", "$1");
                cluster.flink("stop", "-p", folder.resolve("state/savepoints"), job)
                        .ok();
                assertThat(scorer.finish().ok().err()).doesNotContain("does not tell");
            }
            Kafka.put(in, lines.subList(200, 300));
            assertThat(cluster.millrace(score(Clicks.JOB, "--drain")).ok().err())
                    .contains("resuming from", "scored 100 messages");
            assertScoredOnce(lines);
        }
    }

    private void trainAndLearn(LocalCluster cluster) {
        Path online = folder.resolve("online");
        String job = "jobs/clickstream-online.yaml";
        String events = Kafka.newTopic();
        cluster.millrace("train", job, "--input", trainingFile(), "--models", online)
                .ok();
        Kafka.put(events, Clicks.lines(2, 100, true));
        List<String> flags = Shell.words(
                "--models", online, "--bootstrap-servers", Kafka.SERVERS, "--state", folder.resolve("learner"));
        assertThat(cluster.millrace("learn", job, flags, "--in", events, "--drain")
                        .ok()
                        .err())
                .contains("learned from 100 labels");
    }
}
