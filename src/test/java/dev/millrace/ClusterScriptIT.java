package dev.millrace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The script of `make cluster-up`, when the start is slow or fails. */
class ClusterScriptIT {
    private final Map<String, String> env = new HashMap<>();

    @TempDir
    Path folder;

    @BeforeEach
    void chooseFolderAndPort() throws IOException {
        env.put("MILLRACE_CLUSTER_DIR", folder.toString());
        env.put("MILLRACE_CLUSTER_PORT", Integer.toString(Shell.freePort()));
    }

    @AfterEach
    void stop() {
        Shell.runWith(env, "bin/flink-cluster", "down").ok();
    }

    @Test
    void aJobManagerThatGetsNoTimeForOverTenSecondsStillStarts() throws IOException {
        Path log = folder.resolve("log/jobmanager.log");
        try (Shell up = new Shell(env, "bin/flink-cluster", "up")) {
            await().atMost(Duration.ofMinutes(2))
                    .pollInterval(Duration.ofMillis(5))
                    .until(() -> Files.exists(log) && Files.readString(log).contains("Starting remoting"));
            String process = Files.readString(folder.resolve("jobmanager.pid")).strip();
            Shell.run("kill", "-STOP", process).ok();
            try {
                await().during(Duration.ofSeconds(11))
                        .atMost(Duration.ofMinutes(1))
                        .until(() -> up.out().isEmpty());
            } finally {
                Shell.run("kill", "-CONT", process).ok();
            }
            assertThat(up.finish().ok().out()).contains("The cluster is up");
        }
    }

    @Test
    void aFolderWithOtherSettingsIsLeftAsItIs() throws IOException {
        Path settings = Files.writeString(folder.resolve("config.yaml"), "rest.port: 1\n");
        Path notes =
                Files.writeString(Files.createDirectory(folder.resolve("tmp")).resolve("notes"), "mine");

        assertThat(Shell.runWith(env, "bin/flink-cluster", "up").err()).contains("is not this script's");
        assertThat(settings).hasContent("rest.port: 1");
        assertThat(notes).hasContent("mine");
    }

    @Test
    void aProcessThatEndsIsNamedWithItsOwnErrorAndNoEarlierOne() throws IOException {
        Files.createDirectories(folder.resolve("log"));
        for (String name : new String[] {"jobmanager", "taskmanager-1", "client"}) {
            Files.writeString(folder.resolve("log/" + name + ".log"), "2020-01-01 ERROR an earlier attempt\n");
        }
        env.put("MILLRACE_CLUSTER_SLOTS", "many");
        Shell.Result result = Shell.runWith(env, "bin/flink-cluster", "up");
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.err())
                .contains("Could not parse value 'many'")
                .containsPattern("the cluster did not start: \\S+ has ended")
                .doesNotContain("an earlier attempt");
        assertThat(Shell.runWith(env, "bin/flink-cluster", "status").out()).doesNotContain("running");
    }
}
