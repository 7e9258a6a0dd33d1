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
 * One record. Treat a row, and the lists and vectors in it, as immutable: they are shared, not copied. Two rows are
 * equal when their values are.
 *
 * <pre>{@code
 * Row row = Schema.parse("name string, age int").row("Ada", 36);
 * String name = row.getString("name");
 * int age = row.getInt("age");
 * Row byPosition = Row.of("Ada", 36); // Gets its column names from a DataFrame or a scorer.
 * }</pre>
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

    /**
     * Returns a row that has values by position, and no schema. The row gets its schema, and is checked, when it enters
     * a DataFrame or a scorer.
     */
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

    /**
     * Returns a row with these values and the given schema. Values are matched by position, and converted as
     * {@link Schema#row} describes.
     *
     * @throws MillraceException if the number of values differs from the number of columns, a value does not fit its
     *     column, or this row has the same column names in another order
     */
    public Row as(Schema target) {
        return Conformer.MILLIS.row(target, this, "");
    }

    /** Not API: the same, with another meaning for a long that stands for a time. */
    @Internal
    public Row as(Schema target, LongFunction<Instant> times) {
        return new Conformer(times).row(target, this, "");
    }

    /**
     * Returns the names and types of the values.
     *
     * @throws MillraceException if the row was made by {@link #of}, and so has no schema
     */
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

    /** Returns the number of values. */
    public int size() {
        return values.length;
    }

    /**
     * Returns the value at a position, counted from 0. The value may be null.
     *
     * @throws IndexOutOfBoundsException if the row has no such position
     */
    public @Nullable Object get(int index) {
        return values[index] instanceof Unboxed type ? type.box(numbers[index]) : values[index];
    }

    /**
     * Returns the value of a column, which may be null.
     *
     * @throws MillraceException if the row has no schema, or no such column
     */
    public @Nullable Object get(String column) {
        return get(schema().indexOf(column));
    }

    /**
     * Returns the value of a column of exactly the given type. The value may be null.
     *
     * @throws MillraceException if the row has no schema or no such column, or the column has another type
     */
    @SuppressWarnings("unchecked") // The column's type is checked.
    public <T> @Nullable T get(String column, DataType<T> type) {
        DataType<?> actual = schema().field(column).type();
        if (!actual.equals(type)) {
            throw new MillraceException("column \"" + column + "\" is " + actual + ", not " + type);
        }
        return (T) get(column);
    }

    /**
     * Returns whether the column has no value in this row.
     *
     * @throws MillraceException if the row has no schema, or no such column
     */
    public boolean isNull(String column) {
        return get(column) == null;
    }

    /**
     * Returns the value of a string column.
     *
     * @throws MillraceException if the row has no schema or no such column, the column has another type, or the value
     *     is null
     */
    public String getString(String column) {
        return require(column, DataType.STRING);
    }

    /**
     * Returns the value of a boolean column.
     *
     * @throws MillraceException if the row has no schema or no such column, the column has another type, or the value
     *     is null
     */
    public boolean getBoolean(String column) {
        return require(column, DataType.BOOLEAN);
    }

    /**
     * Returns the value of an int column.
     *
     * @throws MillraceException if the row has no schema or no such column, the column has another type, or the value
     *     is null
     */
    public int getInt(String column) {
        return require(column, DataType.INT);
    }

    /**
     * Returns the value of an int or long column.
     *
     * @throws MillraceException if the row has no schema or no such column, the column has another type, or the value
     *     is null
     */
    public long getLong(String column) {
        return get(column) instanceof Integer value ? value : require(column, DataType.LONG);
    }

    /**
     * Returns the value of any numeric column.
     *
     * @throws MillraceException if the row has no schema or no such column, the column has another type, or the value
     *     is null
     */
    public double getDouble(String column) {
        return get(column) instanceof Number value ? value.doubleValue() : require(column, DataType.DOUBLE);
    }

    /**
     * Returns the value of a vector column. The vector is not a copy.
     *
     * @throws MillraceException if the row has no schema or no such column, the column has another type, or the value
     *     is null
     */
    public Vector getVector(String column) {
        return require(column, DataType.VECTOR);
    }

    /**
     * Returns the value of an array column whose elements have the given type. Elements may be null.
     *
     * @throws MillraceException if the row has no schema or no such column, the column has another type, or the value
     *     is null
     */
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
