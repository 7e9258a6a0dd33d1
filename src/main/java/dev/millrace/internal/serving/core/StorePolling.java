package dev.millrace.internal.serving.core;

import dev.millrace.internal.base.Faults;
import dev.millrace.internal.base.Threads;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;

/**
 * Looks at the store in a thread of its own, and passes on its models whenever they change.
 *
 * <p>Invariant: changes are passed on in that one thread, one at a time and in the order of the store's history. A look that is under way may
 * still pass one on after {@link #close}.
 */
final class StorePolling implements AutoCloseable {
    private final ScheduledExecutorService thread = Threads.scheduler("millrace-store-watcher");

    /** The part says what scores within the job. */
    StorePolling(
            ScoringCore<?, ?> core,
            String part,
            Consumer<String> warnings,
            MetricGroup metrics,
            Consumer<ServedModels> changed) {
        Counter refused = metrics.addGroup(ScoreMetrics.GROUP).counter("refusedVersions");
        StoreChanges changes = new StoreChanges(
                core.store(), new RecordedAdmission(core, new JobRefusals(core.store(), part, metrics)), reason -> {
                    if (!Thread.currentThread().isInterrupted()) {
                        refused.inc();
                        warnings.accept(reason);
                    }
                });
        var unused = thread.scheduleWithFixedDelay(
                () -> {
                    // An executor never again runs a task that has thrown, and tells nobody.
                    try {
                        ServedModels served = changes.look();
                        if (served != null) {
                            changed.accept(served);
                        }
                    } catch (RuntimeException | Error e) {
                        warnings.accept("a change of the store may not have been taken: " + Faults.describe(e));
                    }
                },
                0,
                core.storePoll().toMillis(),
                TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() {
        thread.shutdownNow();
    }
}
