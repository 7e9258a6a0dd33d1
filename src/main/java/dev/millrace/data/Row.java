package dev.millrace.data;

import dev.millrace.MillraceException;
import java.io.Serializable;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * One record. Treat it, and the lists and vectors in it, as immutable: they are shared, not copied. Two rows are equal
 * when their values are.
 */
public final class Row implements Serializable {
    /** Not API: stands among a row's values for a number of this type, which the row keeps without a box. */
    @Internal
    public enum Unboxed {
        INT,
        LONG,
        FLOAT,
        DOUBLE;

        /** Null unless the type is numeric. */
        public static @Nullable Unboxed of(DataType<?> type) {
            return type.isNumeric() ? valueOf(type.kind().name()) : null;
        }

        Object box(double number) {
            return switch (this) {
                case INT -> Integer.valueOf((int) number);
                case LONG -> Long.valueOf((long) number);
                case FLOAT -> Float.valueOf((float) number);
                case DOUBLE -> Double.valueOf(number);
            };
        }
    }

    private static final double[] NO_NUMBERS = {};

    private final @Nullable Schema schema;
    private final @Nullable Object[] values;
    private final double[] numbers;

    private Row(@Nullable Schema schema, @Nullable Object[] values, double[] numbers) {
        this.schema = schema;
        this.values = values;
        this.numbers = numbers;
    }

    /** A row by position. It gets its schema, and is checked, when it enters a DataFrame or a scorer. */
    public static Row of(@Nullable Object... values) {
        // A lone null arrives as the array itself, and a lone String[] likewise.
        if (values == null || values.getClass() != Object[].class) {
            return new Row(null, new Object[] {values}, NO_NUMBERS);
        }
        return new Row(null, values.clone(), NO_NUMBERS);
    }

    /** Not API: takes over an array whose values are known to fit the schema. */
    @Internal
    public static Row wrap(Schema schema, @Nullable Object[] values) {
        return new Row(schema, values, NO_NUMBERS);
    }

    /** Not API: the same, where each {@link Unboxed} value stands for the number at its index. Rows may share the values. */
    @Internal
    public static Row wrap(Schema schema, @Nullable Object[] values, double[] numbers) {
        return new Row(schema, values, numbers);
    }

    /** Not API: NaN unless the value is a number. */
    @Internal
    public double numberAt(int index) {
        Object value = values[index];
        if (value instanceof Unboxed) {
            return numbers[index];
        }
        return value instanceof Number number ? number.doubleValue() : Double.NaN;
    }

    @Internal
    public boolean hasValueAt(int index) {
        return values[index] != null;
    }

    /** This row with the given schema. Values are matched by position, and checked. */
    public Row as(Schema target) {
        return Conformer.MILLIS.row(target, this, "");
    }

    /** Not API: the same, with another meaning for a long that stands for a time. */
    @Internal
    public Row as(Schema target, LongFunction<Instant> times) {
        return new Conformer(times).row(target, this, "");
    }

    public Schema schema() {
        if (schema == null) {
            throw new MillraceException("a row made by Row.of has no column names; make it with Schema.row");
        }
        return schema;
    }

    @Nullable
    Schema schemaOrNull() {
        return schema;
    }

    public int size() {
        return values.length;
    }

    public @Nullable Object get(int index) {
        return values[index] instanceof Unboxed type ? type.box(numbers[index]) : values[index];
    }

    public @Nullable Object get(String column) {
        return get(schema().indexOf(column));
    }

    /** The value, or null, of a column of the given type. */
    @SuppressWarnings("unchecked") // The column's type is checked.
    public <T> @Nullable T get(String column, DataType<T> type) {
        DataType<?> actual = schema().field(column).type();
        if (!actual.equals(type)) {
            throw new MillraceException("column \"" + column + "\" is " + actual + ", not " + type);
        }
        return (T) get(column);
    }

    public boolean isNull(String column) {
        return get(column) == null;
    }

    /** Like all the typed getters, fails on null. */
    public String getString(String column) {
        return require(column, DataType.STRING);
    }

    public boolean getBoolean(String column) {
        return require(column, DataType.BOOLEAN);
    }

    public int getInt(String column) {
        return require(column, DataType.INT);
    }

    /** The value of an int or long column. */
    public long getLong(String column) {
        return get(column) instanceof Integer value ? value : require(column, DataType.LONG);
    }

    /** The value of any numeric column. */
    public double getDouble(String column) {
        return get(column) instanceof Number value ? value.doubleValue() : require(column, DataType.DOUBLE);
    }

    public Vector getVector(String column) {
        return require(column, DataType.VECTOR);
    }

    public <E> List<E> getList(String column, DataType<E> elementType) {
        return require(column, DataType.arrayOf(elementType));
    }

    private <T> T require(String column, DataType<T> type) {
        T value = get(column, type);
        if (value == null) {
            throw new MillraceException("column \"" + column + "\" is null");
        }
        return value;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Row that && Arrays.deepEquals(boxed(), that.boxed());
    }

    @Override
    public int hashCode() {
        return Arrays.deepHashCode(boxed());
    }

    @Override
    public String toString() {
        return Arrays.deepToString(boxed());
    }

    private @Nullable Object[] boxed() {
        return numbers.length == 0
                ? values
                : IntStream.range(0, values.length).mapToObj(this::get).toArray();
    }
}
