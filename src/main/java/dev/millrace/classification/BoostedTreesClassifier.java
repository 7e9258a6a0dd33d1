package dev.millrace.classification;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.internal.algorithms.trees.ensembles.Boosting;
import dev.millrace.internal.algorithms.trees.ensembles.TreeData;
import dev.millrace.internal.base.Text;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;

/** Boosted trees with second-order leaves, for any number of classes. NaN is a missing value, and a categorical feature may have any number of categories. Labels are class indices from 0. */
public final class BoostedTreesClassifier extends Estimator<BoostedTreesClassifier, BoostedTreesClassificationModel>
        implements BoostedTreesClassifierParams<BoostedTreesClassifier> {
    public BoostedTreesClassifier() {}

    @Override
    protected void declare(Columns columns) {
        TreeClassificationModel.declare(this, columns, false);
    }

    @Override
    protected BoostedTreesClassificationModel train(Dataset data) {
        return ClassWeighting.fit(
                this,
                data,
                this::trainPlainly,
                (model, weighting) -> new BoostedTreesClassificationModel(model.shifted(
                        model.numClasses() == 2
                                ? new double[] {weighting.offsetOfLogOdds(model, 1)}
                                : weighting.offsets(model, 1))));
    }

    private BoostedTreesClassificationModel trainPlainly(Dataset data) {
        ClassLabels labels = ClassLabels.of(this, data);
        TreeData rows = new TreeData(data, this, labels.rule());
        int classes = Math.max(2, labels.countKnown(rows.classesSeen(), rows.rows()));
        ProbabilisticClassificationModel.requireThresholds(this, classes, this + ": ");
        if (labels.names().size() == 1) {
            throw new MillraceException(this + ": column \"" + getLabelCol() + "\" has only the one class "
                    + Text.show(labels.names().get(0)));
        }
        return new BoostedTreesClassificationModel(new TreeClassificationModel.Data(
                Boosting.withNewtonSteps(rows, this, classes), classes, labels.first(classes)));
    }
}
