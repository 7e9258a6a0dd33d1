package dev.millrace.pipeline;

import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.engine.plan.SplitBy;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.param.BoostedTreesParams;
import dev.millrace.param.HasSplitCols;
import dev.millrace.param.ParamMap;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.flink.annotation.Internal;

/** Not API: how a {@link SplitBy} reaches the stages that split their rows, and how those get each row's position. */
@Internal
public final class Splitting {
    /** The column of the positions. */
    public static final String POSITION = "\0position";

    private Splitting() {}

    /**
     * The params with which the stages that split their rows, and name no column for that, go by the outer time, or else by the
     * outer group. A search passes its own on when it is fitted.
     */
    public static ParamMap inherited(Component<?> stage, SplitBy outer) {
        ParamMap params = new ParamMap();
        if (stage instanceof Pipeline pipeline) {
            return pipeline.getStages().stream()
                    .map(each -> inherited(each, outer))
                    .reduce(params, ParamMap::combine);
        }
        boolean drawsNone = stage instanceof BoostedTreesParams<?> trees && trees.getValidationFraction() == 0;
        if (stage instanceof Estimator
                && !drawsNone
                && stage instanceof HasSplitCols<?> own
                && SplitBy.of(own).isByRow()) {
            if (outer.time() != null && !own.isSet(own.timeCol())) {
                params.put(own.timeCol(), outer.time());
            } else if (outer.group() != null && !own.isSet(own.groupCol())) {
                params.put(own.groupCol(), outer.group());
            }
        }
        return params;
    }

    /** Adds the column {@link #POSITION}. A row without a group is drawn by its id, or else by its values. */
    public static Dataset withPositions(Dataset data, SplitBy by, long seed, boolean byId) {
        return data.then(Step.of(by.toString(), binder -> {
            ToDoubleFunction<RowBuffer> position =
                    by.position(binder, seed, byId ? binder.randomById(~seed) : binder.random(seed));
            Output<Double> output = binder.overwrite(Field.of(POSITION, DataType.DOUBLE));
            return row -> output.set(row, position.applyAsDouble(row));
        }));
    }

    /** Without the other columns, so that a round does not compute those. */
    public static Dataset positionsOf(Dataset positioned) {
        return positioned.then(Step.select(List.of(POSITION)));
    }
}
