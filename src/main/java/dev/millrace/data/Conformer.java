package dev.millrace.data;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.lang.reflect.Array;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.LongFunction;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.SparseVector;
import org.jspecify.annotations.Nullable;

/** Checks values that come from a user's code against their types, and puts them in the one form that stages expect. */
record Conformer(LongFunction<Instant> times) {
    static final Conformer MILLIS = new Conformer(Instant::ofEpochMilli);

    Row row(Schema schema, Row row, String path) {
        if (schema.equals(row.schemaOrNull())) {
            return row;
        }
        if (row.size() != schema.size()) {
            throw new MillraceException(
                    (path.isEmpty() ? "" : path + ": ") + "the row has " + Text.count(row.size(), "value")
                            + ", but the schema has " + Text.count(schema.size(), "column") + " (" + schema + ")");
        }
        Schema own = row.schemaOrNull();
        if (own != null && !own.names().equals(schema.names()) && own.names().containsAll(schema.names())) {
            throw new MillraceException(
                    "the row's columns are in the order " + own.names() + ", not " + schema.names());
        }
        @Nullable Object[] values = new Object[row.size()];
        for (int i = 0; i < values.length; i++) {
            Field field = schema.field(i);
            String where = path.isEmpty() ? field.name() : path + "." + field.name();
            values[i] = value(field.type(), row.get(i), where);
            if (values[i] == null && !field.nullable()) {
                throw new MillraceException(where + ": must not be null");
            }
        }
        return Row.wrap(schema, values);
    }

    private @Nullable Object value(DataType<?> type, @Nullable Object value, String path) {
        if (value == null) {
            return null;
        }
        boolean small = value instanceof Integer || value instanceof Short || value instanceof Byte;
        Object conformed = switch (type.kind()) {
            case BOOLEAN -> value instanceof Boolean ? value : null;
            case INT -> small ? Integer.valueOf(((Number) value).intValue()) : null;
            case LONG -> small || value instanceof Long ? Long.valueOf(((Number) value).longValue()) : null;
            case FLOAT -> small || value instanceof Float ? Float.valueOf(((Number) value).floatValue()) : null;
            case DOUBLE -> value instanceof Number number ? Double.valueOf(number.doubleValue()) : null;
            case STRING -> value instanceof CharSequence ? value.toString() : null;
            case BYTES -> value instanceof byte[] ? value : null;
            case TIMESTAMP -> time(value, path);
            case VECTOR -> value instanceof DenseVector || value instanceof SparseVector ? value : null;
            case ARRAY -> list(type.elementType(), value, path);
            case RECORD -> value instanceof Row row ? row(type.schema(), row, path) : null;
        };
        if (conformed == null) {
            throw new MillraceException(path + ": expected " + type + ", got the "
                    + value.getClass().getSimpleName() + " " + Text.show(value));
        }
        return conformed;
    }

    private @Nullable Instant time(Object value, String path) {
        if (!(value instanceof Long count)) {
            return value instanceof Instant time ? time : null;
        }
        try {
            return times.apply(count);
        } catch (MillraceException e) {
            throw new MillraceException(path + ": " + e.getMessage(), e);
        }
    }

    private @Nullable List<?> list(DataType<?> element, Object value, String path) {
        List<@Nullable Object> items = new ArrayList<>();
        if (value instanceof List<?> list) {
            items.addAll(list);
        } else if (value.getClass().isArray()) {
            for (int i = 0; i < Array.getLength(value); i++) {
                items.add(Array.get(value, i));
            }
        } else {
            return null;
        }
        for (int i = 0; i < items.size(); i++) {
            items.set(i, value(element, items.get(i), path + "[" + i + "]"));
        }
        return Collections.unmodifiableList(items);
    }
}
