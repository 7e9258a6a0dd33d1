package dev.millrace.pipeline;

import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Pool;
import dev.millrace.internal.engine.plan.FusedFunction;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.plan.Threshold;
import dev.millrace.internal.io.values.Epoch;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;

/**
 * Applies a transformer to rows in this process, with no Flink job.
 *
 * <pre>{@code
 * try (Scorer scorer = model.scorer(Schema.parse("text string"), "prediction")) {
 *     double prediction = scorer.score(Row.of("cheap pills")).orElseThrow().getDouble("prediction");
 * }
 * }</pre>
 *
 * <p>Any number of threads may share a scorer. Each call borrows a bound copy of the stages that no other thread is
 * using, and binds a new copy if none is idle.
 */
public final class Scorer implements AutoCloseable {
    private final Pool<FusedFunction> functions;

    /** The plan without any threshold. */
    private final Plan asTrained;

    private final Plan plan;
    private final Schema schema;
    private final LongFunction<Instant> times;

    Scorer(Plan plan, Epoch epoch) {
        this(plan, plan, epoch::timeOf);
    }

    private Scorer(Plan asTrained, Plan plan, LongFunction<Instant> times) {
        this.asTrained = asTrained;
        this.times = times;
        FusedFunction first = plan.bind();
        this.plan = plan;
        this.schema = first.schema();
        functions = new Pool<>(plan::bind);
        functions.giveBack(first);
    }

    /**
     * Returns a scorer that predicts the positive class from this probability of that class up, and else the other class. The threshold takes
     * the place of the model's own, and stages after the classifier follow it. This scorer goes on deciding as before, and needs no
     * {@link #close} unless it is used again.
     *
     * <pre>{@code Scorer scorer = model.scorer(schema).withThreshold(0.02, "yes"); }</pre>
     *
     * @param positiveClass the label as it is written; {@code "0"} or {@code "1"} if the model's classes have no names
     * @throws MillraceException if the probability is not from 0 to 1, the model gives no probabilities of exactly two classes, or neither has
     *     that name
     */
    public Scorer withThreshold(double probability, String positiveClass) {
        List<Step> steps = new Threshold(probability, positiveClass).within(asTrained.steps());
        close();
        return new Scorer(asTrained, new Plan(asTrained.input(), steps, asTrained.wanted()), times);
    }

    /** Returns the columns of the results. */
    public Schema schema() {
        return schema;
    }

    /**
     * Returns the result of a row, or nothing if a stage dropped the row.
     *
     * @throws MillraceException if the row does not fit the input's schema, or a stage refuses the row
     * @throws dev.millrace.EngineException if a process that a stage needs, such as Python, times out whatever the row
     */
    public Optional<Row> score(Row row) {
        FusedFunction function = functions.borrow();
        try {
            return Optional.ofNullable(
                    function.apply(row.as(plan.input(), times)).resultOrThrow());
        } finally {
            functions.giveBack(function);
        }
    }

    /**
     * Returns the results of the rows that no stage drops, in order. A stage that works in batches gets the rows
     * together.
     *
     * @throws MillraceException if any row does not fit the input's schema, or a stage refuses any row
     * @throws dev.millrace.EngineException if a process that a stage needs, such as Python, times out whatever the row
     */
    public List<Row> scoreAll(List<Row> rows) {
        FusedFunction function = functions.borrow();
        try {
            return function.resultsOf(Lists.transform(
                    rows instanceof java.util.RandomAccess ? rows : new ArrayList<>(rows),
                    row -> row.as(plan.input(), times)));
        } finally {
            functions.giveBack(function);
        }
    }

    /**
     * Releases what the stages have acquired, such as Python processes. Call this method after the last call of any
     * thread has returned.
     */
    @Override
    public void close() {
        functions.drain(FusedFunction::close);
    }
}
