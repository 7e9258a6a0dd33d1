package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import java.util.List;
import java.util.Set;

/** A {@link Transformer} or an {@link Estimator}. */
public abstract class PipelineStage<S extends PipelineStage<S>> extends Component<S> {
    PipelineStage() {}

    /**
     * Checks the stage against the schema of an input, and returns the schema of the output. Starts no job.
     *
     * @throws MillraceException if an input column is missing or has a wrong type, an output column exists already, or
     *     the params are incomplete or contradict each other
     */
    public final Schema transformSchema(Schema input) {
        return Plan.of(input).then(steps(Set.of())).schema();
    }

    /** The steps that this stage comes down to, in order, without those of the stages with the given ids. */
    List<Step> steps(Set<String> done) {
        return done.contains(id()) ? List.of() : List.of(new StageStep(this));
    }
}
