package dev.millrace.data;

import java.io.Serializable;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * The type of a column.
 *
 * @param <T> the Java class of its values
 */
@SuppressWarnings("UnusedTypeParameter") // It types the inputs and outputs that are declared with it.
public final class DataType<T> implements Serializable {
    public static final DataType<Boolean> BOOLEAN = scalar(Kind.BOOLEAN);
    public static final DataType<Integer> INT = scalar(Kind.INT);
    public static final DataType<Long> LONG = scalar(Kind.LONG);
    public static final DataType<Float> FLOAT = scalar(Kind.FLOAT);
    public static final DataType<Double> DOUBLE = scalar(Kind.DOUBLE);
    public static final DataType<String> STRING = scalar(Kind.STRING);
    public static final DataType<byte[]> BYTES = scalar(Kind.BYTES);
    public static final DataType<Instant> TIMESTAMP = scalar(Kind.TIMESTAMP);
    public static final DataType<Vector> VECTOR = scalar(Kind.VECTOR);

    /** The families of types. Later releases may add more. */
    public enum Kind {
        BOOLEAN,
        INT,
        LONG,
        FLOAT,
        DOUBLE,
        STRING,
        BYTES,
        TIMESTAMP,
        VECTOR,
        ARRAY,
        RECORD
    }

    private final Kind kind;
    private final @Nullable DataType<?> element;
    private final @Nullable Schema schema;

    private DataType(Kind kind, @Nullable DataType<?> element, @Nullable Schema schema) {
        this.kind = kind;
        this.element = element;
        this.schema = schema;
    }

    private static <T> DataType<T> scalar(Kind kind) {
        return new DataType<>(kind, null, null);
    }

    /** Returns the type of an array, whose values are lists. The elements may be null. */
    public static <E> DataType<List<E>> arrayOf(DataType<E> element) {
        return new DataType<>(Kind.ARRAY, element, null);
    }

    /** Returns the type of a nested record, whose values are rows of the given schema. */
    public static DataType<Row> recordOf(Schema schema) {
        return new DataType<>(Kind.RECORD, null, schema);
    }

    public Kind kind() {
        return kind;
    }

    /** Returns whether the type is int, long, float or double. */
    public boolean isNumeric() {
        return kind == Kind.INT || kind == Kind.LONG || kind == Kind.FLOAT || kind == Kind.DOUBLE;
    }

    /**
     * Returns the type of an array's elements.
     *
     * @throws IllegalStateException if this type is not an array
     */
    public DataType<?> elementType() {
        if (element == null) {
            throw new IllegalStateException(this + " is not an array");
        }
        return element;
    }

    /**
     * Returns the fields of a record.
     *
     * @throws IllegalStateException if this type is not a record
     */
    public Schema schema() {
        if (schema == null) {
            throw new IllegalStateException(this + " is not a record");
        }
        return schema;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DataType<?> that
                && kind == that.kind
                && Objects.equals(element, that.element)
                && Objects.equals(schema, that.schema);
    }

    @Override
    public int hashCode() {
        return Objects.hash(kind.name(), element, schema);
    }

    /** Returns the spelling that {@link Schema#parse} reads. */
    @Override
    public String toString() {
        return switch (kind) {
            case ARRAY -> "array<" + element + ">";
            case RECORD -> "struct<" + schema + ">";
            default -> kind.name().toLowerCase(Locale.ROOT);
        };
    }
}
