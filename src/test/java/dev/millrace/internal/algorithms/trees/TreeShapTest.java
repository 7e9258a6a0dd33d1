package dev.millrace.internal.algorithms.trees;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.data.Vectors;
import dev.millrace.pipeline.Explainable;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.junit.jupiter.api.Test;

class TreeShapTest {
    private static final int FEATURES = 5;

    private static TreeNode grow(Random random, int depth, double weight) {
        TreeNode node = new TreeNode(new double[] {random.nextGaussian()}, weight, 0);
        if (depth > 0 && random.nextInt(6) > 0) {
            double share = random.nextInt(10) == 0 ? 0 : random.nextDouble();
            NodeRule rule = new NodeRule(
                    random.nextInt(FEATURES),
                    random.nextInt(3),
                    random.nextInt(4) == 0 ? new int[] {1} : null,
                    random.nextBoolean());
            node.split(
                    rule,
                    1,
                    grow(random, share == 0 ? 0 : depth - 1, weight * share),
                    grow(random, depth - 1, weight * (1 - share)));
        }
        return node;
    }

    /** The prediction when only some features are known. */
    private static double knowing(TreeNode node, double[] row, int known) {
        TreeNode.Fork fork = node.fork;
        if (fork == null) {
            return node.values[0];
        }
        int feature = fork.rule().feature();
        double leftIfKnown = fork.rule().goesLeft(row[feature]) ? 1 : 0;
        double left = (known >> feature & 1) == 0 ? fork.left().weight / node.weight : leftIfKnown;
        return left * knowing(fork.left(), row, known) + (1 - left) * knowing(fork.right(), row, known);
    }

    @Test
    void contributionsAreTheShapleyValuesByTheirDefinition() {
        Random random = new Random(1);
        for (int trial = 0; trial < 200; trial++) {
            TreeNode root = grow(random, 7, 100);
            double[] row = random.ints(FEATURES, 0, 5)
                    .mapToDouble(value -> value == 4 ? Double.NaN : value)
                    .toArray();
            double[] shapley = new double[FEATURES];
            for (int known = 0; known < 1 << FEATURES; known++) {
                for (int feature = 0; feature < FEATURES; feature++) {
                    if ((known >> feature & 1) == 0) {
                        shapley[feature] += (knowing(root, row, known | 1 << feature) - knowing(root, row, known))
                                / FEATURES
                                / CombinatoricsUtils.binomialCoefficient(FEATURES - 1, Integer.bitCount(known));
                    }
                }
            }
            Explainable.Contributions parts = new TreeScores(
                            Ensemble.of(FEATURES, List.of(Tree.of(root))), TreeScores.Combination.SUM_WITH_MISSING)
                    .explain(Vectors.dense(row), 0);
            assertThat(parts.byFeature().toArray()).containsExactly(shapley, within(1e-10));
            assertThat(parts.base()).isCloseTo(knowing(root, row, 0), within(1e-10));
        }
    }
}
