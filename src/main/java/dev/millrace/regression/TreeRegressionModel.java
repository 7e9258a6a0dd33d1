package dev.millrace.regression;

import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.algorithms.trees.Ensemble;
import dev.millrace.internal.algorithms.trees.TreeScores;
import dev.millrace.internal.algorithms.trees.TreeText;
import dev.millrace.internal.algorithms.trees.ensembles.TreeData;
import dev.millrace.param.BoostingParams;
import dev.millrace.param.TreeParams;
import dev.millrace.pipeline.Explainable;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Predictor;
import java.util.function.Function;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.runtime.taskmanager.Task;

/** What the regressions of trees share. */
abstract class TreeRegressionModel<S extends TreeRegressionModel<S>> extends Model<S>
        implements TreeParams<S>, Predictor, Explainable.Trees {
    final Ensemble ensemble;
    private final TreeScores scores;

    TreeRegressionModel(Ensemble ensemble, TreeScores.Combination combination) {
        super(ensemble);
        this.ensemble = ensemble;
        scores = new TreeScores(ensemble, combination);
    }

    /** What the estimators declare. */
    static void declare(TreeParams<?> params, Columns columns, boolean singleTree) {
        columns.output(params.getPredictionCol(), DataType.DOUBLE);
        TreeData.declare(params, columns, singleTree);
    }

    @Override
    public Task task() {
        return Task.REGRESSION;
    }

    @Override
    public int numFeatures() {
        return ensemble.numFeatures();
    }

    /** Returns a new array with the weight of each tree. */
    public double[] treeWeights() {
        return ensemble.treeWeights().clone();
    }

    /** Returns the number of splits and leaves in all trees. */
    public int totalNumNodes() {
        return ensemble.totalNumNodes();
    }

    /** Returns the most splits on the way from a root to a leaf, in any tree. A single leaf has the depth 0. */
    public int depth() {
        return ensemble.depth();
    }

    @Override
    public Vector featureImportances() {
        return ensemble.importances(!(this instanceof BoostingParams));
    }

    @Override
    public String toDebugString() {
        return TreeText.of(this, ensemble, scores.takesMissing());
    }

    @Override
    public Contributions explain(Vector features, int k) {
        return scores.explain(features, 0);
    }

    @Override
    protected RowFunction bind(Columns columns) {
        Input<Vector> features = columns.input(getFeaturesCol(), DataType.VECTOR);
        Function<RowBuffer, double[]> score = scores.scores(features);
        Output<Double> output = columns.output(getPredictionCol(), DataType.DOUBLE);
        DecisionTreeRegressorParams<?> single = this instanceof DecisionTreeRegressorParams<?> own ? own : null;
        RowFunction usual = scores.withLeaves(
                row -> output.set(row, score.apply(row)[0]), columns, getLeafCol(), features, single != null);
        return single == null
                ? usual
                : scores.withImpurity(
                        usual, columns, single.get(single.varianceCol()).orElse(""), features);
    }
}
