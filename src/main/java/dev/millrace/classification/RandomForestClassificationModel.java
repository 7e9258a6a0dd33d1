package dev.millrace.classification;

import dev.millrace.internal.algorithms.trees.TreeScores;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import java.io.IOException;

/** The model's raw scores are the sums of the trees' probabilities. */
public final class RandomForestClassificationModel extends TreeClassificationModel<RandomForestClassificationModel>
        implements RandomForestClassifierParams<RandomForestClassificationModel> {
    RandomForestClassificationModel(Data data) {
        super(data, TreeScores.Combination.VOTES);
    }

    static RandomForestClassificationModel fromSpark(SparkStage saved) throws IOException {
        return new RandomForestClassificationModel(Data.fromSpark(saved));
    }
}
