package dev.millrace.classification;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.algorithms.columns.ClassifierOutputs;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.param.HasFeaturesCol;
import dev.millrace.param.HasPredictionCol;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.param.HasThresholds;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Predictor;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToIntBiFunction;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.runtime.taskmanager.Task;

/**
 * The base of classifiers that give probabilities. It appends the raw scores, the probabilities and the predicted class,
 * and applies {@code thresholds}. An output whose column name is empty is left out. The prediction carries the names of
 * the classes, so {@code IndexToString} needs no labels of its own.
 */
public abstract class ProbabilisticClassificationModel<S extends ProbabilisticClassificationModel<S>> extends Model<S>
        implements HasFeaturesCol<S>,
                HasPredictionCol<S>,
                HasProbabilityCol<S>,
                HasRawPredictionCol<S>,
                HasThresholds<S>,
                Predictor {
    private final List<String> labels;

    /**
     * Takes what the model has learned, and the names of its classes.
     *
     * @param labels the names by index, from the metadata of the label column; empty if the classes have no names
     */
    protected ProbabilisticClassificationModel(Record data, List<String> labels) {
        super(data);
        this.labels = labels;
    }

    /** Returns how many classes the model tells apart. Their indices start at 0. */
    public abstract int numClasses();

    /**
     * Returns a function that gives a row's score for each class, as a new array. One thread uses the function at a
     * time.
     */
    protected abstract Function<RowBuffer, double[]> rawScores(Input<Vector> features);

    /** Returns each class's probability, as a new array, and leaves the raw scores unchanged. */
    protected abstract double[] probabilities(double[] rawScores);

    @Override
    public final Task task() {
        return Task.CLASSIFICATION;
    }

    @Override
    protected final RowFunction bind(Columns columns) {
        Input<Vector> features = columns.input(getFeaturesCol(), DataType.VECTOR);
        Function<RowBuffer, double[]> scores = rawScores(features);
        ClassifierOutputs outputs = ClassifierOutputs.declare(
                this, columns, Metadata.NONE.withSize(numScores()), Metadata.NONE.withLabels(labels));
        requireThresholds(this, numClasses(), "");
        ToIntBiFunction<double[], double[]> decide = decision();
        return andMore(columns, features, row -> {
            double[] raw = scores.apply(row);
            double[] probability = probabilities(raw);
            if (Double.isNaN(probability[0])) {
                requireCauseOfNaN(features.require(row));
            }
            outputs.raw().set(row, outputs.raw().isRead() ? new DenseVector(raw) : null);
            outputs.probability().set(row, new DenseVector(probability));
            outputs.prediction().set(row, (double) decide.applyAsInt(raw, probability));
        });
    }

    /** As in Spark, features that are not finite give NaN. From any others, NaN would only make class 0 look like an answer. */
    private static void requireCauseOfNaN(Vector features) {
        if (Arrays.stream(VectorEntries.stored(features)).allMatch(Double::isFinite)) {
            throw new MillraceException("its probabilities for these features are NaN");
        }
    }

    /** Declares any further columns, and returns what writes them after the usual ones. */
    RowFunction andMore(Columns columns, Input<Vector> features, RowFunction usual) {
        return usual;
    }

    List<String> classNames() {
        return labels;
    }

    int numScores() {
        return numClasses();
    }

    /** From raw scores and probabilities to a class. */
    ToIntBiFunction<double[], double[]> decision() {
        if (!isSet(thresholds())) {
            return (raw, probability) -> Probabilities.argmax(raw);
        }
        double[] thresholds = getThresholds();
        return (raw, probability) -> Probabilities.argmax(probability, thresholds);
    }

    static void requireThresholds(HasThresholds<?> params, int classes, String prefix) {
        params.get(params.thresholds()).filter(given -> given.size() != classes).ifPresent(given -> {
            throw new MillraceException(
                    prefix + "there are " + given.size() + " thresholds for " + classes + " classes");
        });
    }
}
