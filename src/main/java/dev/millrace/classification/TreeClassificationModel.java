package dev.millrace.classification;

import dev.millrace.data.Columns;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.algorithms.columns.ClassifierOutputs;
import dev.millrace.internal.algorithms.trees.Ensemble;
import dev.millrace.internal.algorithms.trees.TreeScores;
import dev.millrace.internal.algorithms.trees.TreeText;
import dev.millrace.internal.algorithms.trees.ensembles.Forests;
import dev.millrace.internal.algorithms.trees.ensembles.TreeData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.internal.interop.sparkfiles.SparkTrees;
import dev.millrace.param.BoostingParams;
import dev.millrace.param.DecisionTreeParams;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.param.HasThresholds;
import dev.millrace.param.TreeParams;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Explainable;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.apache.flink.ml.linalg.Vector;

/** What the classifiers of trees share. An ensemble with one score has it for class 1, and its negative for class 0. */
abstract class TreeClassificationModel<S extends TreeClassificationModel<S>> extends ProbabilisticClassificationModel<S>
        implements TreeParams<S>, Explainable.Trees {
    record Data(Ensemble ensemble, int numClasses, List<String> labels) {
        static Data fromSpark(SparkStage saved) throws IOException {
            boolean boosted = saved.kind().startsWith("GBT");
            int classes = boosted ? 2 : saved.count("numClasses");
            return new Data(
                    SparkTrees.read(saved, !boosted),
                    classes,
                    boosted ? saved.firstNames(classes) : saved.namesOf(classes));
        }
    }

    final Ensemble ensemble;
    private final int numClasses;
    private final List<String> labels;
    private final TreeScores scores;
    private final TreeScores explained;

    TreeClassificationModel(Data data, TreeScores.Combination combination) {
        this(data, combination, combination);
    }

    TreeClassificationModel(Data data, TreeScores.Combination scoring, TreeScores.Combination explaining) {
        super(data, data.labels());
        ensemble = data.ensemble();
        numClasses = data.numClasses();
        labels = data.labels();
        scores = new TreeScores(ensemble, scoring);
        explained = scoring == explaining ? scores : new TreeScores(ensemble, explaining);
    }

    /** What the estimators declare. */
    static <P extends TreeParams<?> & HasRawPredictionCol<?> & HasProbabilityCol<?>> void declare(
            P params, Columns columns, boolean singleTree) {
        ClassifierOutputs.declare(params, columns, Metadata.NONE, Metadata.NONE);
        TreeData.declare(params, columns, singleTree);
    }

    /** Fits one of Spark's decision trees or forests. */
    static <P extends DecisionTreeParams<?> & HasThresholds<?>> Data fitForest(P params, Dataset data) {
        ClassLabels labels = ClassLabels.of(params, data);
        TreeData rows = new TreeData(data, params, labels.rule());
        int classes = labels.count(rows.classesSeen(), rows.rows());
        requireThresholds(params, classes, params + ": ");
        return new Data(new Forests(rows, params).classify(classes), classes, labels.names());
    }

    @Override
    public int numClasses() {
        return numClasses;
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
        Contributions parts = explained.explain(features, hasOneScore() ? 0 : k);
        return hasOneScore() && k == 0 ? new Contributions(-parts.base(), Vectors.times(parts.byFeature(), -1)) : parts;
    }

    @Override
    protected Function<RowBuffer, double[]> rawScores(Input<Vector> features) {
        return hasOneScore()
                ? scores.scores(features).andThen(one -> new double[] {-one[0], one[0]})
                : scores.scores(features);
    }

    /** By default, each class's share of the scores. */
    @Override
    protected double[] probabilities(double[] rawScores) {
        double sum = 0;
        for (double score : rawScores) {
            sum += score;
        }
        double[] shares = new double[rawScores.length];
        for (int k = 0; k < shares.length; k++) {
            shares[k] = rawScores[k] / sum;
        }
        return shares;
    }

    @Override
    RowFunction andMore(Columns columns, Input<Vector> features, RowFunction usual) {
        return scores.withLeaves(
                usual, columns, getLeafCol(), features, this instanceof DecisionTreeClassificationModel);
    }

    /** Of boosted trees: their data, with an amount added to each margin. */
    Data shifted(double... offsets) {
        return new Data(ensemble.shifted(offsets), numClasses, labels);
    }

    /** Of a tree or a forest: its data, with nodes that hold the weight of each class as the rows themselves have it. */
    Data unweighted(ClassWeighting weighting) {
        return new Data(
                Ensemble.of(
                        ensemble.numFeatures(),
                        ensemble.trees().stream()
                                .map(tree -> tree.dividedBy(weighting::factorOf))
                                .toList()),
                numClasses,
                labels);
    }

    private boolean hasOneScore() {
        return ensemble.start().length < numClasses;
    }
}
