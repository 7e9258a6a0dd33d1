package dev.millrace.internal.serving.core;

import org.apache.flink.api.common.accumulators.Accumulator;
import org.apache.flink.api.common.functions.RuntimeContext;

/**
 * Lines that one task keeps up to date for the client's status.
 *
 * <p>The task's thread replaces the text whole, in a volatile field. So Flink's thread, which reads it, never sees a
 * mix of two statuses.
 */
public final class StatusLines implements Accumulator<String, String> {
    static final String NAME = "status";

    private volatile String text = "";

    /** Only one task of a job may call this. */
    public static StatusLines of(RuntimeContext runtime) {
        StatusLines lines = new StatusLines();
        runtime.addAccumulator(NAME, lines);
        return lines;
    }

    /** Replaces the lines. */
    @Override
    public void add(String lines) {
        text = lines;
    }

    @Override
    public String getLocalValue() {
        return text;
    }

    @Override
    public void resetLocal() {
        text = "";
    }

    @Override
    public void merge(Accumulator<String, String> other) {
        add(getLocalValue() + other.getLocalValue());
    }

    @Override
    public StatusLines clone() {
        StatusLines copy = new StatusLines();
        copy.merge(this);
        return copy;
    }
}
