package dev.millrace.testing;

import com.google.common.base.Throwables;
import com.google.common.primitives.Doubles;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Vectors;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.util.SerializedThrowable;
import org.jspecify.annotations.Nullable;

/** Varies and compares the contract's sample rows. */
final class Samples {
    /** Room for sums that a user's estimator takes in another order. */
    private static final double TOLERANCE = 1e-9;

    private Samples() {}

    static Row map(Row row, Function<@Nullable Object, @Nullable Object> change) {
        return Row.of(cells(row).stream().map(change).toArray());
    }

    static Row with(Row row, int index, Function<@Nullable Object, @Nullable Object> change) {
        Object[] values = cells(row).toArray();
        values[index] = change.apply(values[index]);
        return Row.of(values);
    }

    /** Returns an empty text for a text, an empty list for a list, zeros for a vector, and any other value as it is. */
    static @Nullable Object emptied(@Nullable Object value) {
        if (value instanceof String) {
            return "";
        } else if (value instanceof List) {
            return List.of();
        } else if (value instanceof Vector vector) {
            return Vectors.zeros(vector.size());
        }
        return value;
    }

    static void same(String what, Object expected, Object actual) {
        if (!alike(expected, actual)) {
            throw new AssertionError(what + " should be " + expected + ", but is " + actual);
        }
    }

    /** The action may succeed or be refused, but must not stumble into an exception of Java's own. */
    static void clearly(Runnable action) {
        try {
            action.run();
        } catch (MillraceException e) {
            Throwable root = Throwables.getRootCause(e);
            boolean ours = root instanceof SerializedThrowable sent
                    ? sent.getOriginalErrorClassName().equals(MillraceException.class.getName())
                    : root instanceof MillraceException;
            if (!ours) {
                throw new AssertionError(
                        "expected a MillraceException of the stage's own, but got: " + e.getMessage(), e);
            }
        }
    }

    private static boolean alike(@Nullable Object a, @Nullable Object b) {
        if (a instanceof Row x && b instanceof Row y) {
            return alike(cells(x), cells(y));
        } else if (a instanceof Vector x && b instanceof Vector y) {
            return alike(Doubles.asList(x.toArray()), Doubles.asList(y.toArray()));
        } else if (a instanceof List<?> x && b instanceof List<?> y) {
            return x.size() == y.size() && IntStream.range(0, x.size()).allMatch(i -> alike(x.get(i), y.get(i)));
        } else if (a instanceof Double x && b instanceof Double y && Double.isFinite(x)) {
            return Math.abs(x - y) <= TOLERANCE * Math.max(1, Math.abs(x));
        }
        return Objects.deepEquals(a, b);
    }

    private static List<@Nullable Object> cells(Row row) {
        return IntStream.range(0, row.size())
                .<@Nullable Object>mapToObj(row::get)
                .toList();
    }
}
