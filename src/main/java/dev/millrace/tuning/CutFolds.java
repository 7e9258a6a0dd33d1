package dev.millrace.tuning;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.algorithms.statistics.Cuts;
import dev.millrace.internal.engine.plan.SplitBy;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Search;
import dev.millrace.pipeline.Splitting;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;

/**
 * Folds that keep groups together, or that follow time. Each row has a position, which is its time or a number drawn
 * for its group, and the cuts divide the positions into blocks. Rows with equal positions are always in one block. In
 * time order, a fold trains only on the blocks before the block that it holds out.
 *
 * @param unjudged how many blocks at the front are never held out
 */
record CutFolds(SplitBy by, long seed, Cuts cuts, int unjudged) implements Search.Folds {
    /** The shares are those of the rows before each cut. */
    static CutFolds of(Search<?, ?> search, Dataset data, long seed, int unjudged, double... shares) {
        SplitBy by = SplitBy.of(search);
        Cuts cuts = Cuts.of(Splitting.withPositions(data, by, seed, false), shares);
        if (cuts == null) {
            throw new MillraceException(search + ": " + by + " needs at least " + (shares.length + 1)
                    + " different values to split the rows by, and has fewer. To draw rows at random instead, set "
                    + by.param() + " to \"\"");
        }
        cuts.warnOfUnplaced(data, search, by);
        return new CutFolds(by, seed, cuts, unjudged);
    }

    @Override
    public ToIntFunction<RowBuffer> bind(Columns columns, LongFunction<ToDoubleFunction<RowBuffer>> random) {
        ToDoubleFunction<RowBuffer> position = by.position(columns, seed, random.apply(seed));
        return row -> cuts.blockOf(position.applyAsDouble(row)) - unjudged;
    }

    @Override
    public boolean inTimeOrder() {
        return by.time() != null;
    }
}
