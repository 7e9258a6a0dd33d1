package dev.millrace.internal.serving.labels;

import dev.millrace.data.Row;
import dev.millrace.internal.serving.core.StatusLines;
import dev.millrace.internal.serving.kafka.ClockedTopics;
import dev.millrace.internal.serving.state.RunListener;
import java.time.Duration;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * The one task that a job's labels end in. It tells the client that the job has started, and when a drain is complete.
 *
 * <p>Records, watermarks, snapshots and repeated actions all run in the task's thread, so a subclass needs a lock for
 * none of them. A drain is marked as complete only after all that waited has been released and flushed. Each attempt
 * first takes that mark away.
 */
public abstract class LastOperator extends CountingOperator {
    private final long drainTime;
    private final long idleMillis;
    private transient boolean drained;
    private transient long lastRecord;

    @SuppressWarnings("NullAway.Init") // Flink opens the operator first.
    private transient StatusLines status;

    /** After a pause of {@code idle}, and of at least a second, it is flushed. */
    protected LastOperator(RunListener listener, long drainTime, Duration idle) {
        super(listener);
        idleMillis = Math.max(1000, idle.toMillis());
        this.drainTime = drainTime;
    }

    /** For the client. */
    protected abstract String status();

    /** Every message up to this time has come. */
    protected void advance(long watermark) {}

    /** Nothing has come for a while, or all of a drain has. It is called again and again. */
    protected abstract void flush();

    protected abstract void take(Row row);

    /** All of a drain has come. */
    protected void completeDrain() {}

    @Override
    public void open() throws Exception {
        status = StatusLines.of(getRuntimeContext());
        listener.run().markDrained(ClockedTopics.DRAINED, false);
        listener.started();
        listener.ready();
        lastRecord = System.currentTimeMillis();
        repeat(Duration.ofSeconds(1), () -> {
            if (System.currentTimeMillis() - lastRecord >= idleMillis) {
                flush();
            }
            status.add(status());
        });
    }

    @Override
    public final void processElement(StreamRecord<Row> record) {
        lastRecord = System.currentTimeMillis();
        take(record.getValue());
    }

    /** In the task's thread. A slow action runs less often, so that half of the time is left for the labels. */
    protected final void repeat(Duration period, Runnable action) {
        repeat(System.currentTimeMillis() + period.toMillis(), period, action);
    }

    private void repeat(long due, Duration period, Runnable action) {
        var unused = getProcessingTimeService().registerTimer(due, time -> {
            long start = System.currentTimeMillis();
            action.run();
            repeat(Math.max(due + period.toMillis(), 2 * System.currentTimeMillis() - start), period, action);
        });
    }

    @Override
    public final void processWatermark(Watermark mark) {
        boolean ends = !drained && mark.getTimestamp() >= drainTime;
        advance(ends ? Long.MAX_VALUE : mark.getTimestamp());
        if (ends) {
            drained = true;
            flush();
            completeDrain();
            listener.run().markDrained(ClockedTopics.DRAINED, true);
        }
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        super.snapshotState(context);
        status.add(status());
    }
}
