package dev.millrace.internal.algorithms.statistics;

import com.google.common.primitives.Doubles;
import com.tdunning.math.stats.MergingDigest;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The values of one feature within a range: all of them while they are few, and then a t-digest of them. */
final class RangeContent implements Serializable {
    private static final double COMPRESSION = 200;

    private final int most;
    private double[] values = new double[0];
    private @Nullable MergingDigest digest;
    long count;
    double min = Double.POSITIVE_INFINITY;
    double max = Double.NEGATIVE_INFINITY;

    RangeContent(int most) {
        this.most = most;
    }

    void add(double value) {
        min = Math.min(min, value);
        max = Math.max(max, value);
        if (count < most) {
            values = Doubles.ensureCapacity(values, (int) count + 1, (int) count);
            values[(int) count] = value;
        } else {
            sketch().add(clamp(value));
        }
        count++;
    }

    RangeContent merge(RangeContent other) {
        if (other.isWhole()) {
            Arrays.stream(other.values, 0, (int) other.count).forEach(this::add);
            return this;
        }
        sketch().add(other.sketch());
        count += other.count;
        min = Math.min(min, other.min);
        max = Math.max(max, other.max);
        return this;
    }

    boolean isWhole() {
        return count <= most;
    }

    /** If it is whole: the value with this many before it. */
    double valueAt(long before) {
        Arrays.sort(values, 0, (int) count);
        return values[(int) before];
    }

    /** Otherwise: a value with about this share before it. */
    double estimate(double share) {
        if (share <= 0) {
            return min;
        } else if (share >= 1) {
            return max;
        }
        return Math.max(min, Math.min(max, sketch().quantile(share)));
    }

    private MergingDigest sketch() {
        if (digest == null) {
            MergingDigest filled = new MergingDigest(COMPRESSION);
            Arrays.stream(values, 0, (int) Math.min(count, most)).forEach(value -> filled.add(clamp(value)));
            digest = filled;
            values = new double[0];
        }
        return digest;
    }

    /** A digest takes differences of its values. */
    private static double clamp(double value) {
        return Math.max(-1e290, Math.min(1e290, value));
    }
}
