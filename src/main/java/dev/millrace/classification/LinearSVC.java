package dev.millrace.classification;

import dev.millrace.data.Columns;
import dev.millrace.data.Metadata;
import dev.millrace.internal.algorithms.columns.ClassifierOutputs;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.examples.LabelRule;
import dev.millrace.internal.algorithms.linear.Examples;
import dev.millrace.internal.algorithms.linear.Hinge;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;

/** A linear support vector machine, with Spark's objective: the mean hinge loss plus an L2 penalty. The labels are 0 and 1. */
public final class LinearSVC extends Estimator<LinearSVC, LinearSVCModel> implements LinearSVCParams<LinearSVC> {
    public LinearSVC() {}

    @Override
    protected void declare(Columns columns) {
        ExampleColumns.of(this).declare(columns);
        ClassifierOutputs.withoutProbability(this, columns, Metadata.NONE, Metadata.NONE);
    }

    @Override
    protected LinearSVCModel train(Dataset data) {
        return ClassWeighting.fit(
                this, data, this::trainPlainly, (model, weighting) -> new LinearSVCModel(model.data()));
    }

    private LinearSVCModel trainPlainly(Dataset data) {
        return Examples.using(
                data,
                toString(),
                ExampleColumns.of(this),
                new LabelRule(2),
                examples -> new LinearSVCModel(new LinearSVCModel.Data(
                        Hinge.fit(this, data, examples),
                        ClassLabels.of(this, data).first(2))));
    }
}
