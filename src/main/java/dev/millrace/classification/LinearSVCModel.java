package dev.millrace.classification;

import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Metadata;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.algorithms.columns.ClassifierOutputs;
import dev.millrace.internal.algorithms.linear.Coefficients;
import dev.millrace.internal.algorithms.linear.Fit;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Explainable;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Predictor;
import dev.millrace.pipeline.TrainingSummary;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.runtime.taskmanager.Task;

/** The model's raw scores are the margin's negative and the margin. The model gives no probabilities. */
public final class LinearSVCModel extends Model<LinearSVCModel>
        implements LinearSVCParams<LinearSVCModel>, TrainingSummary.Provider, Predictor, Explainable.Linear {
    record Data(Fit fit, List<String> labels) {}

    private final Data data;
    private final Coefficients weights;

    LinearSVCModel(Data data) {
        super(data);
        this.data = data;
        weights = data.fit().coefficients();
    }

    static LinearSVCModel fromSpark(SparkStage saved) throws IOException {
        return new LinearSVCModel(new Data(saved.data().linearFit(), saved.firstNames(2)));
    }

    @Override
    public Task task() {
        return Task.CLASSIFICATION;
    }

    Data data() {
        return data;
    }

    public int numClasses() {
        return 2;
    }

    @Override
    public int numFeatures() {
        return weights.numFeatures();
    }

    /** Returns a new dense vector with the weight of each feature in the margin of class 1. */
    public Vector coefficients() {
        return new DenseVector(weights.matrix().values);
    }

    /** Returns the margin of class 1 for a row whose features are all 0. */
    public double intercept() {
        return intercept(1);
    }

    @Override
    public double intercept(int k) {
        return weights.intercept(k);
    }

    @Override
    public double weight(int feature, int k) {
        return weights.weight(feature, k);
    }

    @Override
    public TrainingSummary summary() {
        return new TrainingSummary(data.fit().objectiveHistory());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        Function<RowBuffer, double[]> margins = weights.margins(columns.input(getFeaturesCol(), DataType.VECTOR));
        ClassifierOutputs outputs = ClassifierOutputs.withoutProbability(
                this, columns, Metadata.NONE.withSize(2), Metadata.NONE.withLabels(data.labels()));
        double threshold = getThreshold();
        return row -> {
            double margin = margins.apply(row)[0];
            outputs.raw().set(row, Vectors.dense(-margin, margin));
            outputs.prediction().set(row, margin > threshold ? 1.0 : 0.0);
        };
    }
}
