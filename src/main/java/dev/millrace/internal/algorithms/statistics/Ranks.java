package dev.millrace.internal.algorithms.statistics;

import java.util.Arrays;

/**
 * A column of numbers, reduced to their order.
 *
 * @param codes for each row, how many distinct values lie below its own. A missing value, which is NaN, has the code {@code distinct}
 * @param counts the rows of each code, that of a missing value included
 */
public record Ranks(int[] codes, int[] counts) {
    public static Ranks of(double[] values) {
        // Adding zero turns -0.0 into 0.0.
        double[] sorted = Arrays.stream(values)
                .filter(value -> !Double.isNaN(value))
                .map(value -> value + 0.0)
                .toArray();
        Arrays.sort(sorted);
        int distinct = 0;
        for (double value : sorted) {
            if (distinct == 0 || value != sorted[distinct - 1]) {
                sorted[distinct++] = value;
            }
        }
        int[] codes = new int[values.length];
        int[] counts = new int[distinct + 1];
        for (int row = 0; row < codes.length; row++) {
            codes[row] =
                    Double.isNaN(values[row]) ? distinct : Arrays.binarySearch(sorted, 0, distinct, values[row] + 0.0);
            counts[codes[row]]++;
        }
        return new Ranks(codes, counts);
    }

    /** How many different values there are, leaving out a missing one. */
    public int distinct() {
        return counts.length - 1;
    }

    public int missing() {
        return counts[distinct()];
    }

    /** For each row, its place in the order as a share of all rows. Equal values have the middle of their places. */
    double[] shares() {
        double[] byCode = new double[counts.length];
        for (int code = 0, before = 0; code < counts.length; before += counts[code++]) {
            byCode[code] = (before + counts[code] / 2.0) / codes.length;
        }
        return Arrays.stream(codes).mapToDouble(code -> byCode[code]).toArray();
    }
}
