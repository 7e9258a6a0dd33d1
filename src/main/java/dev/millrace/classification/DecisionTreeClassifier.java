package dev.millrace.classification;

import dev.millrace.data.Columns;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;

/** One decision tree, grown by Spark's rules. Labels are class indices from 0. */
public final class DecisionTreeClassifier extends Estimator<DecisionTreeClassifier, DecisionTreeClassificationModel>
        implements DecisionTreeClassifierParams<DecisionTreeClassifier> {
    public DecisionTreeClassifier() {}

    @Override
    protected void declare(Columns columns) {
        TreeClassificationModel.declare(this, columns, true);
    }

    @Override
    protected DecisionTreeClassificationModel train(Dataset data) {
        return ClassWeighting.fit(
                this,
                data,
                rows -> new DecisionTreeClassificationModel(TreeClassificationModel.fitForest(this, rows)),
                (model, weighting) -> new DecisionTreeClassificationModel(model.unweighted(weighting)));
    }
}
