package dev.millrace.internal.engine.plan;

import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.base.Draws;
import java.util.function.ToDoubleFunction;

/**
 * What tells training rows apart for an estimator's random choices. An id comes from the row's number in the input, so equal
 * rows draw apart, and neither their bytes nor any worker's share matters. A stream has no places, so there it comes from the row's values.
 */
public final class RowIds {
    /** An input column that stages never see. It is a double, because those are stored without a box. */
    public static final Field FIELD = Field.of("\0id", DataType.DOUBLE);

    /** Reads the ids, so that a plan's input keeps them. */
    public static final Step RETAIN = Step.keeping("ids", binder -> {
        var unused = binder.randomById(0);
        return row -> true;
    });

    /** Adds the column, and numbers the rows as each subtask meets them. Equal rows of a stream then draw apart. */
    public static final Step BY_ARRIVAL = Step.of("ids", binder -> {
        Output<Double> output = binder.overwrite(FIELD);
        long[] rows = {0};
        return row -> output.set(row, of(rows[0]++));
    });

    private RowIds() {}

    /** Adds the column. Where rows have places, it stays empty for the reader to fill. */
    public static Step column(boolean places) {
        return Step.of("ids", binder -> {
            ToDoubleFunction<RowBuffer> byValues = places ? null : binder.random(0);
            Output<Double> output = binder.overwrite(FIELD);
            return row -> output.set(row, byValues == null ? null : byValues.applyAsDouble(row));
        });
    }

    public static double of(long number) {
        return Draws.uniform(Draws.mix(0, 0), number);
    }
}
