package dev.millrace.pipeline;

import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.rounds.RoundsJob;
import dev.millrace.param.ParamMap;

/**
 * Rates predictions with one number, the metric.
 *
 * <pre>{@code
 * double accuracy = new MulticlassClassificationEvaluator()
 *         .setMetricName("accuracy")
 *         .evaluate(model.transform(test));
 * }</pre>
 *
 * <p>An evaluator of your own implements {@link #declare} and {@link #compute}.
 */
public abstract class Evaluator<S extends Evaluator<S>> extends Component<S> {
    protected Evaluator() {}

    /**
     * Asks for the columns that {@link #compute} reads.
     *
     * @throws MillraceException if the columns or the params do not suit the evaluator
     */
    protected abstract void declare(Columns columns);

    /**
     * Returns the metric of the rows. Runs in the driver, a task of the job. The data has just the columns that
     * {@link #declare} asked for.
     *
     * @throws MillraceException if the rows have no such metric
     */
    protected abstract double compute(Dataset data);

    /** Returns whether a search should prefer a larger metric. The default is true. */
    public boolean isLargerBetter() {
        return true;
    }

    /**
     * Runs one bounded Flink job, and returns the metric of the predictions.
     *
     * @throws MillraceException if the schema does not suit the evaluator, the input never ends, a row cannot be read
     *     or is refused, or the rows have no such metric
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public final double evaluate(DataFrame predictions) {
        return evaluate(predictions, new ParamMap());
    }

    /**
     * Returns the metric that {@link #evaluate(DataFrame)} gives when the map's values override the setters. This
     * evaluator does not change.
     *
     * @throws MillraceException if the map has a param of another stage, or for any reason that
     *     {@link #evaluate(DataFrame)} has
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public final double evaluate(DataFrame predictions, ParamMap overrides) {
        Evaluator<S> evaluator = overridden(overrides);
        Plan plan = predictions.planned().plan();
        Plan narrow = plan.select(plan.inputsOf(toString(), evaluator::declare));
        return PipelineAccess.analyze(
                predictions.planned().with(narrow),
                "evaluate",
                ReadPolicy.STRICT,
                RoundsJob.Observer.LOG,
                evaluator::compute);
    }

    /** As a step that only checks and reads. */
    final Step step() {
        return Step.of(toString(), binder -> {
            declare(binder);
            binder.markUnfitted();
            return row -> {};
        });
    }

    /**
     * Returns the metric of rows within the training job that is already running.
     *
     * @throws MillraceException if the schema does not suit the evaluator, or the rows have no such metric
     */
    public final double evaluate(Dataset predictions) {
        return compute(predictions.narrowTo(this, this::declare));
    }
}
