package dev.millrace.regression;

import dev.millrace.internal.algorithms.trees.Ensemble;
import dev.millrace.internal.algorithms.trees.TreeScores;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.internal.interop.sparkfiles.SparkTrees;
import dev.millrace.pipeline.TrainingSummary;
import java.io.IOException;

/** Predicts the weighted sum of the trees' predictions. */
public final class GBTRegressionModel extends TreeRegressionModel<GBTRegressionModel>
        implements GBTRegressorParams<GBTRegressionModel>, TrainingSummary.Provider {
    GBTRegressionModel(Ensemble ensemble) {
        super(ensemble, TreeScores.Combination.SUM);
    }

    static GBTRegressionModel fromSpark(SparkStage saved) throws IOException {
        return new GBTRegressionModel(SparkTrees.read(saved, false));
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
