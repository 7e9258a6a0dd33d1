package dev.millrace.regression;

import dev.millrace.internal.algorithms.trees.Ensemble;
import dev.millrace.internal.algorithms.trees.TreeScores;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.internal.interop.sparkfiles.SparkTrees;
import java.io.IOException;

/** Predicts the mean label of the leaf. */
public final class DecisionTreeRegressionModel extends TreeRegressionModel<DecisionTreeRegressionModel>
        implements DecisionTreeRegressorParams<DecisionTreeRegressionModel> {
    DecisionTreeRegressionModel(Ensemble ensemble) {
        super(ensemble, TreeScores.Combination.SUM);
    }

    static DecisionTreeRegressionModel fromSpark(SparkStage saved) throws IOException {
        return new DecisionTreeRegressionModel(SparkTrees.read(saved, false));
    }

    /** Returns the number of splits and leaves in the tree. */
    public int numNodes() {
        return totalNumNodes();
    }
}
