package dev.millrace.clustering;

import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.examples.ExampleReader;
import dev.millrace.internal.algorithms.examples.LabelRule;
import dev.millrace.internal.algorithms.kmeans.Lloyd;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;

/**
 * Finds k centres that lie as near to the rows as possible. The objective is the weighted sum of the squared distances,
 * or of the cosine distances.
 */
public final class KMeans extends Estimator<KMeans, KMeansModel> implements KMeansParams<KMeans> {
    public KMeans() {}

    @Override
    protected void declare(Columns columns) {
        ExampleColumns.unlabelled(this).declare(columns);
        columns.output(getPredictionCol(), DataType.INT);
    }

    @Override
    protected KMeansModel train(Dataset data) {
        Lloyd lloyd = new Lloyd(
                getK(),
                getDistanceMeasure().equals("cosine"),
                getInitMode().equals("random") ? 0 : getInitSteps(),
                getMaxIter(),
                getTol(),
                getSeed());
        return new KMeansModel(lloyd.fit(
                data, new ExampleReader(toString(), ExampleColumns.unlabelled(this), LabelRule.FINITE), id()));
    }
}
