package dev.millrace.python;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Metadata;
import dev.millrace.internal.algorithms.columns.ClassifierOutputs;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.columns.SizedVectors;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.interop.python.Interpreter;
import dev.millrace.internal.interop.python.Matrix;
import dev.millrace.internal.interop.python.PythonProcess;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;
import dev.millrace.pipeline.Predictor;
import dev.millrace.pipeline.RunsPython;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.apache.flink.annotation.Internal;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.runtime.taskmanager.Task;

/**
 * Trains any scikit-learn classifier or regressor in a Python process on one machine. See python.md.
 *
 * <pre>{@code
 * SklearnEstimatorModel forest = new SklearnEstimator()
 *         .setEstimatorClass("sklearn.ensemble.RandomForestClassifier")
 *         .setEstimatorParams(Map.of("n_estimators", 50))
 *         .fit(training);
 * }</pre>
 */
public final class SklearnEstimator extends Estimator<SklearnEstimator, SklearnEstimatorModel>
        implements SklearnParams<SklearnEstimator>, RunsPython, Predictor {
    /** Whether each recent recipe builds a classifier. Schemas are checked many times, and asking takes a second. */
    private static final Cache<String, Boolean> KINDS =
            CacheBuilder.newBuilder().maximumSize(100).build();

    public SklearnEstimator() {}

    /**
     * Returns whether the params describe a classifier, rather than a regressor. To find out, this method starts Python
     * and builds the estimator, unless it has recently done so for the same params.
     *
     * @throws MillraceException if no Python with scikit-learn is found, or Python cannot build the estimator
     */
    public boolean isClassifier() {
        String python = Interpreter.find(getPython());
        return KINDS.asMap().computeIfAbsent(python + Json.line(recipe()), unused -> {
            try (PythonProcess process = new PythonProcess(python)) {
                process.configure(recipe());
                return build(process);
            } catch (PythonProcess.Failure e) {
                throw new MillraceException("Python could not build the estimator:\n" + e.getMessage(), e);
            }
        });
    }

    @Internal
    @Override
    public void checkPython() {
        Interpreter.find(getPython());
    }

    @Override
    protected void declare(Columns columns) {
        ExampleColumns.of(this).declare(columns);
        if (isClassifier()) {
            ClassifierOutputs.declare(this, columns, Metadata.NONE, Metadata.NONE);
        } else {
            columns.output(getPredictionCol(), DataType.DOUBLE);
        }
    }

    @Override
    protected SklearnEstimatorModel train(Dataset data) {
        ExampleColumns names = ExampleColumns.of(this);
        Sample sample = Sample.draw(data, toString(), names, isClassifier(), getMaxRows(), getSeed());
        List<Vector> rows =
                sample.examples().stream().map(Sample.Example::features).toList();
        int width = SizedVectors.common(
                toString(),
                getFeaturesCol(),
                rows.stream().map(Vector::size).collect(Collectors.toCollection(TreeSet::new)));
        if (rows.size() < sample.population()) {
            data.report(id() + ": training on a stratified sample of " + Text.count(rows.size(), "row") + " out of "
                    + sample.population() + ", because of maxRows");
        }
        boolean dense = rows.stream().allMatch(DenseVector.class::isInstance);
        double[] labelsAndWeights = DoubleStream.concat(
                        sample.examples().stream().mapToDouble(Sample.Example::label),
                        sample.examples().stream().mapToDouble(Sample.Example::weight))
                .toArray();
        try (PythonProcess process = new PythonProcess(Interpreter.find(getPython()))) {
            Map<String, Object> spec = new HashMap<>(recipe());
            spec.putAll(Map.of("dense", dense, "weighted", names.weight() != null, "seed", getSeed()));
            String version = process.configure(spec);
            build(process);
            Json.Members fitted = Json.parse(rest(process.call(
                    'F', Matrix.encode(rows, width, labelsAndWeights), Duration.ofSeconds(getFitTimeoutSeconds()))));
            byte[] pickle = rest(process.call('D', ByteBuffer.allocate(0), PythonProcess.SETUP));
            int[] classes = fitted.list("classes").stream()
                    .mapToInt(label -> ((Number) label).intValue())
                    .toArray();
            return new SklearnEstimatorModel(new SklearnEstimatorModel.Data(
                    pickle,
                    version,
                    width,
                    dense,
                    fitted.text("answer"),
                    classes,
                    data.schema().field(getLabelCol()).metadata().labels(),
                    rows.size(),
                    sample.population()));
        } catch (PythonProcess.Failure e) {
            throw new MillraceException(this + ": training failed in Python:\n" + e.getMessage());
        }
    }

    private Map<String, Object> recipe() {
        return Map.of("class", getEstimatorClass(), "params", getEstimatorParams(), "script", getScript());
    }

    private static boolean build(PythonProcess process) {
        return new String(rest(process.call('B', ByteBuffer.allocate(0), PythonProcess.SETUP)), UTF_8)
                .equals("classifier");
    }

    private static byte[] rest(ByteBuffer answer) {
        byte[] rest = new byte[answer.remaining()];
        answer.get(rest);
        return rest;
    }

    @Override
    public Task task() {
        return isClassifier() ? Task.CLASSIFICATION : Task.REGRESSION;
    }
}
