package dev.millrace.internal.serving;

import dev.millrace.EngineException;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Threads;
import dev.millrace.internal.engine.operators.Failures;
import dev.millrace.internal.engine.operators.SlotTimeout;
import dev.millrace.internal.io.kafka.Broker;
import dev.millrace.internal.io.kafka.Replication;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.serving.core.RunTotals;
import dev.millrace.internal.serving.core.ScoreMetrics;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.RunListener;
import dev.millrace.internal.serving.state.Stalls;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The client's hold on a submitted long-running job.
 *
 * <p>Only the caller's thread stops or cancels the job. Two threads of its own report warnings and the status. Each
 * notice is reported once, under this object's lock, by whichever thread finds it first.
 */
final class RunningJob implements AutoCloseable {
    private static final long POLL_MILLIS = 50;
    private static final int STOP_ATTEMPTS = 5;

    /** A drain is meant to end, so it gives up after this many restarts that waiting will not mend. */
    private static final int MOST_REFUSALS = 2;

    /** Tasks send their counts with their heartbeats, every 10 s by default. */
    private static final Duration FIRST_STATUS = Duration.ofSeconds(12);

    private static final Duration LONGEST_CANCELLATION = Duration.ofSeconds(30);
    private static final Duration BETWEEN_STATUSES = Duration.ofSeconds(30);
    private static final Duration BETWEEN_WARNINGS = Duration.ofSeconds(2);

    private final JobClient job;
    private final CompletableFuture<JobExecutionResult> result;
    private final RunFolder run;
    private final KafkaJob kind;
    private final Topics topics;
    private final Reporter reporter;
    private final Restarts restarts;
    private final Set<String> noticesRead = new HashSet<>();

    /** Only the thread of the warnings uses it. */
    private boolean stalled;

    /** Its threads may wait for a JobManager or a broker that does not answer. */
    private final ScheduledExecutorService warnings = Threads.scheduler("millrace-warnings");

    private final ScheduledExecutorService statuses = Threads.scheduler("millrace-status");

    static RunningJob submit(StreamExecutionEnvironment env, RunFolder run, KafkaJob kind, Reporter reporter) {
        JobClient job;
        try {
            job = env.executeAsync(kind.name());
        } catch (Exception e) {
            throw explain(e);
        }
        return new RunningJob(job, env.getConfiguration(), run, kind, reporter);
    }

    RunningJob(JobClient job, ReadableConfig cluster, RunFolder run, KafkaJob kind, Reporter reporter) {
        this.job = job;
        this.kind = kind;
        this.run = run;
        this.reporter = reporter;
        topics = kind.owner().topics();
        result = job.getJobExecutionResult();
        restarts = new Restarts(job, cluster, topics.settings(), reporter);
        repeat(warnings, BETWEEN_WARNINGS, BETWEEN_WARNINGS, this::reportWarnings);
    }

    /** Waits until the tasks have slots, and cancels the job if they get none. */
    void awaitSlots(int slots, Duration patience) throws IOException, InterruptedException {
        Instant deadline = Instant.now().plus(patience);
        while (!run.has(RunFolder.Mark.STARTED) && !endsWithin(POLL_MILLIS)) {
            if (restarts.refusals() > 0) {
                throw cancel("the job could not start");
            } else if (Instant.now().isAfter(deadline)) {
                cancelAndWait();
                throw new EngineException(
                        restarts.lastCause()
                                .map(cause -> "the job could not start, and was cancelled: " + cause)
                                .orElse(SlotTimeout.expired(slots, patience).getMessage()
                                        + " If slots are free, check that the TaskManagers share the --state folder."),
                        null);
            }
        }
    }

    /** For a client that is about to leave: cancels the job if Kafka refuses it before it is ready to score. */
    void awaitReady(Duration patience) throws IOException, InterruptedException {
        Instant deadline = Instant.now().plus(patience);
        while (!run.has(RunFolder.Mark.READY) && Instant.now().isBefore(deadline) && !endsWithin(POLL_MILLIS)) {
            if (restarts.refusals() > 0) {
                throw cancel("the job could not start");
            }
        }
        reportNotices();
    }

    /**
     * Waits until the job ends, and stops it with a savepoint when it has drained or is asked to.
     *
     * @param partitions those to drain, or null
     */
    RunTotals follow(@Nullable Set<Integer> partitions, Future<?> stop) throws IOException, InterruptedException {
        repeat(statuses, FIRST_STATUS, BETWEEN_STATUSES, this::reportStatus);
        try {
            for (int failedStops = 0; !endsWithin(POLL_MILLIS); ) {
                if (partitions != null && restarts.refusals() >= MOST_REFUSALS) {
                    throw cancel("the job cannot go on");
                }
                boolean drained = partitions != null && run.hasDrained(partitions);
                if ((stop.isDone() || drained) && !stop(drained && kind.drainEndsTime())) {
                    if (++failedStops == STOP_ATTEMPTS) {
                        throw cancel("the job could not take a savepoint");
                    }
                    // It may be starting or restarting.
                    endsWithin(1000L * failedStops);
                }
            }
        } finally {
            reportNotices();
        }
        RunTotals totals = new RunTotals(result.join().getAllAccumulatorResults());
        kind.describe(totals, "").forEach(reporter::note);
        if (partitions != null && !run.hasDrained(partitions)) {
            throw new EngineException("the job stopped before the end of the topic. Run it again to go on.", null);
        }
        return totals;
    }

    @Override
    public void close() {
        warnings.shutdownNow();
        statuses.shutdownNow();
    }

    private EngineException cancel(String what) throws InterruptedException {
        restarts.reportNew();
        cancelAndWait();
        return new EngineException(
                what + ", and was cancelled. The next start resumes from its last checkpoint. "
                        + restarts.lastCause()
                                .map(cause -> "Its last fault: " + cause)
                                .orElseGet(() -> Broker.trouble(topics)),
                null);
    }

    /** Flink confirms a cancellation at once, while the tasks may still write to the state folder. */
    private void cancelAndWait() {
        job.cancel().join();
        result.handle((ended, fault) -> true)
                .completeOnTimeout(false, LONGEST_CANCELLATION.toSeconds(), TimeUnit.SECONDS)
                .join();
    }

    private interface Report {
        void run() throws IOException, InterruptedException;
    }

    private static void repeat(ScheduledExecutorService thread, Duration first, Duration between, Report report) {
        Runnable guarded = () -> {
            try {
                report.run();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            } catch (IOException | RuntimeException e) {
                LoggerFactory.getLogger(RunningJob.class).warn("Could not report on the job", e);
            }
        };
        var unused =
                thread.scheduleWithFixedDelay(guarded, first.toMillis(), between.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void reportWarnings() throws IOException, InterruptedException {
        restarts.reportNew();
        reportNotices();
        boolean stalledBefore = stalled;
        stalled = !new Stalls(run).longest().isZero();
        if (stalled && !stalledBefore) {
            reportCounts();
        }
    }

    private synchronized void reportNotices() throws IOException {
        new RunListener(run)
                .unread(noticesRead)
                .forEach(text -> reporter.warn(topics.settings().strikeFrom(text)));
    }

    private void reportStatus() throws IOException {
        // Kafka's clients retry in silence, so the job would look healthy.
        String trouble = reportCounts() ? Replication.stallWarning(topics) : Broker.trouble(topics);
        if (!trouble.isEmpty() && !Thread.currentThread().isInterrupted()) {
            reporter.warn(trouble);
        }
    }

    /** Prints the status line, and returns whether the job is stalled. */
    private boolean reportCounts() throws IOException {
        Map<String, Object> totals = job.getAccumulators().join();
        JobStatus flink = job.getJobStatus().join();
        Duration stall = flink == JobStatus.RUNNING ? new Stalls(run).longest() : Duration.ZERO;
        String status = stall.isZero()
                ? flink.name().toLowerCase(Locale.ROOT)
                : "stalled on its sink for " + stall.toSeconds() + " s";
        kind.describe(
                        new RunTotals(totals),
                        status
                                + (totals.get(ScoreMetrics.VERSION) instanceof Integer version && version > 0
                                        ? ", version " + version
                                        : "")
                                + ": ")
                .forEach(reporter::note);
        return !stall.isZero();
    }

    private boolean stop(boolean endOfTime) throws InterruptedException {
        try {
            job.stopWithSavepoint(endOfTime, run.savepoints().toString(), SavepointFormatType.CANONICAL)
                    .get();
        } catch (ExecutionException | IllegalStateException e) {
            LoggerFactory.getLogger(RunningJob.class).warn("Could not stop with a savepoint", e);
            return false;
        }
        return endsWithin(Long.MAX_VALUE);
    }

    private boolean endsWithin(long millis) throws InterruptedException {
        try {
            result.get(millis, TimeUnit.MILLISECONDS);
            return true;
        } catch (TimeoutException e) {
            return false;
        } catch (ExecutionException e) {
            throw explain(e);
        }
    }

    private static RuntimeException explain(Exception e) {
        return Failures.explain(e, RunningJob.class.getClassLoader());
    }
}
