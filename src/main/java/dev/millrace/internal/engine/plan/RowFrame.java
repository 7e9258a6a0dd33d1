package dev.millrace.internal.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.RowBuffer;
import org.jspecify.annotations.Nullable;

/** One row's values as it passes through a fused function, and its fate: a result, dropped, or failed. */
public final class RowFrame implements RowBuffer {
    /** The first slots are those of the input row, which is not copied. */
    private final Row input;

    private final int inputWidth;
    private final @Nullable Object[] added;

    @Nullable
    Drop droppedBy;

    /** What is wrong with the value that it was dropped for. */
    String dropReason = "";

    @Nullable
    RuntimeException cause;

    @Nullable
    MillraceException error;

    @Nullable
    Row result;

    RowFrame(Row input, int inputWidth, int width) {
        this.input = input;
        this.inputWidth = inputWidth;
        added = new Object[width - inputWidth];
    }

    @Nullable
    Object get(int slot) {
        return slot < inputWidth ? input.get(slot) : added[slot - inputWidth];
    }

    /** NaN unless the slot holds a number. */
    double number(int slot) {
        if (slot < inputWidth) {
            return input.numberAt(slot);
        }
        return added[slot - inputWidth] instanceof Number number ? number.doubleValue() : Double.NaN;
    }

    void set(int slot, @Nullable Object value) {
        added[slot - inputWidth] = value;
    }

    @Override
    public void fail(RuntimeException why) {
        cause = why;
    }

    /** The same values, with no fate yet. */
    RowFrame copy() {
        RowFrame copy = new RowFrame(input, inputWidth, inputWidth + added.length);
        System.arraycopy(added, 0, copy.added, 0, added.length);
        return copy;
    }

    boolean isAlive() {
        return droppedBy == null && cause == null;
    }

    /** Null if the row was dropped or failed. */
    public @Nullable Row result() {
        return result;
    }

    /** Null unless the row was dropped. */
    public @Nullable Drop droppedBy() {
        return droppedBy;
    }

    /** For a row that was dropped, a sentence that says so. */
    public String describeDrop() {
        return requireNonNull(droppedBy).step() + " dropped the row" + (dropReason.isEmpty() ? "" : ": " + dropReason);
    }

    /** Why the row failed, with the name of the step. */
    public @Nullable MillraceException error() {
        return error;
    }

    /** The result, or null if the row was dropped. Throws if it failed. */
    public @Nullable Row resultOrThrow() {
        if (error != null) {
            throw error;
        }
        return result;
    }
}
