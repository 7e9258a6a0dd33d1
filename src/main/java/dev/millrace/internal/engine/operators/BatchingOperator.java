package dev.millrace.internal.engine.operators;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.Row;
import dev.millrace.internal.base.Faults;
import dev.millrace.internal.engine.plan.Batcher;
import dev.millrace.internal.engine.plan.FusedFunction;
import dev.millrace.internal.engine.plan.RowFrame;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.jspecify.annotations.Nullable;

/**
 * An operator that feeds a fused function. Each row has a tag, which comes back with its outcome. Rows that wait for their batch are settled after a short time, and before
 * any checkpoint barrier or watermark, so they are never part of the state and never late.
 *
 * <p>While rows wait, one timer is set. Flink fires timers in the task's thread, so the batch needs no lock.
 */
public abstract class BatchingOperator<T, OUT> extends AbstractStreamOperator<OUT> {
    private static final long LONGEST_WAIT_MILLIS = 20;

    private transient @Nullable Batcher<T> batcher;
    private transient boolean timerSet;

    /** From now on, rows go to this function. Those that wait for an earlier one are settled first. */
    protected final void use(FusedFunction function) {
        settle();
        if (batcher != null) {
            batcher.close();
        }
        batcher = new Batcher<>(function, this::handle);
    }

    /** Gets each row's outcome, in order. */
    protected abstract void handle(T tag, RowFrame outcome);

    protected final void submit(Row row, T tag) {
        requireNonNull(batcher).add(row, tag);
        if (!timerSet && !batcher.isEmpty()) {
            timerSet = true;
            var clock = getProcessingTimeService();
            var unused = clock.registerTimer(clock.getCurrentProcessingTime() + LONGEST_WAIT_MILLIS, time -> {
                timerSet = false;
                settle();
            });
        }
    }

    protected final void settle() {
        if (batcher != null && !batcher.isEmpty()) {
            batcher.flush();
        }
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpoint) throws Exception {
        settle();
    }

    @Override
    public void processWatermark(Watermark mark) throws Exception {
        settle();
        super.processWatermark(mark);
    }

    @Override
    public void finish() throws Exception {
        settle();
    }

    @Override
    public void close() throws Exception {
        Faults.closeAndLog(batcher);
        super.close();
    }
}
