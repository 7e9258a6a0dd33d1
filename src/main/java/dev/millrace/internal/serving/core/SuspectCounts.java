package dev.millrace.internal.serving.core;

import dev.millrace.internal.engine.plan.SuspectValues;
import java.util.List;
import org.apache.flink.api.common.accumulators.Accumulator;

/**
 * For the client: the unseen and missing values that the live model has met, and among how many messages.
 *
 * <p>Only the task's thread writes a task's counts. Flink reads them from other threads without a lock, so the two
 * counts may be of slightly different moments. They serve only for warnings and gauges.
 */
final class SuspectCounts implements Accumulator<SuspectValues, SuspectCounts> {
    private volatile SuspectValues values = new SuspectValues();
    private long messages;

    /** Starts again with the counts of a new model, which that model goes on changing. */
    @Override
    public void add(SuspectValues ofModel) {
        values = ofModel;
        messages = 0;
    }

    void countMessage() {
        messages++;
    }

    List<String> warnings() {
        return values.warnings(messages, "message", tally -> true);
    }

    long total(SuspectValues.Kind kind) {
        return values.tallies().stream()
                .filter(tally -> tally.kind() == kind)
                .mapToLong(SuspectValues.Tally::rows)
                .sum();
    }

    @Override
    public SuspectCounts getLocalValue() {
        return this;
    }

    @Override
    public void resetLocal() {
        add(new SuspectValues());
    }

    @Override
    public void merge(Accumulator<SuspectValues, SuspectCounts> other) {
        values.merge(other.getLocalValue().values);
        messages += other.getLocalValue().messages;
    }

    @Override
    public SuspectCounts clone() {
        SuspectCounts copy = new SuspectCounts();
        copy.merge(this);
        return copy;
    }

    @Override
    public String toString() {
        return warnings().toString();
    }
}
