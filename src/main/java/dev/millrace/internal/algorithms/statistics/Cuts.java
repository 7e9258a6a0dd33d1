package dev.millrace.internal.algorithms.statistics;

import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.SplitBy;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Splitting;
import java.io.Serializable;
import org.apache.flink.ml.linalg.DenseVector;
import org.jspecify.annotations.Nullable;

/**
 * Cuts rows into blocks by their {@link Splitting#POSITION position}. Rows of one position stay together, so the shares are not
 * exact, but no block is empty. The cuts depend on neither the order of the rows nor the parallelism.
 *
 * @param starts where each block but the first begins
 * @param unplaced how many rows have no position; they are in the first block
 */
public record Cuts(double[] starts, long unplaced) implements Serializable {
    /** A few rounds. The shares are those of the rows before each cut, ascending. Null if there are fewer positions than blocks. */
    public static @Nullable Cuts of(Dataset positioned, double... shares) {
        Dataset data = Splitting.positionsOf(positioned);
        // The second number is never missing, so it counts the rows.
        RowNumbers numbers = row -> new DenseVector(new double[] {row.getDouble(Splitting.POSITION), 0});
        Ranges ranges = Ranges.of(data, numbers, "split", "position");
        if (ranges.count(0) == 0) {
            return null;
        }
        double[] lasts = Quantiles.of(data, numbers, ranges, column -> column == 0 ? shares : new double[0])[0];
        double[] starts = new double[shares.length];
        // Where many rows tie, several quantiles are equal. Those cuts move up, and then down if they run out of
        // positions.
        for (int i = 0; i < starts.length; i++) {
            double last = i > 0 && lasts[i] < starts[i - 1] ? leastFrom(data, starts[i - 1]) : lasts[i];
            starts[i] = Math.nextUp(last);
        }
        double latest = ranges.max(0);
        for (int i = starts.length - 1; i >= 0 && starts[i] > latest; i--) {
            starts[i] = latest;
            latest = greatestBelow(data, latest);
        }
        return starts[0] > ranges.min(0) ? new Cuts(starts, ranges.count(1) - ranges.count(0)) : null;
    }

    private static double leastFrom(Dataset data, double bound) {
        return data.aggregate(
                        () -> new double[] {Double.POSITIVE_INFINITY},
                        (least, row) -> {
                            double position = row.getDouble(Splitting.POSITION);
                            least[0] = position >= bound ? Math.min(least[0], position) : least[0];
                        },
                        (a, b) -> a[0] < b[0] ? a : b)[0];
    }

    private static double greatestBelow(Dataset data, double bound) {
        return data.aggregate(
                        () -> new double[] {Double.NEGATIVE_INFINITY},
                        (greatest, row) -> {
                            double position = row.getDouble(Splitting.POSITION);
                            greatest[0] = position < bound ? Math.max(greatest[0], position) : greatest[0];
                        },
                        (a, b) -> a[0] > b[0] ? a : b)[0];
    }

    /** From 0. */
    public int blockOf(double position) {
        int block = 0;
        while (block < starts.length && position >= starts[block]) {
            block++;
        }
        return block;
    }

    /** Warns of any rows that have no time. */
    public void warnOfUnplaced(Dataset data, Object stage, SplitBy by) {
        if (unplaced > 0) {
            data.warn(stage + ": " + by + " has no value in " + Text.count(unplaced, "row")
                    + ". Such rows count as the earliest, so they are always trained on");
        }
    }
}
