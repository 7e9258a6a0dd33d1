package dev.millrace.internal.serving.core;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.millrace.internal.base.Faults;
import dev.millrace.internal.base.Threads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.apache.flink.util.TimeUtils;
import org.jspecify.annotations.Nullable;

/**
 * Runs a canary or a shadow in a thread of its own, so that it cannot stop live scoring. If it throws, or takes too long
 * over a batch, it is paused, and its messages are handed back. After the pause it gets one message that nobody waits
 * for, and it is back once it has answered that.
 *
 * <p>The listener hears of each message once, and in order, unless the runner is closed first. Only the trial's thread touches
 * the model, and it hands results back through a future. The listener and all other fields belong to the operator's thread.
 * Only a gauge calls {@link #isPaused} from another thread, and may get an old answer.
 *
 * @param <M> a message
 * @param <R> its result
 */
final class CandidateRunner<M, R> implements AutoCloseable {
    private static final int LARGEST_BATCH = 1024;

    /** The pause starts at half the timeout, and doubles with each failure up to this. */
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(10);

    /** Used by the trial's thread alone. */
    interface Model<M, R> {
        List<R> score(List<M> messages);

        void close();
    }

    /** Hears of each message once, and in order. */
    interface Listener<M, R> {
        void answered(M message, R result);

        void missed(M message);

        void paused(String reason);
    }

    private record Batch<M, R>(List<M> messages, Future<List<R>> results, long deadline) {}

    private final ExecutorService thread = Threads.scheduler("millrace-trial");
    private final Supplier<Model<M, R>> loader;
    private final Listener<M, R> listener;
    private final Executor operatorThread;
    private final Duration timeout;
    private List<M> waiting = new ArrayList<>();
    private @Nullable Batch<M, R> running;
    private boolean warm;
    private boolean paused;
    private long pauseNanos;
    private long pausedUntil;

    /** Of the trial's thread. */
    private @Nullable Model<M, R> model;

    CandidateRunner(Supplier<Model<M, R>> loader, Listener<M, R> listener, Executor operatorThread, Duration timeout) {
        this.loader = loader;
        this.listener = listener;
        this.operatorThread = operatorThread;
        this.timeout = timeout;
        pauseNanos = timeout.toNanos() / 2;
    }

    void offer(M message) throws InterruptedException {
        advance(false);
        if (paused) {
            listener.missed(message);
            if (running == null && System.nanoTime() - pausedUntil >= 0) {
                start(List.of(message));
            }
        } else {
            waiting.add(message);
            advance(waiting.size() >= LARGEST_BATCH);
        }
    }

    /** Returns once every message has been answered or handed back. */
    void settle() throws InterruptedException {
        while (!paused && running != null) {
            advance(true);
        }
    }

    boolean isPaused() {
        return paused;
    }

    /** Takes the results of the running batch if they are there or overdue, and starts the next. */
    private void advance(boolean wait) throws InterruptedException {
        Batch<M, R> batch = running;
        if (batch != null
                && (batch.results().isDone() || (!paused && (wait || System.nanoTime() - batch.deadline() >= 0)))) {
            running = null;
            finish(batch);
        }
        if (running == null && !waiting.isEmpty()) {
            start(waiting);
            waiting = new ArrayList<>();
        }
    }

    private void finish(Batch<M, R> batch) throws InterruptedException {
        List<R> results;
        try {
            results = batch.results().get(batch.deadline() - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (TimeoutException e) {
            batch.results().cancel(true);
            pause(
                    batch,
                    "it gave no answer within the \"trial-timeout\" of " + TimeUtils.formatWithHighestUnit(timeout));
            return;
        } catch (ExecutionException e) {
            pause(batch, Faults.describe(requireNonNull(e.getCause())));
            return;
        } catch (InterruptedException e) {
            batch.results().cancel(true);
            throw e;
        }
        warm = true;
        for (int i = 0; i < results.size() && !paused; i++) {
            listener.answered(batch.messages().get(i), results.get(i));
        }
        paused = false;
    }

    private void pause(Batch<M, R> batch, String reason) {
        if (!paused) {
            paused = true;
            listener.paused(reason);
            batch.messages().forEach(listener::missed);
            waiting.forEach(listener::missed);
            waiting.clear();
        }
        pausedUntil = System.nanoTime() + pauseNanos;
        pauseNanos = Math.min(2 * pauseNanos, LONGEST_PAUSE.toNanos());
    }

    private void start(List<M> messages) {
        FutureTask<List<R>> results = new FutureTask<>(() -> score(messages));
        // The first batch also loads the model, and may start Python.
        running = new Batch<>(messages, results, System.nanoTime() + timeout.toNanos() * (warm ? 1 : 2));
        thread.execute(() -> {
            results.run();
            operatorThread.execute(this::collect);
        });
    }

    private void collect() {
        try {
            if (!thread.isShutdown()) {
                advance(false);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private List<R> score(List<M> messages) {
        try {
            if (model == null) {
                model = loader.get();
            }
            return model.score(messages);
        } catch (RuntimeException | Error e) {
            unload();
            throw e;
        }
    }

    private void unload() {
        Model<M, R> loaded = model;
        model = null;
        if (loaded != null) {
            loaded.close();
        }
    }

    /** Drops what has not been settled. A model that hangs and ignores interrupts keeps its thread. */
    @Override
    public void close() {
        if (running != null) {
            running.results().cancel(true);
        }
        thread.execute(this::unload);
        thread.shutdown();
        var unused = Uninterruptibles.awaitTerminationUninterruptibly(thread, Duration.ofSeconds(1));
    }
}
