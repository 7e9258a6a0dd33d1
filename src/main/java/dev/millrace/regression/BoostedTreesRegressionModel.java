package dev.millrace.regression;

import dev.millrace.internal.algorithms.trees.Ensemble;
import dev.millrace.internal.algorithms.trees.TreeScores;
import dev.millrace.pipeline.TrainingSummary;

/** Predicts the mean label plus the weighted sum of the trees' predictions. */
public final class BoostedTreesRegressionModel extends TreeRegressionModel<BoostedTreesRegressionModel>
        implements BoostedTreesRegressorParams<BoostedTreesRegressionModel>, TrainingSummary.Provider {
    BoostedTreesRegressionModel(Ensemble ensemble) {
        super(ensemble, TreeScores.Combination.SUM_WITH_MISSING);
    }

    @Override
    public TrainingSummary summary() {
        return ensemble.summary();
    }

    /** Returns the number of trees that boosting has kept, which early stopping can make lower than {@code maxIter}. */
    public int getNumTrees() {
        return ensemble.trees().size();
    }
}
