package dev.millrace.support;

import static org.awaitility.Awaitility.await;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.pipeline.DataFrame;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.ResourceManagerOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.test.util.MiniClusterPipelineExecutorServiceLoader;

/** One Flink MiniCluster for all tests in a JVM. Generic types are off, so any fallback to Kryo fails its test. */
public final class Flink {
    public static final int SLOTS = 4;

    private static final MiniCluster CLUSTER = start(SLOTS);

    private Flink() {}

    public static StreamExecutionEnvironment env() {
        return env(2);
    }

    public static StreamExecutionEnvironment env(int parallelism) {
        return env(parallelism, Map.of());
    }

    public static StreamExecutionEnvironment env(int parallelism, Map<String, String> settings) {
        replaceLostTaskManager();
        return env(CLUSTER, parallelism, settings);
    }

    /** Flink's own sink behind executeAndCollect may end the TaskManager in a test of a job that fails at once (FLINK-39330). */
    private static synchronized void replaceLostTaskManager() {
        try {
            if (CLUSTER.getResourceOverview().get().getNumberTaskManagers() == 0) {
                CLUSTER.startTaskManager();
                awaitTaskManager(CLUSTER);
            }
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    private static void awaitTaskManager(MiniCluster cluster) {
        await().pollInSameThread()
                .atMost(Duration.ofMinutes(1))
                .until(() -> cluster.getResourceOverview().get().getNumberTaskManagers() > 0);
    }

    public static StreamExecutionEnvironment env(MiniCluster cluster, int parallelism, Map<String, String> settings) {
        Configuration config = MiniClusterPipelineExecutorServiceLoader.updateConfigurationForMiniCluster(
                Configuration.fromMap(settings), List.of(), List.of());
        config.set(PipelineOptions.GENERIC_TYPES, false);
        config.set(CoreOptions.DEFAULT_PARALLELISM, parallelism);
        if (!config.contains(RestartStrategyOptions.RESTART_STRATEGY)) {
            config.set(RestartStrategyOptions.RESTART_STRATEGY, "none");
        }
        return new StreamExecutionEnvironment(new MiniClusterPipelineExecutorServiceLoader(cluster), config, null);
    }

    public static DataFrame frame(String ddl, Row... rows) {
        return DataFrame.of(env(), Schema.parse(ddl), rows);
    }

    /** The values of one column, in order. */
    public static List<Object> column(DataFrame frame, String name) {
        return frame.select(name).collect().stream().map(row -> row.get(0)).toList();
    }

    public static int jobsSoFar() throws Exception {
        return CLUSTER.listJobs().get().size();
    }

    public static MiniCluster start(int slots) {
        Configuration config = new Configuration();
        config.set(RestOptions.BIND_ADDRESS, "127.0.0.1");
        config.set(JobManagerOptions.BIND_HOST, "127.0.0.1");
        config.set(TaskManagerOptions.BIND_HOST, "127.0.0.1");
        config.set(TaskManagerOptions.HOST, "127.0.0.1");
        config.set(RestOptions.BIND_PORT, "0");
        // After this time, a job would fail rather than wait for the slots that the job before it is giving back.
        config.set(ResourceManagerOptions.STANDALONE_CLUSTER_STARTUP_PERIOD_TIME, Duration.ofDays(1));
        MiniCluster cluster = new MiniCluster(new MiniClusterConfiguration.Builder()
                .setConfiguration(config)
                .setNumSlotsPerTaskManager(slots)
                .build());
        try {
            cluster.start();
            awaitTaskManager(cluster);
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
        return cluster;
    }
}
