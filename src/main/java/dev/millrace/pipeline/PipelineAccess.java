package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.operators.PlannedInput;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.plan.ColumnParams;
import dev.millrace.internal.engine.plan.Drop;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.rounds.RoundsJob;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.internal.storage.saved.SavedFiles;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.annotation.Internal;
import org.apache.flink.util.function.SerializableFunction;
import org.jspecify.annotations.Nullable;

/**
 * Not API. Java cannot open a package to just its own library, so this is the one way in for Millrace's commands and
 * store. It gives them a stage's steps, jobs on their own inputs, and the saved form in memory.
 */
@Internal
public final class PipelineAccess {
    private PipelineAccess() {}

    public static List<Step> steps(PipelineStage<?> stage) {
        return stage.steps(Set.of());
    }

    public static ColumnParams columnsOf(PipelineStage<?> stage) {
        return StageStep.columnsOf(stage);
    }

    /**
     * A model, and what was then found out about it in the same job.
     *
     * @param dropped the rows that were left out after the first estimator, and so did not reach the last
     */
    public record Fitted<M, R>(M model, @Nullable R study, Map<Drop, Long> dropped) implements Serializable {}

    /** Fits on an input whose bad records the policy decides on. */
    public static <M extends Model<M>, A extends Serializable, R> Fitted<M, R> fit(
            Estimator<?, M> estimator,
            PlannedInput input,
            ReadPolicy policy,
            RoundsJob.Observer observer,
            @Nullable Study<A, R> study) {
        return estimator.fit(input, policy, observer, study);
    }

    /** Runs a function over an input's rows, in the driver of one bounded job. */
    public static <R> R analyze(
            PlannedInput input,
            String action,
            ReadPolicy policy,
            RoundsJob.Observer observer,
            SerializableFunction<Dataset, R> function) {
        Schema schema = input.plan().schema();
        return RoundsJob.run(
                input,
                action,
                policy,
                observer,
                rounds -> function.apply(Dataset.input(rounds, schema, Set.of(), null)));
    }

    /** What the values of a model's training input meant; null if it does not know. */
    public static @Nullable Meanings meanings(Transformer<?> model) {
        return model.meanings();
    }

    /** For a model that has just been put together, to take the place of one that was fitted on such an input. */
    public static PipelineModel remembering(PipelineModel fresh, Schema trained, @Nullable Meanings meanings) {
        fresh.meanings = meanings;
        fresh.inputSchema = meanings == null ? fresh.inputSchema : trained;
        return fresh;
    }

    public static SavedFiles write(Component<?> stage) {
        return StageFormat.write(stage);
    }

    public static <T> T read(SavedFiles bundle, Class<T> type) {
        Component<?> stage = StageFormat.read(bundle, Map.of());
        if (!type.isInstance(stage)) {
            throw new MillraceException(
                    "it holds a " + stage.getClass().getSimpleName() + ", not a " + type.getSimpleName());
        }
        return type.cast(stage);
    }
}
