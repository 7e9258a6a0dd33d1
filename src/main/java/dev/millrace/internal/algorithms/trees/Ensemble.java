package dev.millrace.internal.algorithms.trees;

import com.google.common.collect.Maps;
import dev.millrace.data.Vectors;
import dev.millrace.pipeline.TrainingSummary;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.math3.util.MathArrays;
import org.apache.flink.ml.linalg.Vector;

/**
 * Fitted trees, and how they add up to scores. Saved models hold these components by name.
 *
 * @param start the scores before any tree. Trees that have one value in each node take turns in adding to them
 * @param objectiveHistory of boosting: the mean loss at the start, and after each iteration
 */
public record Ensemble(
        int numFeatures, List<Tree> trees, double[] treeWeights, double[] start, double[] objectiveHistory) {
    /** Of trees that each count once, and add to all scores. */
    public static Ensemble of(int numFeatures, List<Tree> trees) {
        return new Ensemble(
                numFeatures,
                trees,
                trees.stream().mapToDouble(tree -> 1).toArray(),
                new double[trees.get(0).width()],
                new double[0]);
    }

    /** With an amount added to each score. */
    public Ensemble shifted(double[] offsets) {
        return new Ensemble(numFeatures, trees, treeWeights, MathArrays.ebeAdd(start, offsets), objectiveHistory);
    }

    /** Of the deepest tree; 0 for a single leaf. */
    public int depth() {
        return trees.stream().mapToInt(Tree::depth).max().orElse(0);
    }

    /** How boosting went. Spark does not save that, so an imported model has the one value NaN. */
    public TrainingSummary summary() {
        return new TrainingSummary(objectiveHistory.length == 0 ? new double[] {Double.NaN} : objectiveHistory);
    }

    public int totalNumNodes() {
        return trees.stream().mapToInt(Tree::size).sum();
    }

    /** Each feature's share of the weighted gain of all splits. With {@code byTree}, every tree first gets an equal share. */
    public Vector importances(boolean byTree) {
        Map<Integer, Double> total = new TreeMap<>();
        for (Tree tree : trees) {
            Map<Integer, Double> own = new TreeMap<>();
            for (int node = 0, rule = 0; node < tree.size(); node++) {
                if (!tree.isLeaf(node)) {
                    own.merge(
                            tree.rules().get(rule).feature(), tree.gains()[rule++] * tree.weights()[node], Double::sum);
                }
            }
            (byTree ? shares(own) : own).forEach((feature, gain) -> total.merge(feature, gain, Double::sum));
        }
        return Vectors.sparse(numFeatures, shares(total));
    }

    private static Map<Integer, Double> shares(Map<Integer, Double> amounts) {
        double sum = amounts.values().stream().mapToDouble(Double::doubleValue).sum();
        return sum == 0 ? Map.of() : Maps.transformValues(amounts, amount -> amount / sum);
    }
}
