package dev.millrace.internal.serving.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Longs;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.base.Threads;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.flink.core.fs.Path;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Shows that a run's job is alive, on any file system, by rewriting a file every few seconds. The client does so until
 * the job has started, and the JobManager from then on.
 *
 * <p>The timer's thread writes under this object's lock, and only while {@code closed} is false. So nothing is written
 * once {@link #close} has returned, and the file that {@link #end} deletes stays away. A watcher looks for a change in
 * the file, and compares the clocks of two machines only to pass over a file that is minutes old.
 */
public final class Heartbeat implements AutoCloseable {
    private static final Duration INTERVAL = Duration.ofSeconds(4);

    /** A job whose file has not changed for this long is taken to be dead. */
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(15);

    /** A file this old needs no watching, even if the clocks of two machines differ somewhat. */
    private static final Duration STALE = Duration.ofMinutes(2);

    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(250);

    private final RunFolder run;
    private final ScheduledExecutorService timer = Threads.scheduler("millrace-heartbeat");
    private boolean closed;

    /** Tells {@code superseded} when a later run has begun. */
    public Heartbeat(RunFolder run, Consumer<RuntimeException> superseded) {
        this.run = run;
        var unused =
                timer.scheduleWithFixedDelay(() -> beat(superseded), 0, INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
    }

    private synchronized void beat(Consumer<RuntimeException> superseded) {
        try {
            if (!closed) {
                run.requireNewest();
                Storage.write(
                        file(run), Long.toString(System.currentTimeMillis()).getBytes(UTF_8));
            }
        } catch (SuppressRestartsException e) {
            superseded.accept(e);
        } catch (IOException | RuntimeException e) {
            LoggerFactory.getLogger(Heartbeat.class).warn("Could not write the heartbeat", e);
        }
    }

    /** Stops, and leaves the file for another to keep up. */
    @Override
    public synchronized void close() {
        closed = true;
        timer.shutdownNow();
    }

    /** Stops, and shows that the job has ended, so that the next start need not wait. */
    public void end() throws IOException {
        close();
        Storage.delete(file(run));
    }

    /** Watches the file until it changes, goes, or has been silent for long enough. */
    static boolean isAlive(RunFolder run, Runnable beforeWaiting) throws IOException, InterruptedException {
        String first = read(run);
        Long written = first == null ? null : Longs.tryParse(first);
        if (first == null || (written != null && System.currentTimeMillis() - written > STALE.toMillis())) {
            return false;
        }
        beforeWaiting.run();
        Instant deadline = Instant.now().plus(LONGEST_SILENCE);
        String now = first;
        while (first.equals(now) && Instant.now().isBefore(deadline)) {
            TimeUnit.MILLISECONDS.sleep(BETWEEN_LOOKS.toMillis());
            now = read(run);
        }
        return now != null && !now.equals(first);
    }

    private static @Nullable String read(RunFolder run) throws IOException {
        try {
            return new String(Storage.read(file(run)), UTF_8);
        } catch (FileNotFoundException e) {
            return null;
        }
    }

    private static Path file(RunFolder run) {
        return new Path(run.folder(), "alive");
    }
}
