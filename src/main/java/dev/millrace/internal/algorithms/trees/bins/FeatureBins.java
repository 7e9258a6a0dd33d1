package dev.millrace.internal.algorithms.trees.bins;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The bins of one feature: first those of its values, and then one for a missing value if the fit takes those.
 *
 * @param thresholds of a number, ascending: the greatest value of each bin but the last
 * @param categories how many the feature has; 0 for a number
 * @param binned ascending: the categories that have a bin, if there are too many for all. The others count as missing
 */
public record FeatureBins(
        int feature, double[] thresholds, int categories, int @Nullable [] binned, boolean takesMissing)
        implements Serializable {
    /** So that a bin fits two bytes. */
    public static final int MOST = (1 << 16) - 1;

    /** The bins of values, which is also the index of the bin for a missing one. */
    public int valueBins() {
        if (categories == 0) {
            return thresholds.length + 1;
        }
        return binned == null ? categories : binned.length;
    }

    public int size() {
        return valueBins() + (takesMissing ? 1 : 0);
    }

    public int binOf(double value) {
        if (Double.isNaN(value)) {
            return valueBins();
        } else if (categories == 0) {
            return countBelow(value);
        }
        int bin = binned == null ? (int) value : Arrays.binarySearch(binned, (int) value);
        return bin < 0 ? valueBins() : bin;
    }

    /** A value that falls into a bin. */
    public double valueIn(int bin) {
        if (bin == valueBins()) {
            return Double.NaN;
        } else if (categories == 0) {
            return bin < thresholds.length ? thresholds[bin] : Double.MAX_VALUE;
        }
        return binned == null ? bin : binned[bin];
    }

    /** Which half a value lies in is as good as random, so the search has no branch on it. */
    private int countBelow(double value) {
        int low = 0;
        for (int count = thresholds.length + 1; count > 1; ) {
            int half = count >> 1;
            low += half & (int) (Double.doubleToRawLongBits(thresholds[low + half - 1] - value) >> 63);
            count -= half;
        }
        return low;
    }
}
