package dev.millrace.pipeline;

import dev.millrace.internal.engine.plan.RowSummary;
import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.apache.flink.annotation.Internal;
import org.jspecify.annotations.Nullable;

/** Not API: what is found out about a model in the job that fits it. */
@Internal
public interface Study<A extends Serializable, R> extends Serializable {
    /** What to gather from the rows that reach a stage, after the fitted ones before it; null if nothing. */
    @Nullable
    RowSummary<A> summaryAt(PipelineStage<?> stage, List<Transformer<?>> before);

    /** A stage that was fitted again on half of its rows, and the summary of the other half. */
    record Trial<A>(Model<?> model, A unseen) {}

    /**
     * Runs in the driver, with the summary of the last stage that has one.
     *
     * @param halves fits that stage on half 0 or half 1; gives null if it needs no fitting, or if half of the rows are too few for it
     */
    R conclude(Model<?> model, @Nullable A summary, IntFunction<@Nullable Trial<A>> halves, Consumer<String> warnings);
}
