package dev.millrace.internal.algorithms.examples;

import dev.millrace.internal.base.VectorEntries;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;

/** Gathers rows of one width, and makes a sparse or a dense block of them, by how full they are. */
final class BlockBuilder {
    private static final int ROWS = 1 << 13;
    private static final int ENTRIES = 1 << 16;

    /** A dense block is larger, so that its strips are long enough for vector instructions. */
    private static final int DENSE_ENTRIES = 1 << 18;

    /** However wide the rows are, up to the largest block. */
    private static final int DENSE_ROWS = 1 << 9;

    private static final int MOST_ENTRIES = 1 << 22;
    private static final int FEWEST_DENSE_ROWS = 64;

    private final double[] labels = new double[ROWS];
    private final double[] weights = new double[ROWS];
    private final List<Vector> rows = new ArrayList<>();
    private int entries;

    boolean isEmpty() {
        return rows.isEmpty();
    }

    boolean takes(Vector features) {
        if (rows.isEmpty()) {
            return true;
        }
        int most = mostEntries();
        return features.size() == width() && rows.size() < ROWS && entries < most;
    }

    private int mostEntries() {
        if (!isDense()) {
            return ENTRIES;
        }
        return rows.size() < DENSE_ROWS ? MOST_ENTRIES : DENSE_ENTRIES;
    }

    void add(double label, double weight, Vector features, int nonZeros) {
        labels[rows.size()] = label;
        weights[rows.size()] = weight;
        rows.add(features);
        entries += nonZeros;
    }

    Block take() {
        double[] ownLabels = Arrays.copyOf(labels, rows.size());
        double[] ownWeights = Arrays.copyOf(weights, rows.size());
        Block block = isDense() && rows.size() >= FEWEST_DENSE_ROWS
                ? new DenseBlock(ownLabels, ownWeights, byColumn(), width())
                : sparse(ownLabels, ownWeights);
        rows.clear();
        entries = 0;
        return block;
    }

    private int width() {
        return rows.get(0).size();
    }

    /** From half full, a dense block takes about as much memory as a sparse one, and is faster. */
    private boolean isDense() {
        return 2L * entries >= (long) rows.size() * width();
    }

    private double[][][] byColumn() {
        int length = DenseBlock.stripLength(rows.size());
        double[][][] columns = new double[width()][DenseBlock.STRIPS][];
        double[] zeros = new double[width()];
        for (int strip = 0; strip < DenseBlock.STRIPS; strip++) {
            // A strip's columns are made together, so that they lie together in memory.
            double[][] strips = new double[width()][length];
            for (int at = 0; at < length; at += 4) {
                int row = strip * length + at;
                putFour(
                        strips,
                        at,
                        denseRow(row, zeros),
                        denseRow(row + 1, zeros),
                        denseRow(row + 2, zeros),
                        denseRow(row + 3, zeros));
            }
            for (int j = 0; j < columns.length; j++) {
                columns[j][strip] = strips[j];
            }
        }
        return columns;
    }

    private double[] denseRow(int row, double[] zeros) {
        return row < rows.size() ? rows.get(row).toArray() : zeros;
    }

    private static void putFour(double[][] strips, int at, double[] a, double[] b, double[] c, double[] d) {
        for (int j = 0; j < strips.length; j++) {
            double[] strip = strips[j];
            strip[at] = a[j];
            strip[at + 1] = b[j];
            strip[at + 2] = c[j];
            strip[at + 3] = d[j];
        }
    }

    private SparseBlock sparse(double[] ownLabels, double[] ownWeights) {
        int[] ends = new int[rows.size()];
        int[] columns = new int[entries];
        double[] values = new double[entries];
        for (int row = 0, count = 0; row < ends.length; row++) {
            count = copyNonZeros(rows.get(row), columns, values, count);
            ends[row] = count;
        }
        return new SparseBlock(ownLabels, ownWeights, ends, columns, values, width());
    }

    private static int copyNonZeros(Vector row, int[] columns, double[] values, int from) {
        double[] stored = VectorEntries.stored(row);
        int[] indices = row instanceof SparseVector sparse ? sparse.indices : null;
        int at = from;
        for (int i = 0; i < stored.length; i++) {
            if (stored[i] != 0) {
                columns[at] = indices == null ? i : indices[i];
                values[at++] = stored[i];
            }
        }
        return at;
    }
}
