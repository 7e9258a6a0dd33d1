package dev.millrace.internal.algorithms.trees.growing;

import java.io.Serializable;

/**
 * What a split of one of Spark's trees must leave to each child, and must gain.
 *
 * @param leastRows 0 if the histograms have no count of rows, because the weight tells enough
 */
public record NodeLimits(double leastWeight, int leastRows, double leastGain) implements Serializable {
    public static NodeLimits of(boolean weighted, int leastRows, double leastWeight, double leastGain) {
        if (!weighted) {
            return new NodeLimits(Math.max(leastWeight, leastRows), 0, leastGain);
        }
        return new NodeLimits(leastWeight, leastRows > 1 ? leastRows : 0, leastGain);
    }

    public boolean countsRows() {
        return leastRows > 0;
    }
}
