package dev.millrace.pipeline;

import dev.millrace.data.Columns;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.engine.plan.Binder;
import dev.millrace.internal.engine.plan.ColumnParams;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.rounds.WorkerRows;
import dev.millrace.param.Params;
import java.util.Optional;
import org.apache.flink.util.function.SerializableFunction;

/**
 * Takes the place of a model's step for the very rows that the model was fitted on. Any other rows, such as those that a search holds
 * out, come from another source or through other steps, and so get the model itself.
 */
record OwnRowsStep(Model<?> model, SerializableFunction<Columns, RowFunction> body) implements Step {
    /** The step, and the rows that it is for. It stays in the driver, and is neither copied nor saved with its model. */
    record Offer(WorkerRows rows, OwnRowsStep step) {}

    /** The step that some rows are to take in place of the usual one, which may be that one. */
    static Step choose(Step usual, WorkerRows rows) {
        Offer offer = usual.stage().orElse(null) instanceof Model<?> model ? model.forOwnRows : null;
        return offer != null
                        && offer.rows.source().equals(rows.source())
                        && offer.rows.plan().steps().equals(rows.plan().steps())
                ? offer.step
                : usual;
    }

    @Override
    public String name() {
        return model.toString();
    }

    @Override
    public RowFunction bind(Binder binder) {
        return body.apply(binder);
    }

    @Override
    public Optional<Params<?>> stage() {
        return Optional.of(model);
    }

    @Override
    public Optional<ColumnParams> fittedColumns() {
        return Optional.of(StageStep.columnsOf(model));
    }
}
