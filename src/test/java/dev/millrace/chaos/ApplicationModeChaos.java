package dev.millrace.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.base.Text;
import dev.millrace.support.Clicks;
import dev.millrace.support.FlinkRelease;
import dev.millrace.support.Kafka;
import dev.millrace.support.ScoringFixture;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Scoring in application mode on each supported Flink, with ZooKeeper for high availability, while JobManagers are killed. */
@ParameterizedClass
@MethodSource("dev.millrace.support.FlinkRelease#supported")
class ApplicationModeChaos extends ScoringFixture {
    private static final int MESSAGES = Integer.getInteger("chaos.messages", 4000) / 4;

    private final List<Shell> processes = new ArrayList<>();
    private final List<String> lines = Clicks.lines(Long.getLong("chaos.seed", 1), MESSAGES, false);

    @Parameter
    FlinkRelease release;

    @BeforeEach
    void startZooKeeper() throws IOException {
        int port = Shell.freePort();
        Path settings = Files.writeString(
                folder.resolve("zoo.cfg"),
                "clientPortAddress=127.0.0.1\nclientPort=%d\ndataDir=%s\ntickTime=500\n"
                        .formatted(port, folder.resolve("zookeeper")));
        processes.add(Shell.java(
                Map.of(),
                "-Dzookeeper.admin.enableServer=false",
                "-cp",
                release.lib() + "/*",
                "org.apache.flink.shaded.zookeeper3.org.apache.zookeeper.server.ZooKeeperServerMain",
                settings));
        Files.createDirectories(folder.resolve("lib"));
        Files.copy(
                Path.of("target/millrace-job.jar"),
                Files.createDirectories(folder.resolve("usrlib")).resolve("millrace-job.jar"));
        Files.writeString(
                folder.resolve("config.yaml"),
                Files.readString(Path.of("config/flink-cluster.yaml")) + """
                rest.bind-port: 0
                taskmanager.numberOfTaskSlots: 2
                parallelism.default: 2
                io.tmp.dirs: %1$s/tmp
                high-availability.type: zookeeper
                high-availability.storageDir: file://%1$s/ha
                high-availability.zookeeper.quorum: 127.0.0.1:%2$d
                high-availability.zookeeper.client.session-timeout: 6 s
                """.formatted(folder, port));
        eventually(() -> Shell.isListening(port));
    }

    @AfterEach
    void stopAll() throws IOException {
        for (Shell process : processes) {
            process.close();
        }
    }

    private Shell flink(String mainClass, Object... arguments) throws IOException {
        Shell process = Shell.java(
                Map.of("FLINK_LIB_DIR", folder.resolve("lib").toString()),
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "-Dlog4j.configuration=file:config/flink-log4j.properties",
                "-Dlog.file=" + folder.resolve("process-" + processes.size() + ".log"),
                "-cp",
                release.lib() + "/*",
                mainClass,
                "--configDir",
                folder,
                Shell.words(arguments));
        processes.add(process);
        return process;
    }

    private Shell jobManager(Object... flags) throws IOException {
        return flink(
                "org.apache.flink.container.entrypoint.StandaloneApplicationClusterEntryPoint",
                "--job-classname",
                "dev.millrace.internal.cli.Main",
                score(Clicks.JOB, flags));
    }

    private void taskManager() throws IOException {
        flink("org.apache.flink.runtime.taskexecutor.TaskManagerRunner");
    }

    @Test
    void eachNewJobManagerAdoptsTheJobEvenWhileTheStoreIsAway() throws IOException {
        taskManager();
        Kafka.put(in, lines.subList(0, MESSAGES / 4));
        Shell leader = jobManager();
        Kafka.awaitCount(out, MESSAGES / 4);
        for (int kill = 1; kill <= 2; kill++) {
            Kafka.put(in, lines.subList(kill * MESSAGES / 4, (kill + 1) * MESSAGES / 4));
            leader.signal("KILL");
            if (kill == 2) {
                Files.move(models, folder.resolve("away"));
            }
            Shell next = jobManager();
            eventually(() -> next.err().contains("going on with the job that Flink has recovered"));
            Kafka.awaitCount(out, (kill + 1) * MESSAGES / 4);
            leader = next;
        }
        Files.move(folder.resolve("away"), models);
        assertThat(drain(Clicks.JOB).err()).contains("is in use by another");
        Kafka.put(in, lines.subList(3 * MESSAGES / 4, MESSAGES));
        assertScoredOnce(lines);
        assertThat(folder.resolve("state/runs").toFile().list()).containsExactly("1");
    }

    @Test
    void aNewClusterResumesFromTheStateAlone() throws IOException {
        Kafka.put(in, lines.subList(0, MESSAGES / 2));
        drain(Clicks.JOB).ok();
        Kafka.put(in, lines.subList(MESSAGES / 2, MESSAGES));
        taskManager();
        assertThat(jobManager("--drain").finish().ok().err())
                .contains("resuming from")
                .doesNotContain("Flink has recovered");
        assertScoredOnce(lines);
    }

    @Test
    void aNewJobManagerFinishesTheDrain() throws IOException {
        Kafka.put(in, lines);
        Shell first = jobManager("--drain");
        // The job is stored once it waits for slots.
        Path log = folder.resolve("process-1.log");
        Pattern running = Pattern.compile("Job Millrace .* switched from state CREATED to RUNNING");
        eventually(() ->
                Files.exists(log) && running.matcher(Files.readString(log)).find());
        first.signal("KILL");
        taskManager();
        assertThat(jobManager("--drain").finish().ok().err())
                .contains("Flink has recovered", "scored " + Text.count(MESSAGES, "message"))
                .doesNotContain("does not tell");
        assertScoredOnce(lines);
    }
}
