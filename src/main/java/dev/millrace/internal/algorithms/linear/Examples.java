package dev.millrace.internal.algorithms.linear;

import com.google.common.base.Suppliers;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.examples.Block;
import dev.millrace.internal.algorithms.examples.BlockPacker;
import dev.millrace.internal.algorithms.examples.DenseBlock;
import dev.millrace.internal.algorithms.examples.FeatureIndex;
import dev.millrace.internal.algorithms.examples.FeatureMoments;
import dev.millrace.internal.algorithms.examples.LabelRule;
import dev.millrace.internal.algorithms.examples.SparseBlock;
import dev.millrace.internal.algorithms.sums.ClassTotals;
import dev.millrace.internal.algorithms.sums.FixedPoint;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Partitions;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The training rows, kept on the workers in a form that suits {@link FixedPoint} sums. Columns are positions among the active
 * features. The weights add up to at most 1. Each value is {@code (x - shift) * scale}, so that a feature's weighted
 * squares add up to at most 1/4. By the Cauchy-Schwarz inequality, the weighted products of two features, or of a
 * feature and a slope whose mean square is at most 1, then add up within the grid's limit.
 */
public final class Examples implements AutoCloseable {
    /** A feature whose mean is this many deviations from zero is stored centred, and so with a value in every row. */
    private static final double LARGEST_OFFSET = 16;

    /** Up to this many bytes times margins, a pass over the rows takes less time than a round's messages. */
    private static final long SMALL = 16 << 20;

    final Partitions<Block> blocks;
    private final Supplier<Long> bytes;
    private final Supplier<List<Block>> gathered;
    final FeatureMoments moments;
    final double[] shift;
    final double[] scale;

    /** The mean of each feature less its shift. */
    final double[] storedMean;

    private Examples(Partitions<Block> raw, FeatureMoments moments) {
        int n = moments.active.length;
        this.moments = moments;
        shift = new double[n];
        scale = new double[n];
        storedMean = new double[n];
        for (int j = 0; j < n; j++) {
            double deviation = moments.deviation[j];
            shift[j] = Math.abs(moments.origin[j]) / LARGEST_OFFSET > deviation ? moments.origin[j] : 0;
            storedMean[j] = (moments.origin[j] - shift[j]) + moments.meanFromOrigin[j];
            scale[j] = FixedPoint.unit(Math.hypot(storedMean[j], deviation)) / 2;
        }
        blocks = raw.convert(new Rescaling(moments.active, shift, scale, moments.weightScale));
        bytes = Suppliers.memoize(() -> blocks.aggregate(
                each -> Streams.stream(each).mapToLong(Block::bytes).sum(), Long::sum));
        gathered = Suppliers.memoize(() -> blocks.<List<Block>>aggregate(
                Lists::newArrayList, (a, b) -> Lists.newArrayList(Iterables.concat(a, b))));
    }

    /** A pass that a fit makes many times. Few rows are fetched once and passed over here, which gives the same sums. */
    GradientPass.Sums run(GradientPass pass) {
        boolean small = bytes.get() * Math.max(4, pass.intercepts().length) <= SMALL;
        return small ? pass.apply(gathered.get()) : blocks.aggregate(pass, GradientPass.Sums::merge);
    }

    /** Reads, checks and keeps the rows while a function uses them. Errors start with the name of the stage. */
    public static <R> R using(
            Dataset data, String stage, ExampleColumns names, LabelRule rule, Function<Examples, R> use) {
        BlockPacker packer = new BlockPacker(stage, names, rule);
        return data.withForm(
                packer,
                () -> {
                    try (Partitions<Block> raw = data.partitions().cache(packer)) {
                        return new Examples(raw, new FeatureMoments(raw, stage, names.features()));
                    }
                },
                use);
    }

    /** The size of the feature vectors. */
    public int width() {
        return moments.width();
    }

    public long rows() {
        return moments.rows;
    }

    /** The population or the unbiased standard deviation of each active feature. Exactly 0 for a constant one. */
    public double[] deviations(boolean population) {
        return moments.deviations(population);
    }

    /** The total weight of each label, up to the highest that occurs. Labels must be class indices. */
    public double[] classWeights() {
        double[] weights = ClassTotals.of(blocks, (each, terms) -> {
            for (Block block : each) {
                for (int i = 0; i < block.labels().length; i++) {
                    terms.accept((int) block.labels()[i], block.weights()[i]);
                }
            }
        });
        Arrays.setAll(weights, k -> weights[k] / moments.weightScale);
        return weights;
    }

    @Override
    public void close() {
        blocks.close();
    }

    private record Rescaling(int[] active, double[] shift, double[] scale, double weightScale)
            implements Partitions.Packer<Block, Block> {
        @Override
        public void apply(Iterable<Block> blocks, Consumer<Block> out) {
            FeatureIndex index = new FeatureIndex(active);
            int[] shifted =
                    IntStream.range(0, shift.length).filter(j -> shift[j] != 0).toArray();
            blocks.forEach(block -> out.accept(
                    block instanceof DenseBlock dense ? rescale(dense) : rescale((SparseBlock) block, index, shifted)));
        }

        /** Takes over the arrays of the raw block, which is not read again. */
        private Block rescale(DenseBlock block) {
            double[][][] columns = new double[active.length][][];
            for (int j = 0; j < active.length; j++) {
                columns[j] = block.columns()[active[j]];
                for (double[] strip : columns[j]) {
                    DenseKernels.rescale(strip, shift[j], scale[j]);
                }
            }
            return new DenseBlock(block.labels(), weightsOf(block), columns, block.width());
        }

        private double[] weightsOf(Block block) {
            return Arrays.stream(block.weights())
                    .map(each -> each * weightScale)
                    .toArray();
        }

        private Block rescale(SparseBlock block, FeatureIndex index, int[] shifted) {
            int rows = block.ends().length;
            int[] ends = new int[rows];
            int[] columns = new int[block.columns().length + rows * shifted.length];
            double[] values = new double[columns.length];
            int count = 0;
            for (int row = 0; row < rows; row++) {
                // Merges the row's own entries with the zeros of shifted features, in ascending order.
                for (int i = block.start(row), next = 0; i < block.ends()[row] || next < shifted.length; count++) {
                    int own = i < block.ends()[row] ? index.positionOf(block.columns()[i]) : Integer.MAX_VALUE;
                    int j = next < shifted.length && shifted[next] <= own ? shifted[next++] : own;
                    columns[count] = j;
                    values[count] = ((j == own ? block.values()[i++] : 0) - shift[j]) * scale[j];
                }
                ends[row] = count;
            }
            return new SparseBlock(
                    block.labels(),
                    weightsOf(block),
                    ends,
                    count == columns.length ? columns : Arrays.copyOf(columns, count),
                    count == values.length ? values : Arrays.copyOf(values, count),
                    block.width());
        }
    }
}
