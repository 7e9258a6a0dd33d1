package dev.millrace.tuning;

import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.engine.plan.SplitBy;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Search;
import dev.millrace.pipeline.SearchModel;
import dev.millrace.pipeline.Transformer;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Picks the candidate with the best metric on one held-out part, and fits it on all rows.
 *
 * <pre>{@code
 * LinearRegression lr = new LinearRegression();
 * TrainValidationSplitModel tuned = new TrainValidationSplit()
 *         .setEstimator(lr)
 *         .setEstimatorParamMaps(new ParamGridBuilder().addGrid(lr.regParam(), 0.01, 0.1).build())
 *         .setEvaluator(new RegressionEvaluator())
 *         .setTrainRatio(0.8)
 *         .fit(training);
 * double[] metrics = tuned.validationMetrics();
 * }</pre>
 *
 * <p>All candidates run in one Flink job. With {@code timeCol}, the held-out rows are later than the training rows.
 */
public final class TrainValidationSplit extends Search<TrainValidationSplit, TrainValidationSplitModel>
        implements TrainValidationSplitParams<TrainValidationSplit> {
    public TrainValidationSplit() {}

    @Override
    protected int foldCount() {
        return 1;
    }

    @Override
    protected Folds folds() {
        double ratio = getTrainRatio();
        long seed = getSeed();
        String column = getValidationIndicatorCol();
        return (columns, random) -> {
            if (column.isEmpty()) {
                ToDoubleFunction<RowBuffer> draw = random.apply(seed);
                return row -> draw.applyAsDouble(row) < ratio ? -1 : 0;
            }
            Input<Boolean> heldOut = columns.input(column, DataType.BOOLEAN);
            return row -> heldOut.require(row) ? 0 : -1;
        };
    }

    @Override
    protected Folds folds(Dataset data) {
        return SplitBy.of(this).isByRow() || !getValidationIndicatorCol().isEmpty()
                ? folds()
                : CutFolds.of(this, data, getSeed(), 1, getTrainRatio());
    }

    @Override
    protected TrainValidationSplitModel model(SearchModel.Scores scores, List<Transformer<?>> best) {
        return new TrainValidationSplitModel(scores, best);
    }
}
