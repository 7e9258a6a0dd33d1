package dev.millrace.internal.engine.plan;

import com.google.common.base.Strings;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.base.Draws;
import dev.millrace.param.HasSplitCols;
import java.io.Serializable;
import java.time.Instant;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * What decides a row's side when rows are split to judge a fit. Each row gets a position, and a split cuts the positions into
 * blocks, so rows of one position stay together. The position is the row's time, or else a number drawn for its group.
 */
public record SplitBy(@Nullable String group, @Nullable String time) implements Serializable {
    public static SplitBy of(HasSplitCols<?> stage) {
        return new SplitBy(
                Strings.emptyToNull(stage.get(stage.groupCol()).orElse(null)),
                Strings.emptyToNull(stage.get(stage.timeCol()).orElse(null)));
    }

    /** Whether each row is drawn on its own. */
    public boolean isByRow() {
        return group == null && time == null;
    }

    /** Asks for the column. */
    public void declare(Columns columns) {
        var unused = position(columns, 0, row -> 0);
    }

    /** A row without a time gets NaN, and one without a group gets its own draw. */
    public ToDoubleFunction<RowBuffer> position(Columns columns, long seed, ToDoubleFunction<RowBuffer> ownDraw) {
        if (group != null && time != null) {
            throw new MillraceException(
                    "set groupCol or timeCol, but not both: the rows of a group may lie on both sides of any time");
        } else if (time != null) {
            return timeIn(columns, time);
        } else if (group == null) {
            return ownDraw;
        }
        Input<Object> input = columns.input(group);
        return row -> {
            Object value = input.get(row);
            return value == null ? ownDraw.applyAsDouble(row) : Draws.uniform(ValueHashes.of(value), seed);
        };
    }

    /** As a number or in epoch milliseconds; NaN for a row with none. Of several, as in a session's visits, the earliest counts. */
    public static ToDoubleFunction<RowBuffer> timeIn(Columns columns, String name) {
        Input<Object> input = columns.input(name);
        DataType<?> type =
                input.type().kind() == DataType.Kind.ARRAY ? input.type().elementType() : input.type();
        if (!type.isNumeric() && !type.equals(DataType.TIMESTAMP)) {
            throw input.wrongType("a timestamp or a number");
        }
        return row -> earliest(input.get(row));
    }

    private static double earliest(@Nullable Object value) {
        if (value instanceof List<?> times) {
            return times.stream()
                    .mapToDouble(SplitBy::earliest)
                    .filter(time -> !Double.isNaN(time))
                    .min()
                    .orElse(Double.NaN);
        } else if (value instanceof Instant time) {
            return (double) time.toEpochMilli();
        }
        return value instanceof Number number ? number.doubleValue() : Double.NaN;
    }

    /** The param that names the column. */
    public String param() {
        return time != null ? "timeCol" : "groupCol";
    }

    @Override
    public String toString() {
        return param() + " \"" + (time != null ? time : group) + "\"";
    }
}
