package dev.millrace.classification;

import dev.millrace.MillraceException;
import dev.millrace.data.Input;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Vectors;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.linear.Coefficients;
import dev.millrace.internal.interop.sparkfiles.SparkData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.internal.learning.model.Learnable;
import dev.millrace.pipeline.Explainable;
import dev.millrace.pipeline.TrainingSummary;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToIntBiFunction;
import org.apache.flink.annotation.Internal;
import org.apache.flink.ml.linalg.DenseMatrix;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.Vector;

/** A fitted logistic regression. Its raw scores are the margins. */
public final class LogisticRegressionModel extends ProbabilisticClassificationModel<LogisticRegressionModel>
        implements LogisticRegressionParams<LogisticRegressionModel>,
                TrainingSummary.Provider,
                Explainable.Linear,
                Learnable {
    record Data(
            Coefficients coefficients,
            int numClasses,
            boolean multinomial,
            List<String> labels,
            double[] objectiveHistory) {}

    private final Data data;

    LogisticRegressionModel(Data data) {
        super(data, data.labels());
        this.data = data;
    }

    static LogisticRegressionModel fromSpark(SparkStage saved) throws IOException {
        SparkData data = saved.data();
        int classes = data.get("numClasses").asInt();
        return new LogisticRegressionModel(new Data(
                Coefficients.ofDense(data.matrixByColumn("coefficientMatrix"), data.doubles("interceptVector")),
                classes,
                data.get("isMultinomial").asBoolean(),
                saved.namesOf(classes),
                SparkData.unknownHistory()));
    }

    @Override
    public int numClasses() {
        return data.numClasses();
    }

    @Override
    public int numFeatures() {
        return data.coefficients().numFeatures();
    }

    /** Returns a new matrix with a column for each feature, and a row for each class. A binomial model has one row. */
    public DenseMatrix coefficientMatrix() {
        return data.coefficients().matrix();
    }

    /** Returns the intercept of each class. A binomial model has one intercept. */
    public Vector interceptVector() {
        return Vectors.dense(data.coefficients().intercepts());
    }

    /**
     * Returns the weight of each feature in a binomial model's log-odds of class 1.
     *
     * @throws MillraceException if the model is multinomial
     */
    public Vector coefficients() {
        requireBinomial("coefficientMatrix");
        return new DenseVector(coefficientMatrix().values);
    }

    /**
     * Returns a binomial model's log-odds of class 1 for a row whose features are all 0.
     *
     * @throws MillraceException if the model is multinomial
     */
    public double intercept() {
        requireBinomial("interceptVector");
        return data.coefficients().intercepts()[0];
    }

    @Override
    public double intercept(int k) {
        return data.coefficients().intercept(k);
    }

    @Override
    public double weight(int feature, int k) {
        return data.coefficients().weight(feature, k);
    }

    @Override
    public TrainingSummary summary() {
        return new TrainingSummary(data.objectiveHistory());
    }

    @Override
    protected Function<RowBuffer, double[]> rawScores(Input<Vector> features) {
        Function<RowBuffer, double[]> margins = data.coefficients().margins(features);
        return data.multinomial() ? margins : margins.andThen(one -> new double[] {-one[0], one[0]});
    }

    @Override
    protected double[] probabilities(double[] rawScores) {
        if (!data.multinomial()) {
            return Probabilities.ofTwo(rawScores[0]);
        }
        return Probabilities.of(rawScores);
    }

    @Override
    int numScores() {
        return data.multinomial() ? numClasses() : 2;
    }

    @Override
    ToIntBiFunction<double[], double[]> decision() {
        if (data.multinomial()) {
            return super.decision();
        }
        // Comparing margins keeps the precision that a probability near 1 has lost.
        double limit = Math.log(getThreshold() / (1 - getThreshold()));
        return (raw, probability) -> raw[1] > limit ? 1 : 0;
    }

    Data data() {
        return data;
    }

    private void requireBinomial(String instead) {
        if (data.multinomial()) {
            throw new MillraceException(this + " is multinomial; use " + instead + "()");
        }
    }

    @Internal
    @Override
    public Learnable.Online goingOn(Map<String, Double> rates) {
        return OnlineLogisticRegressionModel.goingOnFrom(this, rates);
    }
}
