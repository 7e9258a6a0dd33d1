package dev.millrace.internal.algorithms.linear;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Doubles;
import dev.millrace.data.Row;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.examples.ExampleReader;
import dev.millrace.internal.algorithms.optim.Lbfgs;
import dev.millrace.internal.algorithms.optim.Objective;
import dev.millrace.internal.algorithms.sums.ClassTotals;
import dev.millrace.internal.algorithms.sums.TermSums;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.pipeline.Partitions;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.flink.ml.linalg.Vector;

/**
 * Fits one constant for each class on top of a model's log-probabilities, by least log loss. At that minimum, each class's mean probability is its
 * share of the rows. Undoing weights by class with their logarithms achieves that only for a model that is exactly right.
 */
public final class ClassOffsets {
    private static final int NUMBERS_PER_BLOCK = 1 << 16;
    private static final int MOST_ITERATIONS = 100;
    private static final double TOLERANCE = 1e-7;

    private ClassOffsets() {}

    /**
     * The offset of each class. One that has no rows gets the lowest of the others', so it stays as improbable as it was.
     *
     * @param scores the column of vectors that, times {@code scale}, are log-probabilities but for a constant
     * @param totals the weight of each class's rows
     */
    public static double[] fit(
            Partitions<Row> rows, ExampleReader reader, String scores, double scale, double[] totals, double[] start) {
        int[] seen =
                IntStream.range(0, totals.length).filter(k -> totals[k] > 0).toArray();
        double total = Arrays.stream(totals).sum();
        double[] shares =
                Arrays.stream(seen).mapToDouble(k -> totals[k] / total).toArray();
        double rarest = Doubles.min(shares);
        // In these units the loss curves about as much for a rare class as for a common one.
        double[] units =
                Arrays.stream(shares).map(share -> Math.sqrt(rarest / share)).toArray();
        double[] first = new double[seen.length];
        Arrays.setAll(first, j -> start[seen[j]] / units[j]);
        double[] best;
        try (Partitions<double[]> blocks = rows.cache(new Packing(reader, scores, scale, seen, total))) {
            Objective loss = (x, gradient) -> {
                double[] offsets = MathArrays.ebeMultiply(x, units);
                double[] sums = ClassTotals.of(blocks, new Pass(offsets));
                double value = sums[seen.length];
                for (int j = 0; j < seen.length; j++) {
                    value -= shares[j] * offsets[j];
                    gradient[j] = (sums[j] - shares[j]) * units[j] / rarest;
                }
                return value / rarest;
            };
            best = MathArrays.ebeMultiply(
                    new Lbfgs()
                            .minimize(loss, first, MOST_ITERATIONS, TOLERANCE, (iteration, value) -> {})
                            .x(),
                    units);
        }
        double[] offsets = new double[totals.length];
        Arrays.fill(offsets, Doubles.min(best));
        IntStream.range(0, seen.length).forEach(j -> offsets[seen[j]] = best[j]);
        return offsets;
    }

    /** A block holds, for each row, the scores of the classes that were seen, less the highest, and then the row's share of the weight. */
    private record Packing(ExampleReader reader, String scores, double scale, int[] seen, double total)
            implements Partitions.Packer<Row, double[]> {
        @Override
        public void apply(Iterable<Row> rows, Consumer<double[]> blocks) {
            int width = seen.length + 1;
            double[] block = new double[width * Math.max(1, NUMBERS_PER_BLOCK / width)];
            int filled = 0;
            for (Row row : rows) {
                Vector raw = (Vector) requireNonNull(row.get(scores));
                double[] own = Arrays.stream(seen).mapToDouble(raw::get).toArray();
                double top = Doubles.max(own);
                for (double score : own) {
                    block[filled++] = score == top ? 0 : scale * (score - top);
                }
                block[filled++] = reader.weight(row) / total;
                if (filled == block.length) {
                    blocks.accept(block.clone());
                    filled = 0;
                }
            }
            blocks.accept(Arrays.copyOf(block, filled));
        }
    }

    /** Sums each class's probability, and after those the logarithm of what the probabilities were divided by. */
    private record Pass(double[] offsets) implements TermSums.Source<double[]> {
        @Override
        public void emit(Iterable<double[]> blocks, VectorEntries.Visitor terms) {
            int classes = offsets.length;
            double[] shifted = new double[classes];
            for (double[] block : blocks) {
                for (int at = 0; at < block.length; at += classes + 1) {
                    for (int j = 0; j < classes; j++) {
                        shifted[j] = block[at + j] + offsets[j];
                    }
                    int top = Probabilities.argmax(shifted);
                    double highest = shifted[top];
                    double weight = block[at + classes];
                    Probabilities.softmax(shifted);
                    for (int j = 0; j < classes; j++) {
                        terms.accept(j, weight * shifted[j]);
                    }
                    terms.accept(classes, weight * (highest - Math.log(shifted[top])));
                }
            }
        }
    }
}
