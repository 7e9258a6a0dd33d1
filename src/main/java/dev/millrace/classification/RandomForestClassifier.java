package dev.millrace.classification;

import dev.millrace.data.Columns;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;

/** Decision trees that each learn from a random draw of the rows, and at each node of the features. Labels are class indices from 0. */
public final class RandomForestClassifier extends Estimator<RandomForestClassifier, RandomForestClassificationModel>
        implements RandomForestClassifierParams<RandomForestClassifier> {
    public RandomForestClassifier() {}

    @Override
    protected void declare(Columns columns) {
        TreeClassificationModel.declare(this, columns, false);
    }

    @Override
    protected RandomForestClassificationModel train(Dataset data) {
        return ClassWeighting.fit(
                this,
                data,
                rows -> new RandomForestClassificationModel(TreeClassificationModel.fitForest(this, rows)),
                (model, weighting) -> new RandomForestClassificationModel(model.unweighted(weighting)));
    }
}
