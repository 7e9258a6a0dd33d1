package dev.millrace.internal.serving.sql;

import dev.millrace.MillraceException;
import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.table.data.ArrayData;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.types.logical.ArrayType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.table.types.logical.utils.LogicalTypeChecks;
import org.apache.flink.types.Row;
import org.jspecify.annotations.Nullable;

/**
 * Turns a model's inputs from the planner's own forms into ordinary values. Flink does not cast them to the types that a model declares,
 * and within an array or a row a value is only bits. So each value is read by the type that its column really has. A number then stays
 * what it is, and a time is cast as SQL would cast it.
 *
 * @param declared the inputs as the model names them
 * @param given the type of the column for each input
 * @param zone the session's
 */
public record SqlInputs(RowType declared, List<LogicalType> given, ZoneId zone) implements Serializable {
    public SqlInputs {
        for (int i = 0; i < given.size(); i++) {
            requireSameOrder(declared.getFieldNames().get(i), given.get(i), declared.getTypeAt(i));
        }
    }

    /** For the inputs of the table function, which have no declared type but their own. */
    public static SqlInputs of(RowType columns) {
        return new SqlInputs(columns, List.copyOf(columns.getChildren()), ZoneOffset.UTC);
    }

    /** Flink matches the fields of a row by position, whatever their names. */
    private static void requireSameOrder(String path, LogicalType given, LogicalType declared) {
        if (given instanceof ArrayType items && declared instanceof ArrayType wanted) {
            requireSameOrder(path, items.getElementType(), wanted.getElementType());
        } else if (LogicalTypeChecks.isCompositeType(given) && declared instanceof RowType wanted) {
            List<String> names = LogicalTypeChecks.getFieldNames(given);
            for (int i = 0; i < names.size(); i++) {
                String name = wanted.getFieldNames().get(i);
                if (!name.equals(names.get(i)) && names.contains(name)) {
                    throw new MillraceException(
                            "the column for \"" + path + "\" has the fields " + names + ", but INPUT declares "
                                    + wanted.getFieldNames() + ". Declare them in the column's order");
                }
                requireSameOrder(
                        path + "." + name,
                        LogicalTypeChecks.getFieldTypes(given).get(i),
                        wanted.getTypeAt(i));
            }
        }
    }

    /** A row with no names. */
    Row read(@Nullable Object[] values) {
        return Row.of(IntStream.range(0, values.length)
                .mapToObj(i -> values[i] == null && LogicalTypeChecks.isProctimeAttribute(given.get(i))
                        ? read(TimestampData.fromInstant(Instant.now()), given.get(i), declared.getTypeAt(i))
                        : read(values[i], given.get(i), declared.getTypeAt(i)))
                .toArray());
    }

    private @Nullable Object read(@Nullable Object value, LogicalType type, LogicalType wanted) {
        if (value instanceof StringData) {
            return value.toString();
        } else if (value instanceof DecimalData decimal) {
            return decimal.toBigDecimal();
        } else if (value instanceof TimestampData time) {
            return cast(time.toLocalDateTime(), type, wanted);
        } else if (value instanceof Integer days && type.is(LogicalTypeRoot.DATE)) {
            return cast(LocalDate.ofEpochDay(days).atStartOfDay(), type, wanted);
        } else if (value instanceof ArrayData array) {
            LogicalType element = ((ArrayType) type).getElementType();
            ArrayData.ElementGetter getter = ArrayData.createElementGetter(element.copy(true));
            return IntStream.range(0, array.size())
                    .mapToObj(i ->
                            read(getter.getElementOrNull(array, i), element, ((ArrayType) wanted).getElementType()))
                    .toList();
        } else if (value instanceof RowData row) {
            List<LogicalType> fields = LogicalTypeChecks.getFieldTypes(type);
            return Row.of(IntStream.range(0, fields.size())
                    .mapToObj(i -> read(
                            RowData.createFieldGetter(fields.get(i).copy(true), i)
                                    .getFieldOrNull(row),
                            fields.get(i),
                            ((RowType) wanted).getTypeAt(i)))
                    .toArray());
        }
        return value;
    }

    /** Flink holds an instant as the time on the UTC clock. A model takes a time without a zone as one on that clock too. */
    private Instant cast(LocalDateTime held, LogicalType type, LogicalType wanted) {
        boolean isInstant = type.is(LogicalTypeRoot.TIMESTAMP_WITH_LOCAL_TIME_ZONE);
        if (wanted.is(LogicalTypeRoot.TIMESTAMP_WITH_LOCAL_TIME_ZONE)) {
            return held.atZone(isInstant ? ZoneOffset.UTC : zone).toInstant();
        }
        LocalDateTime local = isInstant ? LocalDateTime.ofInstant(held.toInstant(ZoneOffset.UTC), zone) : held;
        return (wanted.is(LogicalTypeRoot.DATE) ? local.truncatedTo(ChronoUnit.DAYS) : local).toInstant(ZoneOffset.UTC);
    }
}
