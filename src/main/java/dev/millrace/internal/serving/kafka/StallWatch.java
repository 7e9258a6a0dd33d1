package dev.millrace.internal.serving.kafka;

import dev.millrace.internal.base.Threads;
import dev.millrace.internal.io.kafka.Replication;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.serving.core.ScoreMetrics;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.RunListener;
import dev.millrace.internal.serving.state.Stalls;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;
import org.slf4j.LoggerFactory;

/**
 * Reports a task whose call to Kafka does not return. Kafka's producer retries in silence for minutes, while Flink shows the job as running.
 *
 * <p>Only the task's thread raises {@code steps}, once before each call and once after it, so the number is odd during a call. The
 * watching thread takes the same odd number at two looks to be the same call. The task therefore never reads a clock or takes a lock for a
 * message. The task's file in {@link Stalls} changes only under this object's lock, and never comes back after {@link #close}.
 */
final class StallWatch implements AutoCloseable {
    /** A change of a partition's leader takes less. */
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(1);

    private final AtomicLong steps = new AtomicLong();
    private final ScheduledExecutorService timer = Threads.scheduler("millrace-stall-watch");

    /** Its thread may wait for a broker that does not answer. */
    private final ScheduledExecutorService warnings = Threads.scheduler("millrace-stall-warning");

    private final String task;
    private final Topics topics;
    private final RunFolder run;
    private final Stalls stalls;
    private long stepsSeen;
    private long seenSince;
    private boolean closed;
    private volatile long stalledSeconds;

    /** The task's name must be unique within the job. */
    StallWatch(String task, Topics topics, RunFolder run, MetricGroup metrics) {
        this.task = task;
        this.topics = topics;
        this.run = run;
        stalls = new Stalls(run);
        metrics.addGroup(ScoreMetrics.GROUP).gauge("stalledSeconds", (Gauge<Long>) () -> stalledSeconds);
        timer.execute(() -> logFaultOf(stalls::clearAll));
        var unused = timer.scheduleWithFixedDelay(
                () -> logFaultOf(this::look), 0, BETWEEN_LOOKS.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Each call needs a {@link #leave} in a {@code finally} block. */
    void enter() {
        steps.setRelease(steps.getPlain() + 1);
    }

    void leave() {
        steps.setRelease(steps.getPlain() + 1);
    }

    private synchronized void look() throws IOException {
        long now = steps.get();
        if (closed || now % 2 == 0 || now != stepsSeen) {
            stepsSeen = now;
            seenSince = System.nanoTime();
            endStall();
            return;
        }
        Duration waited = Duration.ofNanos(System.nanoTime() - seenSince);
        if (waited.compareTo(PATIENCE) >= 0) {
            if (stalledSeconds == 0) {
                warnings.execute(this::warn);
            }
            stalledSeconds = waited.toSeconds();
            stalls.set(task, waited);
        }
    }

    private void endStall() throws IOException {
        if (stalledSeconds > 0) {
            stalls.clear(task);
            stalledSeconds = 0;
        }
    }

    private void warn() {
        String warning = Replication.stallWarning(topics);
        if (!Thread.currentThread().isInterrupted()) {
            new RunListener(run).warn(warning);
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        logFaultOf(this::endStall);
        timer.shutdownNow();
        warnings.shutdownNow();
    }

    private interface FileAction {
        void run() throws IOException;
    }

    private static void logFaultOf(FileAction action) {
        try {
            action.run();
        } catch (IOException | RuntimeException e) {
            LoggerFactory.getLogger(StallWatch.class).warn("Could not show whether the sink is stalled", e);
        }
    }
}
