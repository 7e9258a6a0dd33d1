package dev.millrace.internal.algorithms.trees;

import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import dev.millrace.internal.algorithms.columns.Probabilities;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/**
 * A fitted tree, with its nodes in pre-order: the root is first, and a left child follows its parent. Saved models hold these
 * components by name.
 *
 * @param right each node's right child; 0 for a leaf
 * @param rules of the nodes that are no leaves, in order
 * @param gains beside the rules
 * @param values by node, and then by class if there are classes
 */
public record Tree(
        int[] right, List<NodeRule> rules, double[] gains, double[] values, double[] weights, double[] impurities) {
    public static Tree of(TreeNode root) {
        List<TreeNode> nodes = new ArrayList<>();
        List<Integer> right = new ArrayList<>();
        list(root, nodes, right);
        List<TreeNode.Fork> forks =
                nodes.stream().flatMap(node -> Stream.ofNullable(node.fork)).toList();
        return new Tree(
                Ints.toArray(right),
                forks.stream().map(TreeNode.Fork::rule).toList(),
                forks.stream().mapToDouble(TreeNode.Fork::gain).toArray(),
                Doubles.concat(nodes.stream().map(node -> node.values).toArray(double[][]::new)),
                nodes.stream().mapToDouble(node -> node.weight).toArray(),
                nodes.stream().mapToDouble(node -> node.impurity).toArray());
    }

    private static void list(TreeNode node, List<TreeNode> nodes, List<Integer> right) {
        int index = nodes.size();
        nodes.add(node);
        right.add(0);
        TreeNode.Fork fork = node.fork;
        if (fork != null) {
            list(fork.left(), nodes, right);
            right.set(index, nodes.size());
            list(fork.right(), nodes, right);
        }
    }

    /** With each class's weight in each node divided by a factor. Each split keeps its gain times its weight, and so its importance. */
    public Tree dividedBy(IntToDoubleFunction factorOfClass) {
        int classes = width();
        double[] divided = new double[values.length];
        Arrays.setAll(divided, at -> values[at] / factorOfClass.applyAsDouble(at % classes));
        double[] totals = new double[size()];
        Arrays.setAll(
                totals,
                node -> Arrays.stream(divided, node * classes, (node + 1) * classes)
                        .sum());
        double[] scaled = gains.clone();
        for (int node = 0, rule = 0; node < size(); node++) {
            if (!isLeaf(node)) {
                scaled[rule++] *= weights[node] / totals[node];
            }
        }
        return new Tree(right, rules, scaled, divided, totals, impurities);
    }

    /** The number itself, or the heaviest class. */
    static double prediction(double[] values) {
        return values.length == 1 ? values[0] : Probabilities.argmax(values);
    }

    public int size() {
        return right.length;
    }

    /** The values that each node has. */
    int width() {
        return values.length / size();
    }

    double[] valuesOf(int node) {
        return Arrays.copyOfRange(values, node * width(), (node + 1) * width());
    }

    boolean isLeaf(int node) {
        return right[node] == 0;
    }

    /** For each node, its place among the leaves from left to right, or else among the rules. */
    int[] ranks() {
        int[] ranks = new int[size()];
        for (int node = 0, leaves = 0; node < ranks.length; node++) {
            ranks[node] = isLeaf(node) ? leaves++ : node - leaves;
        }
        return ranks;
    }

    /** 0 for a single leaf. */
    int depth() {
        int[] depths = new int[size()];
        for (int node = 0; node < depths.length; node++) {
            if (!isLeaf(node)) {
                depths[node + 1] = depths[right[node]] = depths[node] + 1;
            }
        }
        return Ints.max(depths);
    }
}
