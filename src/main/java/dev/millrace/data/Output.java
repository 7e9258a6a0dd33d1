package dev.millrace.data;

import org.jspecify.annotations.Nullable;

/** A stage's handle on a column that it writes. A column that is not set is null. */
public interface Output<T> {
    /** Writes the column's value in a row. The value is not copied, so do not change it afterwards. */
    void set(RowBuffer row, @Nullable T value);

    /**
     * Returns false if nothing reads the column, so that a costly value may be left unset. Ask at each row, because the
     * answer is not yet known while the stage is being bound.
     */
    default boolean isRead() {
        return true;
    }
}
