package dev.millrace.internal.base;

import java.util.Collection;
import java.util.LongSummaryStatistics;

/** When a figure about classes rests on too few rows. The rows outside the most frequent class decide that, however many others there are. */
public final class FewRows {
    /** With this many, a share such as the recall still has a standard error of up to 0.16. */
    public static final int ENOUGH = 10;

    private FewRows() {}

    /** From the rows of each class. */
    public static long outsideLargest(Collection<Long> counts) {
        LongSummaryStatistics all = counts.stream().mapToLong(Long::longValue).summaryStatistics();
        return counts.isEmpty() ? 0 : all.getSum() - all.getMax();
    }

    /** As in "only 3 of the 500 validation rows are outside the most frequent class". */
    public static String describe(long rare, String rows) {
        return (rare == 0 ? "none" : "only " + rare) + " of the " + rows + (rare > 1 ? " are" : " is")
                + " outside the most frequent class";
    }
}
