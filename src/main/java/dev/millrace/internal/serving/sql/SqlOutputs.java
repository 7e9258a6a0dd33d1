package dev.millrace.internal.serving.sql;

import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.internal.base.VectorEntries;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.GenericArrayData;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.types.logical.ArrayType;
import org.apache.flink.table.types.logical.DecimalType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.table.types.logical.RowType;
import org.jspecify.annotations.Nullable;

/** Puts the values of a prediction into the planner's own forms. */
final class SqlOutputs {
    private SqlOutputs() {}

    /** A vector becomes an array, or the row that stands for one. Throws if the type cannot hold a number. */
    static @Nullable Object toFlink(LogicalType type, @Nullable Object value) {
        if (value instanceof Vector vector) {
            if (type instanceof ArrayType) {
                return toFlink(type, Doubles.asList(vector.toArray()));
            }
            List<Integer> indices = vector instanceof SparseVector sparse ? Ints.asList(sparse.indices) : null;
            return toFlink(type, Row.of(vector.size(), indices, Doubles.asList(VectorEntries.stored(vector))));
        } else if (value instanceof Row row) {
            return GenericRowData.of(IntStream.range(0, row.size())
                    .mapToObj(i -> toFlink(((RowType) type).getTypeAt(i), row.get(i)))
                    .toArray());
        } else if (value instanceof List<?> items) {
            return new GenericArrayData(items.stream()
                    .map(item -> toFlink(((ArrayType) type).getElementType(), item))
                    .toArray());
        } else if (value instanceof Instant time) {
            return type.is(LogicalTypeRoot.DATE)
                    ? (Object) (int) LocalDate.ofInstant(time, ZoneOffset.UTC).toEpochDay()
                    : TimestampData.fromInstant(time);
        } else if (value instanceof Number number) {
            return switch (type.getTypeRoot()) {
                case TINYINT -> held(number.byteValue(), number, type);
                case SMALLINT -> held(number.shortValue(), number, type);
                case BIGINT -> Long.valueOf(number.longValue());
                case DOUBLE -> Double.valueOf(number.doubleValue());
                case DECIMAL -> decimal(number, (DecimalType) type);
                default -> number;
            };
        }
        return value instanceof String text ? StringData.fromString(text) : value;
    }

    private static <N extends Number> N held(N narrowed, Number number, LogicalType type) {
        if (narrowed.longValue() != number.longValue()) {
            throw tooLarge(number, type);
        }
        return narrowed;
    }

    private static DecimalData decimal(Number number, DecimalType type) {
        DecimalData decimal = Double.isFinite(number.doubleValue())
                ? DecimalData.fromBigDecimal(new BigDecimal(number.toString()), type.getPrecision(), type.getScale())
                : null;
        if (decimal == null) {
            throw tooLarge(number, type);
        }
        return decimal;
    }

    private static MillraceException tooLarge(Number number, LogicalType type) {
        return new MillraceException(number + " does not fit into " + type + "; declare a wider type, such as DOUBLE");
    }
}
