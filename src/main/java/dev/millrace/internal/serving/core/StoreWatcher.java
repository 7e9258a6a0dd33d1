package dev.millrace.internal.serving.core;

import dev.millrace.data.Row;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichFlatMapFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * Passes on the models that the store names whenever they change. It looks in a thread of its own, since a slow store
 * or model would otherwise hold back checkpoints, and with them the predictions.
 *
 * <p>The two threads share only {@code newest}. The polling thread sets it, and the task's thread takes it at each
 * tick. So the newest models always go out, and models that were replaced between two ticks never do.
 */
final class StoreWatcher extends RichFlatMapFunction<Long, Row> {
    private final ScoringCore<?, ?> core;
    private final ScoringCore.Listener listener;
    private final AtomicReference<@Nullable Row> newest = new AtomicReference<>();
    private transient @Nullable StorePolling polling;

    StoreWatcher(ScoringCore<?, ?> core, ScoringCore.Listener listener) {
        this.core = core;
        this.listener = listener;
    }

    @Override
    public void open(OpenContext context) throws IOException {
        // All tasks are deployed together, so this one speaks for the job.
        listener.started();
        polling = new StorePolling(
                core,
                listener.part(),
                listener::warn,
                getRuntimeContext().getMetricGroup(),
                served -> newest.set(served.toRow()));
    }

    @Override
    public void flatMap(Long tick, Collector<Row> out) {
        Row served = newest.getAndSet(null);
        if (served != null) {
            out.collect(served);
        }
    }

    @Override
    public void close() {
        if (polling != null) {
            polling.close();
        }
    }
}
