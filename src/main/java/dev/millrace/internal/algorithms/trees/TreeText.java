package dev.millrace.internal.algorithms.trees;

import dev.millrace.internal.base.Text;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Trees as nested conditions, laid out as Spark does it. */
public final class TreeText {
    private TreeText() {}

    /** With {@code missing}, each condition says whether it holds for a missing value. */
    public static String of(Object model, Ensemble ensemble, boolean missing) {
        StringBuilder text = new StringBuilder(model + ": "
                + Text.count(ensemble.trees().size(), "tree") + ", " + Text.count(ensemble.totalNumNodes(), "node")
                + ", " + Text.count(ensemble.numFeatures(), "feature") + "\n");
        for (int t = 0; t < ensemble.trees().size(); t++) {
            Tree tree = ensemble.trees().get(t);
            String score = tree.width() < ensemble.start().length ? ", class " + t % ensemble.start().length : "";
            text.append("  Tree " + t + " (weight " + ensemble.treeWeights()[t] + score + "):\n");
            append(tree, tree.ranks(), 0, "    ", missing, text);
        }
        return text.toString();
    }

    private static void append(Tree tree, int[] ranks, int node, String indent, boolean missing, StringBuilder text) {
        if (tree.isLeaf(node)) {
            text.append(indent + "Predict: " + Tree.prediction(tree.valuesOf(node)) + "\n");
            return;
        }
        NodeRule rule = tree.rules().get(ranks[node]);
        text.append(indent + "If (" + condition(rule, true, missing) + ")\n");
        append(tree, ranks, node + 1, indent + " ", missing, text);
        text.append(indent + "Else (" + condition(rule, false, missing) + ")\n");
        append(tree, ranks, tree.right()[node], indent + " ", missing, text);
    }

    private static String condition(NodeRule rule, boolean left, boolean missing) {
        int[] listed = rule.categories();
        boolean byDefault = left == rule.defaultLeft();
        String test;
        if (listed == null) {
            test = (left ? "<= " : "> ") + rule.threshold();
        } else {
            test = Arrays.stream(listed)
                    .mapToObj(Double::toString)
                    .collect(Collectors.joining(",", byDefault ? "not in {" : "in {", "}"));
        }
        return "feature " + rule.feature() + " " + test + (missing && byDefault ? ", or missing" : "");
    }
}
