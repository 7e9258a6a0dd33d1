package dev.millrace.internal.serving;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.engine.operators.SlotTimeout;
import dev.millrace.internal.serving.core.RunTotals;
import dev.millrace.internal.serving.state.Heartbeat;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.StateFolder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.RecoveryClaimMode;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.environment.LocalStreamEnvironment;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** Submits a long-running job from where it left off, and follows it. */
public final class JobRunner {
    private final String stateFolder;
    private final KafkaJob job;

    JobRunner(KafkaJob job) {
        this.stateFolder = job.settings().stateFolder();
        this.job = job;
    }

    /** Gives what says when to stop the job. It is told whether the job would end with the client's process or by itself. */
    public interface Stops {
        Future<?> of(boolean endsAnyway);
    }

    /** Returns null if the client does not stay until the job ends. */
    @Nullable
    RunTotals run(StreamExecutionEnvironment env, Reporter reporter, Stops stops)
            throws IOException, InterruptedException {
        try (StateFolder state = openState()) {
            Optional<JobClient> recovered = RecoveredJob.find(env.getConfiguration(), job.name());
            return recovered.isPresent()
                    ? adopt(recovered.get(), state, env.getConfiguration(), reporter)
                    : start(state, env, reporter, stops);
        }
    }

    /**
     * After a failover in application mode, Flink runs the program again beside the job that it has recovered. An error
     * from here would end the cluster, so this asks nothing of Kafka, the registry or the store.
     */
    private @Nullable RunTotals adopt(JobClient recovered, StateFolder state, ReadableConfig cluster, Reporter reporter)
            throws IOException, InterruptedException {
        RunFolder run = state.lastRun()
                .orElseThrow(() -> new MillraceException(
                        "Flink has recovered the job " + recovered.getJobID() + ", but " + stateFolder
                                + " holds no run. Every JobManager needs the same --state, on a shared file system."));
        try (RunningJob running = new RunningJob(recovered, cluster, run, job, reporter)) {
            reporter.note("going on with the job that Flink has recovered, in " + Storage.show(run.folder()));
            return state.lastDrain() != null || cluster.get(DeploymentOptions.ATTACHED)
                    ? running.follow(state.lastDrain(), new CompletableFuture<>())
                    : null;
        }
    }

    /** Returns null if the client does not stay until the job ends. */
    private @Nullable RunTotals start(StateFolder state, StreamExecutionEnvironment env, Reporter reporter, Stops stops)
            throws IOException, InterruptedException {
        job.settings().codecs().pingRegistry();
        boolean embedded = env instanceof LocalStreamEnvironment;
        state.requireUnused(reporter);
        boolean restoreGiven = env.getConfiguration()
                .getOptional(StateRecoveryOptions.SAVEPOINT_PATH)
                .isPresent();
        Path snapshot = restoreGiven ? null : state.resumeFrom().orElse(null);
        boolean resuming = restoreGiven || snapshot != null;
        if (!resuming) {
            job.checkFirstStart();
            state.lastRun()
                    .ifPresent(last -> reporter.warn("no earlier run left a snapshot in " + stateFolder
                            + ", so the job goes on from its consumer group's offsets"));
        }
        KafkaJob.Prepared prepared = job.prepare(state.id(), resuming, reporter);
        boolean drain = prepared.drainMarks() != null;
        RunFolder run = state.begin(
                new StateFolder.Start(prepared.topicIds(), snapshot, embedded, prepared.drainMarks()), reporter);
        env.configure(settings(env.getConfiguration(), run, snapshot));
        prepared.graph().accept(env, run);
        Future<?> stop = stops.of(embedded || drain);
        Duration patience = SlotTimeout.of(env.getConfiguration());
        try (RunningJob running = submit(env, run, reporter)) {
            reporter.note(
                    prepared.description() + (snapshot == null ? "" : ", resuming from " + Storage.show(snapshot)));
            if (embedded || drain || env.getConfiguration().get(DeploymentOptions.ATTACHED)) {
                return running.follow(prepared.drainMarks(), stop);
            }
            running.awaitReady(patience);
            return null;
        }
    }

    /** Returns once the job's tasks have started. Until then, the client shows that the state is in use. */
    private RunningJob submit(StreamExecutionEnvironment env, RunFolder run, Reporter reporter)
            throws IOException, InterruptedException {
        Heartbeat heartbeat = new Heartbeat(run, superseded -> {});
        RunningJob running = null;
        try (heartbeat) {
            running = RunningJob.submit(env, run, job, reporter);
            running.awaitSlots(env.getParallelism(), SlotTimeout.of(env.getConfiguration()));
            return running;
        } catch (IOException | InterruptedException | RuntimeException e) {
            if (running != null) {
                running.close();
            }
            heartbeat.end();
            throw e;
        }
    }

    private StateFolder openState() {
        try {
            return new StateFolder(stateFolder, job.owner());
        } catch (IOException e) {
            throw new MillraceException(stateFolder + ": cannot be used as the state folder: " + e, e);
        }
    }

    private Configuration settings(ReadableConfig given, RunFolder run, @Nullable Path snapshot) {
        Configuration settings = job.usualSettings();
        if (given.getOptional(CheckpointingOptions.CHECKPOINTING_INTERVAL).isPresent()) {
            settings.removeConfig(CheckpointingOptions.MIN_PAUSE_BETWEEN_CHECKPOINTS);
        }
        for (ConfigOption<Duration> option : List.of(
                CheckpointingOptions.CHECKPOINTING_INTERVAL,
                CheckpointingOptions.MIN_PAUSE_BETWEEN_CHECKPOINTS,
                ExecutionOptions.BUFFER_TIMEOUT)) {
            given.getOptional(option).ifPresent(value -> settings.set(option, value));
        }
        settings.set(ExecutionOptions.RUNTIME_MODE, RuntimeExecutionMode.STREAMING);
        settings.set(CheckpointingOptions.CHECKPOINT_STORAGE, "filesystem");
        settings.set(
                CheckpointingOptions.CHECKPOINTS_DIRECTORY, run.checkpoints().toString());
        settings.set(CheckpointingOptions.SAVEPOINT_DIRECTORY, run.savepoints().toString());
        settings.set(
                CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
                ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
        if (snapshot != null) {
            settings.set(StateRecoveryOptions.SAVEPOINT_PATH, snapshot.toString());
            // Flink then deletes it once a newer one exists, so that no later start can go back to it.
            settings.set(StateRecoveryOptions.RESTORE_MODE, RecoveryClaimMode.CLAIM);
        }
        return settings;
    }
}
