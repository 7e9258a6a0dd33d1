package dev.millrace.python;

import com.google.common.primitives.Ints;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.algorithms.columns.ClassifierOutputs;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.columns.SizedVectors;
import dev.millrace.internal.engine.plan.Threshold;
import dev.millrace.internal.interop.python.Interpreter;
import dev.millrace.internal.interop.python.Predictions;
import dev.millrace.internal.interop.python.PythonProcess;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Predictor;
import dev.millrace.pipeline.RunsPython;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.flink.annotation.Internal;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.runtime.taskmanager.Task;
import org.jspecify.annotations.Nullable;

/**
 * Holds the pickled estimator, and scores with it in small batches. The model appends the same columns as the native
 * models.
 */
public final class SklearnEstimatorModel extends Model<SklearnEstimatorModel>
        implements SklearnParams<SklearnEstimatorModel>, RunsPython, Predictor, Threshold.MayLackProbabilities {
    /**
     * What was learned.
     *
     * @param answer what Python gives for a row: probabilities, margins and the class, the class, or a value
     * @param classes the labels that the estimator saw, in its own order
     */
    record Data(
            byte[] pickle,
            String sklearn,
            int numFeatures,
            boolean dense,
            String answer,
            int[] classes,
            List<String> labels,
            long sampledRows,
            long totalRows) {}

    private final Data data;

    SklearnEstimatorModel(Data data) {
        super(data);
        this.data = data;
    }

    /** Returns a copy of the fitted estimator's bytes, for Python's {@code pickle.loads}. */
    public byte[] pickle() {
        return data.pickle().clone();
    }

    /**
     * Returns the number of rows that Python trained on. The number is below {@link #totalRows} if {@code maxRows}
     * forced a sample.
     */
    public long sampledRows() {
        return data.sampledRows();
    }

    /** Returns the number of training rows before any sampling. */
    public long totalRows() {
        return data.totalRows();
    }

    /** Returns whether the model predicts a class, rather than a number. Starts no Python process. */
    public boolean isClassifier() {
        return !data.answer().equals("value");
    }

    @Internal
    @Override
    public boolean givesProbabilities() {
        return data.answer().equals("probabilities") || data.answer().equals("margins");
    }

    @Internal
    @Override
    public void checkPython() {
        String python = Interpreter.find(getPython());
        String here = Interpreter.sklearnVersion(python);
        if (!here.equals(data.sklearn())) {
            throw new MillraceException(this + " was trained with scikit-learn " + data.sklearn() + ", but " + python
                    + " has " + here + ". Use that version, or train again.");
        }
    }

    @Override
    protected Map<String, String> dependencies() {
        return Map.of("scikit-learn", data.sklearn());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        Function<RowBuffer, Vector> features =
                SizedVectors.reader(columns.input(getFeaturesCol(), DataType.VECTOR), data.numFeatures());
        return new Predictions(
                toString(),
                this::start,
                features,
                writer(columns),
                getBatchSize(),
                Duration.ofSeconds(getTimeoutSeconds()));
    }

    private PythonProcess start() {
        checkPython();
        PythonProcess process = new PythonProcess(Interpreter.find(getPython()));
        try {
            process.configure(Map.of("script", getScript(), "dense", data.dense(), "answer", data.answer()));
            process.call('L', ByteBuffer.wrap(data.pickle()), PythonProcess.SETUP);
            return process;
        } catch (PythonProcess.Failure e) {
            process.close();
            throw new MillraceException(this + ": Python could not load the model:\n" + e.getMessage());
        }
    }

    private Predictions.Writer writer(Columns columns) {
        if (!isClassifier()) {
            Output<Double> prediction = columns.output(getPredictionCol(), DataType.DOUBLE);
            return (row, answer) -> prediction.set(row, answer[0]);
        }
        int[] classes = data.classes();
        int size = Math.max(2, Math.max(data.labels().size(), Ints.max(classes) + 1));
        ClassifierOutputs outputs = ClassifierOutputs.declare(
                this, columns, Metadata.NONE.withSize(size), Metadata.NONE.withLabels(data.labels()));
        boolean probabilities = data.answer().equals("probabilities");
        boolean margins = data.answer().equals("margins");
        return (row, answer) -> {
            // A class that the estimator never saw has the probability 0, and a margin below any other.
            double[] raw = new double[margins || outputs.raw().isRead() ? size : 0];
            double[] probability = new double[size];
            if (margins) {
                Arrays.fill(raw, -Double.MAX_VALUE);
                Arrays.setAll(probability, k -> raw[k]);
                for (int k = 0; k < classes.length; k++) {
                    raw[classes[k]] = classes.length == 2 ? answer[0] * (2 * k - 1) : answer[k];
                    probability[classes[k]] = classes.length == 2 ? answer[0] * k : answer[k];
                }
                Probabilities.softmax(probability);
            } else {
                for (int k = 0; k < classes.length; k++) {
                    if (probabilities) {
                        probability[classes[k]] = answer[k];
                    } else {
                        probability[classes[k]] = classes[k] == answer[0] ? 1 : 0;
                    }
                }
                for (int k = 0; k < raw.length; k++) {
                    raw[k] = probability[k] == 0 ? -Double.MAX_VALUE : Math.log(probability[k]);
                }
            }
            outputs.raw().set(row, new DenseVector(raw));
            outputs.probability().set(row, new DenseVector(probability));
            outputs.prediction()
                    .set(row, probabilities ? Probabilities.argmax(probability) : answer[answer.length - 1]);
        };
    }

    @Override
    public Task task() {
        return isClassifier() ? Task.CLASSIFICATION : Task.REGRESSION;
    }

    @Override
    public int numFeatures() {
        return data.numFeatures();
    }

    @Internal
    @Override
    public @Nullable Long rowsIfSampled() {
        return sampledRows() < totalRows() ? sampledRows() : null;
    }
}
