package dev.millrace.data;

import java.util.List;

/**
 * A {@link RowFunction} that is cheaper per row when it gets several rows at once. A batch may be smaller than
 * {@link #batchSize}: the rows that are waiting are handed over after a short time, at each checkpoint, and at the end
 * of the input.
 */
public interface BatchFunction extends RowFunction {
    /** Returns the most rows that a batch should have. */
    int batchSize();

    /**
     * Sets the outputs of all rows, and marks each bad row with {@link RowBuffer#fail}.
     *
     * <p>If this method throws, the rows come again one at a time, and each row that throws again fails. The whole job
     * fails instead if the function also throws on a row that it has handled before, or has thrown on ten rows and
     * handled none.
     */
    void applyAll(List<? extends RowBuffer> rows);

    @Override
    default void apply(RowBuffer row) {
        applyAll(List.of(row));
    }
}
