package dev.millrace.classification;

import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.trees.TreeScores;
import dev.millrace.pipeline.TrainingSummary;

/** The model's raw scores are the margins. With two classes, the margin of class 1 is the log-odds. */
public final class BoostedTreesClassificationModel extends TreeClassificationModel<BoostedTreesClassificationModel>
        implements BoostedTreesClassifierParams<BoostedTreesClassificationModel>, TrainingSummary.Provider {
    BoostedTreesClassificationModel(Data data) {
        super(data, TreeScores.Combination.SUM_WITH_MISSING);
    }

    @Override
    public TrainingSummary summary() {
        return ensemble.summary();
    }

    /**
     * Returns the number of trees that boosting has kept. With more than two classes, each iteration adds a tree for
     * each class.
     */
    public int getNumTrees() {
        return ensemble.trees().size();
    }

    @Override
    protected double[] probabilities(double[] rawScores) {
        if (numClasses() == 2) {
            return Probabilities.ofTwo(rawScores[0]);
        }
        return Probabilities.of(rawScores);
    }
}
