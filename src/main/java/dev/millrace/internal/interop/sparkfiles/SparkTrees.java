package dev.millrace.internal.interop.sparkfiles;

import dev.millrace.MillraceException;
import dev.millrace.internal.algorithms.trees.Ensemble;
import dev.millrace.internal.algorithms.trees.NodeRule;
import dev.millrace.internal.algorithms.trees.Tree;
import dev.millrace.internal.algorithms.trees.TreeNode;
import dev.millrace.internal.base.Text;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads Spark's tree models. It saves a row for each node, and in an ensemble a row for each tree's weight. */
public final class SparkTrees {
    /** Spark's own limit, which also ends the reading of nodes that lead in a circle. */
    private static final int DEEPEST = 30;

    private SparkTrees() {}

    /** With {@code classes}, each node has the weight of every class, and else one number. */
    public static Ensemble read(SparkStage saved, boolean classes) throws IOException {
        Map<Integer, Map<Integer, SparkData>> byTree = new TreeMap<>();
        for (SparkData row : saved.rows("data")) {
            SparkData node = row.row().has("nodeData") ? new SparkData(row.get("nodeData")) : row;
            byTree.computeIfAbsent(row.row().path("treeID").asInt(), unused -> new HashMap<>())
                    .put(node.get("id").asInt(), node);
        }
        List<Tree> trees = byTree.values().stream()
                .map(nodes -> Tree.of(node(saved, nodes, 0, 0, classes)))
                .toList();
        Ensemble ensemble = Ensemble.of(saved.count("numFeatures"), trees);
        if (!saved.kind().startsWith("DecisionTree")) {
            List<SparkData> weights = saved.rows("treesMetadata");
            if (weights.size() != trees.size()) {
                throw new MillraceException(saved + " lists " + Text.count(weights.size(), "tree")
                        + ", but has the nodes of " + trees.size());
            }
            for (SparkData row : weights) {
                boolean named = row.row().has("treeID");
                ensemble.treeWeights()[row.get(named ? "treeID" : "_1").asInt()] =
                        row.get(named ? "weights" : "_3").asDouble();
            }
        }
        return ensemble;
    }

    private static TreeNode node(SparkStage saved, Map<Integer, SparkData> nodes, int id, int depth, boolean classes) {
        SparkData data = nodes.get(id);
        if (data == null || depth > DEEPEST) {
            throw new MillraceException(saved + " is damaged: node " + id + " of a tree is missing or out of place");
        }
        double[] sums = data.doubles("impurityStats");
        TreeNode node = classes
                ? new TreeNode(
                        sums,
                        Arrays.stream(sums).sum(),
                        Math.max(0, data.get("impurity").asDouble()))
                : new TreeNode(new double[] {data.get("prediction").asDouble()}, sums[0], variance(sums));
        if (data.get("leftChild").asInt() >= 0) {
            node.split(
                    rule(new SparkData(data.get("split"))),
                    data.get("gain").asDouble(),
                    node(saved, nodes, data.get("leftChild").asInt(), depth + 1, classes),
                    node(saved, nodes, data.get("rightChild").asInt(), depth + 1, classes));
        }
        return node;
    }

    /** From the weight, the sum and the sum of squares. The saved impurity is -1 where a node found no split. */
    private static double variance(double[] sums) {
        return sums[0] == 0 ? 0 : (sums[2] - sums[1] * sums[1] / sums[0]) / sums[0];
    }

    private static NodeRule rule(SparkData split) {
        int feature = split.get("featureIndex").asInt();
        int categories = split.get("numCategories").asInt();
        return categories < 0
                ? new NodeRule(feature, split.doubles("leftCategoriesOrThreshold")[0], null, false)
                : NodeRule.ofLeftCategories(feature, split.ints("leftCategoriesOrThreshold"), categories);
    }
}
