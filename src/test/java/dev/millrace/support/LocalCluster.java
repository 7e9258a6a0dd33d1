package dev.millrace.support;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The cluster of bin/flink-cluster, on a free port. */
public final class LocalCluster implements AutoCloseable {
    private final Map<String, String> env;

    public LocalCluster(Path folder) throws IOException {
        this(folder, 1);
    }

    /** With this many slots in each TaskManager. */
    public LocalCluster(Path folder, int slots) throws IOException {
        this(folder, slots, Map.of());
    }

    /** With more environment variables for its processes and its command line. */
    public LocalCluster(Path folder, int slots, Map<String, String> more) throws IOException {
        env = new HashMap<>(more);
        env.put("MILLRACE_CLUSTER_DIR", folder.toString());
        env.put("MILLRACE_CLUSTER_PORT", Integer.toString(Shell.freePort()));
        env.put("MILLRACE_CLUSTER_SLOTS", Integer.toString(slots));
        up();
    }

    /** Starts whichever of its processes do not run. */
    public void up() {
        Shell.runWith(env, "bin/flink-cluster", "up").ok();
    }

    public void killTaskManager() throws IOException {
        killTaskManager(1);
    }

    public void killTaskManager(int number) throws IOException {
        taskManager(number).destroyForcibly();
        await().until(() -> Shell.runWith(env, "bin/flink-cluster", "status")
                .out()
                .contains("taskmanager-" + number + ": stopped"));
    }

    /** The children of the TaskManagers. */
    public long pythonProcesses() throws IOException {
        return taskManager(1).children().count() + taskManager(2).children().count();
    }

    private ProcessHandle taskManager(int number) throws IOException {
        return ProcessHandle.of(Long.parseLong(
                        Files.readString(Path.of(env.get("MILLRACE_CLUSTER_DIR"), "taskmanager-" + number + ".pid"))
                                .strip()))
                .orElseThrow();
    }

    public Shell start(Object... arguments) throws IOException {
        return new Shell(env, "bin/flink-local", "run", "target/millrace-job.jar", Shell.words(arguments));
    }

    public JsonNode rest(String path) throws IOException {
        try (InputStream in = URI.create("http://127.0.0.1:" + env.get("MILLRACE_CLUSTER_PORT") + path)
                .toURL()
                .openStream()) {
            return new ObjectMapper().readTree(in);
        }
    }

    public Shell.Result flink(Object... arguments) {
        return Shell.runWith(env, "bin/flink-local", Shell.words(arguments));
    }

    /** A command of ours, through `flink run`. */
    public Shell.Result millrace(Object... arguments) {
        return flink("run", "target/millrace-job.jar", Shell.words(arguments));
    }

    @Override
    public void close() {
        Shell.runWith(env, "bin/flink-cluster", "down").ok();
    }

    /** The least value among the subtasks, as Flink's REST API has it; -1 if it has none yet. */
    public double metric(String job, String name) throws IOException {
        for (JsonNode vertex : rest("/jobs/" + job).get("vertices")) {
            String path = "/jobs/" + job + "/vertices/" + vertex.get("id").asText() + "/subtasks/metrics";
            for (JsonNode metric : rest(path)) {
                if (metric.get("id").asText().endsWith("." + name)) {
                    return rest(path + "?agg=min&get=" + metric.get("id").asText())
                            .path(0)
                            .path("min")
                            .asDouble(-1);
                }
            }
        }
        return -1;
    }

    /** Starts a long-running command, and returns its job's id. */
    public String submit(Object... arguments) {
        return flink("run", "-d", "target/millrace-job.jar", Shell.words(arguments))
                .ok()
                .err()
                .replaceAll("(?s).*JobID (\\w+).*", "$1");
    }
}
