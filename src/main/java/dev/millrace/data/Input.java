package dev.millrace.data;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.Text;
import org.jspecify.annotations.Nullable;

/** A stage's handle on a column that it reads. */
public interface Input<T> {
    /** Returns the name or path by which the stage asked for the column. */
    String name();

    /** Returns the column's own type. For a numeric input, that is int, long, float or double. */
    DataType<?> type();

    /** Returns what is known about the column, such as its labels or the size of its vectors. */
    Metadata metadata();

    /** Returns the column's value in a row, which may be null. */
    @Nullable
    T get(RowBuffer row);

    /** Returns the value as a double, without boxing it. Returns NaN if the value is null or not a number. */
    default double getOrNan(RowBuffer row) {
        return get(row) instanceof Number number ? number.doubleValue() : Double.NaN;
    }

    /**
     * Returns the column's value in a row, and never null.
     *
     * @throws MillraceException if the value is null
     */
    default T require(RowBuffer row) {
        T value = get(row);
        if (value == null) {
            throw Fault.inColumn(name(), "is null");
        }
        return value;
    }

    /**
     * Returns the error to throw when the column's type does not suit the stage.
     *
     * @param expected words that complete "must be", such as "numeric or vector"
     */
    default MillraceException wrongType(String expected) {
        return Fault.inColumn(name(), "must be " + expected + ", but is " + type());
    }

    /**
     * Returns the error to throw when a value does not suit the stage.
     *
     * @param why words that follow the value and a comma, such as "which is negative"
     */
    default MillraceException badValue(@Nullable Object value, String why) {
        return Fault.inColumn(name(), "holds " + Text.show(value) + ", " + why);
    }
}
