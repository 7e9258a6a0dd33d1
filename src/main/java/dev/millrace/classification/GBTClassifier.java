package dev.millrace.classification;

import dev.millrace.data.Columns;
import dev.millrace.internal.algorithms.examples.LabelRule;
import dev.millrace.internal.algorithms.trees.Ensemble;
import dev.millrace.internal.algorithms.trees.ensembles.Boosting;
import dev.millrace.internal.algorithms.trees.ensembles.TreeData;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;

/** Spark's gradient-boosted trees, for the labels 0 and 1. */
public final class GBTClassifier extends Estimator<GBTClassifier, GBTClassificationModel>
        implements GBTClassifierParams<GBTClassifier> {
    public GBTClassifier() {}

    @Override
    protected void declare(Columns columns) {
        TreeClassificationModel.declare(this, columns, false);
    }

    @Override
    protected GBTClassificationModel train(Dataset data) {
        return ClassWeighting.fit(
                this,
                data,
                this::trainPlainly,
                (model, weighting) ->
                        new GBTClassificationModel(model.shifted(weighting.offsetOfLogOdds(model, 2) / 2)));
    }

    private GBTClassificationModel trainPlainly(Dataset data) {
        ProbabilisticClassificationModel.requireThresholds(this, 2, this + ": ");
        Ensemble trees = Boosting.asSparkDoes(new TreeData(data, this, new LabelRule(2)), this);
        return new GBTClassificationModel(new TreeClassificationModel.Data(
                trees, 2, ClassLabels.of(this, data).first(2)));
    }
}
