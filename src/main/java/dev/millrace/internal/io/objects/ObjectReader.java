package dev.millrace.internal.io.objects;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Doubles;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.Reflection;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.operators.Tables;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.json.FieldDefaults;
import dev.millrace.internal.io.values.Dialect;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Reads objects as rows of a schema. Fields are found by name, and only those that are wanted are touched. A number may have any
 * type that loses nothing. A time without a zone is taken as UTC. For one thread at a time.
 */
public final class ObjectReader {
    private interface Converter {
        /** Null if the value does not suit. */
        @Nullable
        Object convert(Object value);
    }

    private final ObjectValues meanings;
    private final Converter top;
    private final DataType<Row> type;

    public ObjectReader(Schema schema, FieldSelection reads) {
        this(schema, reads, ObjectValues.PLAIN);
    }

    /** For a model's input, whose values mean what the dialect says. */
    public ObjectReader(Schema schema, FieldSelection reads, Dialect dialect) {
        this(schema, reads, new ObjectValues(dialect, true));
    }

    private ObjectReader(Schema schema, FieldSelection reads, ObjectValues meanings) {
        this.meanings = meanings;
        type = DataType.recordOf(schema);
        top = new Fields(schema, reads, "");
    }

    public Row read(@Nullable Object object) {
        if (object == null) {
            throw new MillraceException("the record is null");
        }
        return (Row) requireNonNull(checked(top, type, object, ""));
    }

    private @Nullable Object checked(Converter converter, DataType<?> type, @Nullable Object value, String path) {
        Object converted = value == null ? null : converter.convert(value);
        if (converted == null && value != null) {
            if (meanings.isNoValue(value, type, false)) {
                return null;
            }
            try {
                converted = meanings.meant(value, type);
            } catch (MillraceException e) {
                throw Fault.atPath(path, e.getMessage(), e);
            }
        }
        if (converted == null && value != null) {
            throw Fault.atPath(
                    path,
                    "expected " + type + ", got the " + value.getClass().getSimpleName() + " " + Text.show(value),
                    null);
        }
        return converted;
    }

    private Converter converterFor(DataType<?> type, FieldSelection reads, String path) {
        return switch (type.kind()) {
            case BOOLEAN -> value -> value instanceof Boolean ? value : null;
            case INT ->
                value -> value instanceof Number number && number.intValue() == number.doubleValue()
                        ? Integer.valueOf(number.intValue())
                        : null;
            case LONG ->
                value -> value instanceof Number number && (double) number.longValue() == number.doubleValue()
                        ? Long.valueOf(number.longValue())
                        : null;
            case FLOAT -> value -> value instanceof Number number ? Float.valueOf(number.floatValue()) : null;
            case DOUBLE -> ObjectReader::doubleOf;
            case STRING -> value -> value instanceof String ? value : textOf(value);
            case BYTES -> ObjectReader::bytesOf;
            case TIMESTAMP -> ObjectReader::timeOf;
            case VECTOR -> vectors(path);
            case ARRAY -> arrays(type.elementType(), reads, path);
            case RECORD -> new Fields(type.schema(), reads, path + ".");
        };
    }

    private static @Nullable Double doubleOf(Object value) {
        if (value instanceof Double boxed) {
            return boxed;
        }
        return value instanceof Number number ? Double.valueOf(number.doubleValue()) : null;
    }

    private static @Nullable String textOf(Object value) {
        if (value instanceof Enum<?> constant) {
            return constant.name();
        }
        return value instanceof CharSequence
                        || value instanceof Character
                        || value instanceof UUID
                        || value.getClass().getName().endsWith("$EnumSymbol")
                ? value.toString()
                : null;
    }

    static byte @Nullable [] bytesOf(@Nullable Object value) {
        if (value instanceof ByteBuffer buffer) {
            byte[] bytes = new byte[buffer.remaining()];
            buffer.duplicate().get(bytes);
            return bytes;
        }
        // Avro's fixed values.
        Method fixed = value == null || value instanceof byte[]
                ? null
                : org.apache.commons.lang3.reflect.MethodUtils.getAccessibleMethod(value.getClass(), "bytes");
        Object content = fixed == null ? value : Reflection.call(fixed, value);
        return content instanceof byte[] bytes ? bytes : null;
    }

    @SuppressWarnings("JavaUtilDate") // The user has chosen it. The SQL kinds have no toInstant.
    private static @Nullable Instant timeOf(Object value) {
        if (value instanceof Date date) {
            return Instant.ofEpochMilli(date.getTime());
        } else if (value instanceof LocalDate day) {
            return day.atStartOfDay().toInstant(ZoneOffset.UTC);
        } else if (value instanceof LocalDateTime local) {
            return local.toInstant(ZoneOffset.UTC);
        }
        return value instanceof Instant || value instanceof OffsetDateTime || value instanceof ZonedDateTime
                ? Instant.from((java.time.temporal.Temporal) value)
                : null;
    }

    /** An array of numbers, in which null is NaN; or the row that stands for a vector in a table. */
    private Converter vectors(String path) {
        Converter numbers = arrays(DataType.DOUBLE, FieldSelection.all(), path);
        return value -> {
            if (value instanceof DenseVector || value instanceof SparseVector) {
                return value;
            } else if (value instanceof double[] dense) {
                return Vectors.dense(dense);
            } else if (value instanceof org.apache.flink.types.Row parts) {
                return Tables.fromSql(DataType.VECTOR, parts);
            }
            if (!(numbers.convert(value) instanceof List<?> items)) {
                return null;
            }
            return new DenseVector(items.stream()
                    .mapToDouble(item -> item instanceof Double number ? number : Double.NaN)
                    .toArray());
        };
    }

    private Converter arrays(DataType<?> element, FieldSelection reads, String path) {
        Converter each = converterFor(element, reads, path);
        return value -> {
            @Nullable Object[] items;
            if (value instanceof Collection<?> many) {
                items = many.toArray(new Object[0]);
            } else if (value.getClass().isArray()) {
                items = new Object[Array.getLength(value)];
                Arrays.setAll(items, i -> Array.get(value, i));
            } else {
                return value instanceof Vector vector && element.equals(DataType.DOUBLE)
                        ? Doubles.asList(vector.toArray())
                        : null;
            }
            for (int i = 0; i < items.length; i++) {
                items[i] = checked(each, element, items[i], path);
            }
            return Arrays.asList(items);
        };
    }

    /** Reads a record. It keeps the way to the fields for as long as the objects have one class, or one schema. */
    private final class Fields implements Converter {
        private final Schema schema;
        private final boolean hasNullWords;
        private final @Nullable Object[] defaults;
        private final int[] wanted;
        private final String[] paths;
        private final Converter[] converters;
        private List<UnaryOperator<@Nullable Object>> getters = List.of();
        private @Nullable Class<?> known;
        private boolean isAvro;
        private @Nullable Object avroSchema;
        private @Nullable Schema rowSchema;
        private int[] places = {};
        private BitSet sameType = new BitSet();

        Fields(Schema schema, FieldSelection reads, String prefix) {
            this.schema = schema;
            hasNullWords = meanings.hasNullWords() && meanings.isTop(prefix);
            defaults = schema.fields().stream().map(FieldDefaults::of).toArray();
            wanted = IntStream.range(0, schema.size())
                    .filter(i -> reads.field(i) != null)
                    .toArray();
            paths = Arrays.stream(wanted)
                    .mapToObj(i -> prefix + schema.field(i).name())
                    .toArray(String[]::new);
            converters = IntStream.range(0, wanted.length)
                    .mapToObj(i -> converterFor(
                            schema.field(wanted[i]).type(), requireNonNull(reads.field(wanted[i])), paths[i]))
                    .toArray(Converter[]::new);
        }

        @Override
        public Object convert(Object value) {
            if (value instanceof Row row) {
                return fromRow(row);
            }
            if (value.getClass() != known
                    || (isAvro && !AvroObjects.schemaOf(value).equals(avroSchema))) {
                learn(value);
            }
            @Nullable Object[] values = new Object[schema.size()];
            for (int i = 0; i < wanted.length; i++) {
                values[wanted[i]] = field(i, getters.get(i).apply(value), false);
            }
            return Row.wrap(schema, values);
        }

        /** A value whose column has the wanted type is taken as it is. */
        @SuppressWarnings(
                "ReferenceEquality") // A stream's rows share their schema, and comparing two takes longer than scoring.
        private Row fromRow(Row row) {
            Schema given = row.schema();
            if (given != rowSchema) {
                rowSchema = null;
                places = Arrays.stream(wanted)
                        .map(i -> given.indexOf(
                                given.field(schema.field(i).name()).name()))
                        .toArray();
                sameType = new BitSet();
                IntStream.range(0, wanted.length)
                        .filter(i -> given.field(places[i])
                                .type()
                                .equals(schema.field(wanted[i]).type()))
                        .filter(i -> !meanings.hasNullWords() || !meanings.isTop(paths[i] + "."))
                        .forEach(sameType::set);
                rowSchema = given;
            }
            @Nullable Object[] values = new Object[schema.size()];
            for (int i = 0; i < wanted.length; i++) {
                values[wanted[i]] = field(i, row.get(places[i]), sameType.get(i));
            }
            return Row.wrap(schema, values);
        }

        /** As in a file, a field that must have a value takes its default. */
        private @Nullable Object field(int i, @Nullable Object given, boolean suits) {
            Field field = schema.field(wanted[i]);
            Object value = hasNullWords && meanings.isNoValue(given, field.type(), true) ? null : given;
            value = suits ? value : checked(converters[i], field.type(), value, paths[i]);
            value = hasNullWords && value instanceof Number && meanings.isNoValue(value, field.type(), true)
                    ? null
                    : value;
            return value == null && !field.nullable() ? defaults[wanted[i]] : value;
        }

        private void learn(Object example) {
            known = null;
            isAvro = AvroObjects.isRecord(example.getClass());
            avroSchema = isAvro ? AvroObjects.schemaOf(example) : null;
            getters = IntStream.range(0, wanted.length)
                    .mapToObj(i -> getter(example, schema.field(wanted[i]), paths[i]))
                    .toList();
            known = example.getClass();
        }

        private UnaryOperator<@Nullable Object> getter(Object example, Field field, String path) {
            String name = field.name();
            if (example instanceof Map) {
                Object fallback = FieldDefaults.of(field);
                return any -> any instanceof Map<?, ?> map && (fallback == null || map.containsKey(name))
                        ? map.get(name)
                        : fallback;
            } else if (example instanceof org.apache.flink.types.Row) {
                int position = field.metadata().get(ObjectSchemas.POSITION).stream()
                        .mapToInt(Integer::parseInt)
                        .findFirst()
                        .orElse(schema.indexOf(name));
                return any -> {
                    if (!(any instanceof org.apache.flink.types.Row row)) {
                        return null;
                    }
                    return row.getFieldNames(true) == null ? row.getField(position) : row.getField(name);
                };
            }
            UnaryOperator<@Nullable Object> found = isAvro
                    ? AvroObjects.getter(example, name)
                    : javaGetter(ObjectSchemas.fieldsOf(example.getClass()).get(name));
            if (found == null) {
                throw Fault.atPath(path, "the " + example.getClass().getSimpleName() + " has no such field", null);
            }
            return found;
        }

        private static @Nullable UnaryOperator<@Nullable Object> javaGetter(java.lang.reflect.@Nullable Field field) {
            if (field == null || !field.trySetAccessible()) {
                return null;
            }
            return object -> {
                try {
                    return field.get(object);
                } catch (IllegalAccessException e) {
                    throw new IllegalStateException(e);
                }
            };
        }
    }
}
