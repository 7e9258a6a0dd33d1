package dev.millrace.internal.algorithms.trees.ensembles;

import dev.millrace.MillraceException;
import dev.millrace.internal.algorithms.sums.MagnitudeSum;
import dev.millrace.internal.algorithms.trees.Ensemble;
import dev.millrace.internal.algorithms.trees.Tree;
import dev.millrace.internal.algorithms.trees.TreeNode;
import dev.millrace.internal.algorithms.trees.bins.BinLayout;
import dev.millrace.internal.algorithms.trees.bins.BinnedRows;
import dev.millrace.internal.algorithms.trees.growing.ClassImpurity;
import dev.millrace.internal.algorithms.trees.growing.Criterion;
import dev.millrace.internal.algorithms.trees.growing.NodeLimits;
import dev.millrace.internal.algorithms.trees.growing.NodeRows;
import dev.millrace.internal.algorithms.trees.growing.Terms;
import dev.millrace.internal.algorithms.trees.growing.TreeBlock;
import dev.millrace.internal.algorithms.trees.growing.TreeGrower;
import dev.millrace.internal.algorithms.trees.growing.TreeState;
import dev.millrace.internal.algorithms.trees.growing.Variance;
import dev.millrace.internal.base.Text;
import dev.millrace.param.DecisionTreeParams;
import dev.millrace.param.RandomForestParams;
import dev.millrace.pipeline.Partitions;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Fits Spark's decision trees and random forests. A decision tree is a forest of one, with all rows and features. */
public final class Forests {
    /** So many trees grow at once. Each keeps two bytes for each row. */
    private static final int TOGETHER = 16;

    /** Gives the terms of a block's rows. */
    private interface RowTerms extends Serializable {
        long[] of(BinnedRows rows);
    }

    /** Puts each tree's rows at its root. A row's terms go to its class's sums, unless {@code classStride} is 0. */
    private record Start(long[] keys, RowDraw draw, RowTerms terms, int classStride) implements TreeBlock.Change {
        @Override
        public void apply(TreeBlock block) {
            long[] shared = block.trees.length > 0 ? block.trees[0].terms() : terms.of(block.rows);
            int[] offsets = block.trees.length > 0 ? block.trees[0].offsets() : classOffsets(block);
            block.trees = Arrays.stream(keys)
                    .mapToObj(key -> new TreeState(
                            shared, offsets, draw.sampled(block.rows, key), new NodeRows(new char[0]), new double[0]))
                    .toArray(TreeState[]::new);
        }

        private int[] classOffsets(TreeBlock block) {
            return Arrays.stream(block.rows.labels(), 0, classStride == 0 ? 0 : block.rows.size())
                    .mapToInt(label -> classStride * (int) label)
                    .toArray();
        }
    }

    private final TreeData rows;
    private final DecisionTreeParams<?> params;
    private final @Nullable RandomForestParams<?> forest;
    private final int numTrees;

    public Forests(TreeData rows, DecisionTreeParams<?> params) {
        this.rows = rows;
        this.params = params;
        forest = params instanceof RandomForestParams<?> own ? own : null;
        numTrees = forest == null ? 1 : forest.getNumTrees();
    }

    public Ensemble classify(int classes) {
        double scale = Terms.scaleFor(rows.survey.weight());
        ClassImpurity criterion = new ClassImpurity(
                classes,
                params.getImpurity().equals("entropy"),
                scale,
                rows.limits(params),
                Math.min(params.getMaxBins(), rows.rows()));
        int each = criterion.terms();
        RowTerms terms = block -> IntStream.range(0, each * block.size())
                .mapToLong(i -> i % each == 0 ? Terms.ofWeight(block.weights()[i / each], scale) : 1)
                .toArray();
        BinLayout layout = rows.layout();
        try (Partitions<TreeBlock> blocks = cache(layout)) {
            return grow(blocks, layout, "sqrt", criterion, terms, each);
        }
    }

    public Ensemble regress() {
        double origin = rows.survey.typicalLabel();
        NodeLimits limits = rows.limits(params);
        BinLayout layout = rows.layout();
        try (Partitions<TreeBlock> blocks = cache(layout)) {
            Variance criterion = new Variance(
                    origin,
                    Terms.scaleFor(rows.survey.weight()),
                    scaleForPower(blocks, origin, false),
                    scaleForPower(blocks, origin, true),
                    forest == null || limits.countsRows(),
                    limits);
            return grow(blocks, layout, "onethird", criterion, criterion::termsOf, 0);
        }
    }

    private double scaleForPower(Partitions<TreeBlock> blocks, double origin, boolean squared) {
        double total = blocks.aggregate(
                        all -> {
                            MagnitudeSum sum = new MagnitudeSum();
                            for (TreeBlock block : all) {
                                for (int row = 0; row < block.rows.size(); row++) {
                                    double target = block.rows.labels()[row] - origin;
                                    sum.add(block.rows.weights()[row] * target * (squared ? target : 1));
                                }
                            }
                            return sum;
                        },
                        MagnitudeSum::merge)
                .value();
        if (!Double.isFinite(total)) {
            throw new MillraceException(params + ": column \"" + params.getLabelCol()
                    + "\" holds labels whose squares are too large for a double");
        }
        return Terms.scaleFor(total);
    }

    private Partitions<TreeBlock> cache(BinLayout layout) {
        return TreeBlock.cache(
                rows.data,
                rows.survey.source(),
                layout,
                4L * Long.BYTES + (long) Character.BYTES * Math.min(numTrees, TOGETHER));
    }

    private Ensemble grow(
            Partitions<TreeBlock> blocks,
            BinLayout layout,
            String auto,
            Criterion criterion,
            RowTerms terms,
            int classStride) {
        String strategy = forest == null ? "all" : forest.getFeatureSubsetStrategy();
        if (strategy.equals("auto")) {
            strategy = numTrees == 1 ? "all" : auto;
        }
        TreeGrower grower = new TreeGrower(blocks, layout, rows.settings(strategy));
        RowDraw draw = forest == null ? RowDraw.ALL : new RowDraw(forest.getSubsamplingRate(), forest.getBootstrap());
        List<Tree> trees = new ArrayList<>();
        while (trees.size() < numTrees) {
            long[] keys = IntStream.range(trees.size(), Math.min(numTrees, trees.size() + TOGETHER))
                    .mapToLong(rows::keyOf)
                    .toArray();
            for (TreeNode root : grower.grow(keys, new Start(keys, draw, terms, classStride), criterion, 0)
                    .roots()) {
                root.prune();
                trees.add(Tree.of(root));
            }
            rows.data.report(
                    params.id() + ": " + trees.size() + " of " + Text.count(numTrees, "tree"), trees.size(), numTrees);
        }
        // A tiny sample can leave a tree with no row at all, and so with nothing to say.
        if (trees.removeIf(tree -> tree.weights()[0] == 0)) {
            if (trees.isEmpty()) {
                throw new MillraceException(params + ": no tree has drawn any of the " + Text.count(rows.rows(), "row")
                        + ". It needs more rows, or a higher subsamplingRate.");
            }
            rows.data.warn(params + " has only " + Text.count(trees.size(), "tree")
                    + ", since the others drew no row. It needs more rows, or a higher subsamplingRate.");
        }
        return Ensemble.of(rows.survey.width(), trees);
    }
}
