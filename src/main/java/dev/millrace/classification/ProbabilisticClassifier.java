package dev.millrace.classification;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.Metadata;
import dev.millrace.internal.algorithms.columns.ClassifierOutputs;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.examples.ExampleReader;
import dev.millrace.internal.algorithms.sums.ClassTotals;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.param.HasFeaturesCol;
import dev.millrace.param.HasLabelCol;
import dev.millrace.param.HasPredictionCol;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.param.HasThresholds;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;
import java.util.Arrays;
import java.util.List;

/**
 * The base of an estimator for a {@link ProbabilisticClassificationModel}. It declares the features, the label and the three output columns, checks the
 * labels, and sees to it that the model carries the names of the classes. A prediction then reads {@code yes}, and not {@code 1.0}.
 *
 * <pre>{@code
 * public final class NearestMean extends ProbabilisticClassifier<NearestMean, NearestMean.Fitted> {
 *     protected Fitted train(Dataset data, Classes classes) {
 *         return new Fitted(new Fitted.Data(meansOf(data, classes.count()), classes.names()));
 *     }
 * }
 * }</pre>
 *
 * @param <S> the estimator's own class
 * @param <M> the model's class
 */
public abstract class ProbabilisticClassifier<
                S extends ProbabilisticClassifier<S, M>, M extends ProbabilisticClassificationModel<M> & HasLabelCol<M>>
        extends Estimator<S, M>
        implements HasFeaturesCol<S>,
                HasLabelCol<S>,
                HasPredictionCol<S>,
                HasProbabilityCol<S>,
                HasRawPredictionCol<S>,
                HasThresholds<S> {
    /**
     * The classes that a model is to tell apart. Each row's label is a whole number below their count. A rare class may have no row, as in a fold of a search.
     *
     * @param names by index; empty if the label column has no names, as when no {@code StringIndexer} has written it
     */
    public record Classes(int count, List<String> names) {}

    protected ProbabilisticClassifier() {}

    /**
     * Learns the model, in a task of the training job.
     *
     * @return a model of {@code classes.count()} classes, which has given {@code classes.names()} to the constructor of its superclass
     */
    protected abstract M train(Dataset data, Classes classes);

    /** Declares the usual columns. An estimator that reads more, such as a weight, calls this and then asks for those. */
    @Override
    protected void declare(Columns columns) {
        exampleColumns().declare(columns);
        ClassifierOutputs.declare(this, columns, Metadata.NONE, Metadata.NONE);
    }

    /**
     * Returns the model of {@link #train(Dataset, Classes)}, after one round that counts the classes.
     *
     * @throws MillraceException if a label is no class index, or the model has other classes than it was given
     */
    @Override
    protected final M train(Dataset data) {
        ClassLabels labels = ClassLabels.of(this, data);
        var reader = new ExampleReader(toString(), exampleColumns(), labels.rule());
        double[] rows = ClassTotals.of(
                data.then(Step.select(List.of(getLabelCol()))).partitions(),
                (all, terms) -> all.forEach(row -> terms.accept((int) reader.label(row), 1)));
        int count = labels.countKnown(labels.names().isEmpty() ? Math.max(2, rows.length) : rows.length, (long)
                Arrays.stream(rows).sum());
        ProbabilisticClassificationModel.requireThresholds(this, count, this + ": ");
        Classes classes = new Classes(count, labels.first(count));

        M model = train(data, classes);
        if (model.numClasses() != count) {
            throw new MillraceException(
                    this + ": its model has " + model.numClasses() + " classes, but the label has " + count);
        } else if (!model.classNames().equals(classes.names())) {
            throw new MillraceException(
                    this + ": its model lacks the names of the classes, so it would predict their indices."
                            + " Keep classes.names() in the model's record, and pass them on as in super(data, data.names())");
        }
        return model;
    }

    private ExampleColumns exampleColumns() {
        return new ExampleColumns(getFeaturesCol(), getLabelCol(), null);
    }
}
