package dev.millrace.classification;

import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.trees.TreeScores;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.TrainingSummary;
import java.io.IOException;

/** The model's raw scores are the margin's negative and the margin. The margin is half the log-odds. */
public final class GBTClassificationModel extends TreeClassificationModel<GBTClassificationModel>
        implements GBTClassifierParams<GBTClassificationModel>, TrainingSummary.Provider {
    GBTClassificationModel(Data data) {
        super(data, TreeScores.Combination.SUM);
    }

    static GBTClassificationModel fromSpark(SparkStage saved) throws IOException {
        return new GBTClassificationModel(Data.fromSpark(saved));
    }

    @Override
    public TrainingSummary summary() {
        return ensemble.summary();
    }

    /** Returns the number of trees that boosting has kept, which early stopping can make lower than {@code maxIter}. */
    public int getNumTrees() {
        return ensemble.trees().size();
    }

    @Override
    protected double[] probabilities(double[] rawScores) {
        return Probabilities.ofTwo(2 * rawScores[0]);
    }
}
