package dev.millrace.internal.algorithms.trees;

import static java.util.Objects.requireNonNull;

import dev.millrace.internal.algorithms.examples.FeatureIndex;
import dev.millrace.internal.base.VectorEntries;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * All nodes of an ensemble in flat arrays, for scoring. A row is first reduced to the features that the trees use. Each of
 * those has two places: at the second a missing value is minus infinity, so that one comparison serves either default side.
 */
final class FlatTrees {
    private static final int LEAF = -1;
    private static final int CATEGORIES = -2;

    /** Ascending. */
    final int[] used;

    final int[] roots;
    final int[] right;
    /** By node, and then by class. The tree's weight is in them. */
    final double[] values;

    final int width;
    private final FeatureIndex index;
    /** For each node, the place of the value that it compares; or {@link #LEAF}, or {@link #CATEGORIES} less the place. */
    private final int[] places;

    private final double[] thresholds;
    private final @Nullable NodeRule[] byCategories;

    /** With {@code shares}, the values of a node are first divided by their sum. */
    FlatTrees(Ensemble ensemble, boolean shares) {
        List<Tree> trees = ensemble.trees();
        used = trees.stream()
                .flatMap(tree -> tree.rules().stream())
                .mapToInt(NodeRule::feature)
                .distinct()
                .sorted()
                .toArray();
        index = new FeatureIndex(used);
        width = trees.get(0).width();
        roots = new int[trees.size()];
        places = new int[ensemble.totalNumNodes()];
        right = new int[places.length];
        thresholds = new double[places.length];
        byCategories = new NodeRule[places.length];
        values = new double[Math.multiplyExact(places.length, width)];
        for (int t = 0, at = 0; t < roots.length; t++) {
            Tree tree = trees.get(t);
            Iterator<NodeRule> rules = tree.rules().iterator();
            roots[t] = at;
            for (int node = 0; node < tree.size(); node++, at++) {
                right[at] = roots[t] + tree.right()[node];
                places[at] = tree.isLeaf(node) ? LEAF : placeOf(rules.next(), at);
                double sum = 0;
                for (int k = 0; k < width; k++) {
                    sum += tree.values()[node * width + k];
                }
                for (int k = 0; k < width; k++) {
                    double value = tree.values()[node * width + k];
                    values[at * width + k] = ensemble.treeWeights()[t] * (shares && sum != 0 ? value / sum : value);
                }
            }
        }
    }

    private int placeOf(NodeRule rule, int node) {
        int place = 2 * index.positionOf(rule.feature());
        thresholds[node] = rule.threshold();
        byCategories[node] = rule.categories() == null ? null : rule;
        if (rule.categories() != null) {
            return CATEGORIES - place;
        }
        return place + (rule.defaultLeft() ? 1 : 0);
    }

    /** Room for {@link #reduce}. */
    double[] newRow() {
        return new double[2 * used.length];
    }

    void reduce(Vector features, double[] row) {
        double[] stored = VectorEntries.stored(features);
        if (features instanceof SparseVector sparse) {
            Arrays.fill(row, 0);
            for (int i = 0; i < stored.length; i++) {
                int position = index.positionOf(sparse.indices[i]);
                if (position >= 0) {
                    put(stored[i], position, row);
                }
            }
        } else {
            for (int position = 0; position < used.length; position++) {
                put(stored[used[position]], position, row);
            }
        }
    }

    private static void put(double value, int position, double[] row) {
        row[2 * position] = value;
        row[2 * position + 1] = Double.isNaN(value) ? Double.NEGATIVE_INFINITY : value;
    }

    boolean isLeaf(int node) {
        return places[node] == LEAF;
    }

    /** The position in {@link #used} of the feature that a node tests. */
    int positionAt(int node) {
        return (places[node] >= 0 ? places[node] : CATEGORIES - places[node]) / 2;
    }

    int child(int node, double[] row) {
        int place = places[node];
        boolean left = place >= 0
                ? row[place] <= thresholds[node]
                : requireNonNull(byCategories[node]).goesLeft(row[CATEGORIES - place]);
        return left ? node + 1 : right[node];
    }

    int leaf(int tree, double[] row) {
        int node = roots[tree];
        while (!isLeaf(node)) {
            node = child(node, row);
        }
        return node;
    }
}
