package dev.millrace.classification;

import dev.millrace.data.Input;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Vectors;
import dev.millrace.internal.algorithms.bayes.BayesKind;
import dev.millrace.internal.algorithms.bayes.BayesScores;
import dev.millrace.internal.algorithms.bayes.BayesTables;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.columns.SizedVectors;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.interop.sparkfiles.SparkData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Explainable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.flink.ml.linalg.DenseMatrix;
import org.apache.flink.ml.linalg.Vector;

/** The model's raw scores are the logarithms of how likely the row is together with each class. */
public final class NaiveBayesModel extends ProbabilisticClassificationModel<NaiveBayesModel>
        implements NaiveBayesParams<NaiveBayesModel>, Explainable {
    record Data(BayesTables tables, List<String> labels) {}

    private final BayesTables tables;
    private final List<String> labels;
    private final Map<BayesKind, BayesScores> scores = new ConcurrentHashMap<>();

    NaiveBayesModel(Data data) {
        super(data, data.labels());
        tables = data.tables();
        labels = data.labels();
    }

    /** Before Spark 3.0, there was no sigma. */
    static NaiveBayesModel fromSpark(SparkStage saved) throws IOException {
        SparkData data = saved.data();
        double[] pi = data.doubles("pi");
        double[] sigma = data.row().hasNonNull("sigma") ? data.matrixByColumn("sigma") : new double[0];
        return new NaiveBayesModel(new Data(
                BayesTables.ofAllFeatures(pi, data.matrixByColumn("theta"), sigma), saved.firstNames(pi.length)));
    }

    @Override
    public int numClasses() {
        return tables.pi().length;
    }

    @Override
    public int numFeatures() {
        return tables.numFeatures();
    }

    /** Returns the logarithm of each class's share of the rows. */
    public Vector pi() {
        return Vectors.dense(tables.pi());
    }

    /**
     * Returns a matrix with a row for each class and a column for each feature. A cell holds the logarithm of the
     * feature's probability, or for the gaussian model type the feature's mean.
     */
    public DenseMatrix theta() {
        return tables.matrix(tables.theta());
    }

    /**
     * Returns the variance of each feature within each class, laid out as {@link #theta} is. The matrix is empty unless
     * the model type is gaussian.
     */
    public DenseMatrix sigma() {
        return tables.matrix(tables.sigma());
    }

    @Override
    public Contributions explain(Vector features, int k) {
        return scores(BayesKind.of(getModelType())).explain(features, k);
    }

    @Override
    protected Function<RowBuffer, double[]> rawScores(Input<Vector> features) {
        BayesKind kind = BayesKind.of(getModelType());
        return SizedVectors.finiteReader(features, numFeatures(), false).andThen(vector -> {
            VectorEntries.forEach(vector, (feature, value) -> {
                String objection = kind.objection(feature, value);
                if (objection != null) {
                    throw Fault.inColumn(features.name(), "holds " + objection);
                }
            });
            return scores(kind).of(vector);
        });
    }

    @Override
    protected double[] probabilities(double[] rawScores) {
        return Probabilities.of(rawScores);
    }

    /** With an amount added to each class's score, and with no params set. */
    NaiveBayesModel shifted(double[] offsets) {
        return new NaiveBayesModel(new Data(tables.shifted(offsets), labels));
    }

    private BayesScores scores(BayesKind kind) {
        return scores.computeIfAbsent(kind, unused -> new BayesScores(tables, kind));
    }
}
