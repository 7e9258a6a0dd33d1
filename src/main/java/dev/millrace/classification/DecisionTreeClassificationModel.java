package dev.millrace.classification;

import dev.millrace.internal.algorithms.trees.TreeScores;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import java.io.IOException;

/**
 * The model's raw scores are the weight of each class in the leaf. The contributions of an explanation add up to the
 * probability.
 */
public final class DecisionTreeClassificationModel extends TreeClassificationModel<DecisionTreeClassificationModel>
        implements DecisionTreeClassifierParams<DecisionTreeClassificationModel> {
    DecisionTreeClassificationModel(Data data) {
        super(data, TreeScores.Combination.SUM, TreeScores.Combination.VOTES);
    }

    static DecisionTreeClassificationModel fromSpark(SparkStage saved) throws IOException {
        return new DecisionTreeClassificationModel(Data.fromSpark(saved));
    }

    /** Returns the number of splits and leaves in the tree. */
    public int numNodes() {
        return totalNumNodes();
    }
}
