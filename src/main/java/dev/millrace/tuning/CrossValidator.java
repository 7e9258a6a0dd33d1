package dev.millrace.tuning;

import dev.millrace.data.Input;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.engine.plan.SplitBy;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Search;
import dev.millrace.pipeline.SearchModel;
import dev.millrace.pipeline.Transformer;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Picks the candidate with the best mean metric over k folds, and fits it on all rows.
 *
 * <pre>{@code
 * LogisticRegression lr = new LogisticRegression();
 * CrossValidatorModel tuned = new CrossValidator()
 *         .setEstimator(lr)
 *         .setEstimatorParamMaps(new ParamGridBuilder().addGrid(lr.regParam(), 0.01, 0.1).build())
 *         .setEvaluator(new BinaryClassificationEvaluator())
 *         .setNumFolds(5)
 *         .fit(training);
 * ParamMap best = tuned.bestParams();
 * }</pre>
 *
 * <p>All folds and candidates run in one Flink job. With {@code timeCol}, each fold trains only on rows that are
 * earlier than the rows that it holds out.
 */
public final class CrossValidator extends Search<CrossValidator, CrossValidatorModel>
        implements CrossValidatorParams<CrossValidator> {
    public CrossValidator() {}

    @Override
    protected int foldCount() {
        return getNumFolds();
    }

    @Override
    protected Folds folds() {
        int count = getNumFolds();
        long seed = getSeed();
        String column = getFoldCol();
        return (columns, random) -> {
            if (column.isEmpty()) {
                ToDoubleFunction<RowBuffer> draw = random.apply(seed);
                return row -> (int) (draw.applyAsDouble(row) * count);
            }
            Input<Number> input = columns.numericInput(column);
            return row -> {
                Number fold = input.require(row);
                if (fold.doubleValue() != fold.intValue() || fold.intValue() < 0 || fold.intValue() >= count) {
                    throw input.badValue(fold, "but a fold must be a whole number from 0 to " + (count - 1));
                }
                return fold.intValue();
            };
        };
    }

    @Override
    protected Folds folds(Dataset data) {
        SplitBy by = SplitBy.of(this);
        if (by.isByRow() || !getFoldCol().isEmpty()) {
            return folds();
        }
        // In time order, the first fold needs earlier rows to train on.
        int unjudged = by.time() != null ? 1 : 0;
        int blocks = getNumFolds() + unjudged;
        double[] shares = IntStream.range(1, blocks)
                .mapToDouble(cut -> (double) cut / blocks)
                .toArray();
        return CutFolds.of(this, data, getSeed(), unjudged, shares);
    }

    @Override
    protected CrossValidatorModel model(SearchModel.Scores scores, List<Transformer<?>> best) {
        return new CrossValidatorModel(scores, best);
    }
}
