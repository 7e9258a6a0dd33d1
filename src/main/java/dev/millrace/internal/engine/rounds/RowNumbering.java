package dev.millrace.internal.engine.rounds;

import dev.millrace.internal.engine.plan.RowIds;
import java.io.Serializable;
import java.util.Map;
import java.util.SortedMap;

/**
 * Gives rows their number in the whole input, without a pass to count them. A reader can count only within a split, so it
 * stores a mark of the split and that count. Once all have read, the workers learn where each split begins.
 *
 * @param firstRows for each split, how many rows lie before it
 */
record RowNumbering(long[] firstRows) implements Serializable {
    /** With up to 2^22 splits, a mark is never NaN, whose bits a column need not keep. */
    private static final int COUNT_BITS = 40;

    static double mark(int split, long rowsBefore) {
        return Double.longBitsToDouble(((long) split << COUNT_BITS) | rowsBefore);
    }

    static RowNumbering of(SortedMap<Integer, Long> rowsBySplit) {
        long[] firstRows = new long[rowsBySplit.lastKey() + 1];
        long rows = 0;
        for (Map.Entry<Integer, Long> split : rowsBySplit.entrySet()) {
            firstRows[split.getKey()] = rows;
            rows += split.getValue();
        }
        return new RowNumbering(firstRows);
    }

    double idOf(double mark) {
        long bits = Double.doubleToRawLongBits(mark);
        return RowIds.of(firstRows[(int) (bits >>> COUNT_BITS)] + (bits & ((1L << COUNT_BITS) - 1)));
    }
}
