package dev.millrace.internal.algorithms.trees.bins;

import dev.millrace.data.Row;
import dev.millrace.internal.algorithms.examples.ExampleReader;
import dev.millrace.internal.base.Draws;
import dev.millrace.pipeline.Splitting;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How the rows of a fit are read.
 *
 * @param takesMissing whether NaN is a missing value
 * @param validationCol marks the rows that only judge the fit; null if there is none
 * @param validationShare of the other rows, the share that is drawn for that purpose
 * @param validationFrom the {@link Splitting#POSITION position} from which rows serve that purpose; NaN if rows have none
 */
public record TreeRows(
        ExampleReader reader,
        boolean takesMissing,
        @Nullable String validationCol,
        double validationShare,
        double validationFrom)
        implements Serializable {
    /** The column of each row's random number. */
    public static final String DRAW = "\0draw";

    /** What all of a row's random choices come from. */
    long draw(Row row) {
        return Draws.bitsOf(row.getDouble(DRAW));
    }

    boolean isHeldOut(Row row, long draw) {
        if (validationCol != null && row.get(validationCol) == null) {
            throw reader.refusal(validationCol, "null");
        }
        return (validationCol != null && row.getBoolean(validationCol))
                || Draws.uniform(draw, -1) < validationShare
                || (!Double.isNaN(validationFrom) && row.getDouble(Splitting.POSITION) >= validationFrom);
    }
}
