package dev.millrace.internal.engine.plan;

import dev.millrace.data.BatchFunction;
import dev.millrace.internal.base.RowFaults;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows that make a batch function throw. After a batch has thrown, its rows are tried one at a time. A row is
 * blamed unless the function itself is broken, which shows when it also throws on a row that it has handled before.
 */
public final class IsolatedBatches {
    /** A function that has thrown on this many rows and handled none is taken to be broken. */
    private static final int MOST_FAILURES_BEFORE_A_SUCCESS = 10;

    /** A batch function that finds its bad rows itself, so that whatever it throws is no row's fault. */
    public interface SelfIsolating extends BatchFunction {}

    private final BatchFunction function;
    private @Nullable RowFrame lastGood;
    private int failures;

    IsolatedBatches(BatchFunction function) {
        this.function = function;
    }

    void apply(List<RowFrame> frames) {
        if (function instanceof SelfIsolating) {
            function.applyAll(frames);
            return;
        }
        RuntimeException fault = attempt(frames);
        if (fault == null) {
            return;
        }
        if (lastGood != null && attempt(List.of(lastGood.copy())) != null) {
            throw fault;
        }
        for (RowFrame frame : frames) {
            RuntimeException own = fault;
            if (frames.size() > 1) {
                own = frame.isAlive() ? attempt(List.of(frame)) : null;
            }
            if (own != null) {
                frame.fail(own);
                failures++;
            }
        }
        if (lastGood == null && failures >= MOST_FAILURES_BEFORE_A_SUCCESS) {
            throw fault;
        }
    }

    /** Null if the function returned. */
    private @Nullable RuntimeException attempt(List<RowFrame> frames) {
        RowFrame first = frames.get(0).copy();
        try {
            function.applyAll(frames);
        } catch (Throwable thrown) {
            return RowFaults.blame(thrown);
        }
        lastGood = first;
        return null;
    }
}
