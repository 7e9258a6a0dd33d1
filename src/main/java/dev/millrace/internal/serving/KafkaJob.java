package dev.millrace.internal.serving;

import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.serving.core.RunTotals;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.StateFolder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** What differs between the long-running jobs that a {@link JobRunner} starts and follows. */
public interface KafkaJob {
    /**
     * A job that has been checked, and can be submitted.
     *
     * @param topicIds what tells the input topics from later ones of the same names
     * @param drainMarks those that the tasks set at the end of a drain; null to go on for ever
     */
    record Prepared(
            String description,
            String topicIds,
            @Nullable Set<Integer> drainMarks,
            BiConsumer<StreamExecutionEnvironment, RunFolder> graph) {}

    StateFolder.Owner owner();

    KafkaSettings settings();

    /** Submits the job from where it left off, and follows it. Returns null if the client does not stay until the job ends. */
    default @Nullable RunTotals run(StreamExecutionEnvironment env, Reporter reporter, JobRunner.Stops stops)
            throws IOException, InterruptedException {
        return new JobRunner(this).run(env, reporter, stops);
    }

    /** Flink finds a job by this after a failover, so it must never change. */
    default String name() {
        return "Millrace " + owner().command() + " " + owner().topics().in();
    }

    /** Fails if the job cannot start without a snapshot. */
    default void checkFirstStart() {}

    /** Checks what can be checked. The id is that of the state folder. */
    Prepared prepare(String id, boolean resuming, Reporter reporter);

    /** A line of counts, and then any warnings. */
    List<String> describe(RunTotals totals, String prefix);

    /**
     * Flink settings that hold unless the user gives others. These suit a job whose results do not wait for a checkpoint, and
     * whose state may be large.
     */
    default Configuration usualSettings() {
        return new Configuration()
                .set(CheckpointingOptions.CHECKPOINTING_INTERVAL, Duration.ofSeconds(10))
                .set(CheckpointingOptions.MIN_PAUSE_BETWEEN_CHECKPOINTS, Duration.ofSeconds(9))
                .set(ExecutionOptions.BUFFER_TIMEOUT, Duration.ofMillis(50));
    }

    /** Whether the end of a drain is the end of time, which closes open groups. */
    default boolean drainEndsTime() {
        return false;
    }
}
