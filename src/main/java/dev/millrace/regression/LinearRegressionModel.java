package dev.millrace.regression;

import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.algorithms.linear.Fit;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Explainable;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Predictor;
import dev.millrace.pipeline.TrainingSummary;
import java.io.IOException;
import java.util.function.Function;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.runtime.taskmanager.Task;

/** Appends the predicted value. */
public final class LinearRegressionModel extends Model<LinearRegressionModel>
        implements LinearRegressionParams<LinearRegressionModel>,
                TrainingSummary.Provider,
                Predictor,
                Explainable.Linear {
    private final Fit fit;

    LinearRegressionModel(Fit fit) {
        super(fit);
        this.fit = fit;
    }

    static LinearRegressionModel fromSpark(SparkStage saved) throws IOException {
        return new LinearRegressionModel(saved.data().linearFit());
    }

    @Override
    public Task task() {
        return Task.REGRESSION;
    }

    @Override
    public int numFeatures() {
        return fit.coefficients().numFeatures();
    }

    /** Returns a new dense vector with the weight of each feature. */
    public Vector coefficients() {
        return new DenseVector(fit.coefficients().matrix().values);
    }

    /** Returns the prediction for a row whose features are all 0. */
    public double intercept() {
        return fit.coefficients().intercepts()[0];
    }

    @Override
    public double intercept(int k) {
        return intercept();
    }

    @Override
    public double weight(int feature, int k) {
        return fit.coefficients().weight(feature, 1);
    }

    @Override
    public TrainingSummary summary() {
        return new TrainingSummary(fit.objectiveHistory());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        Function<RowBuffer, double[]> margins =
                fit.coefficients().margins(columns.input(getFeaturesCol(), DataType.VECTOR));
        Output<Double> output = columns.output(getPredictionCol(), DataType.DOUBLE);
        return row -> output.set(row, margins.apply(row)[0]);
    }
}
