package dev.millrace.internal.io.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import com.google.common.primitives.Ints;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.json.FieldDefaults;
import dev.millrace.internal.io.values.ColumnNames;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.NullWords;
import dev.millrace.internal.io.values.Spellings;
import java.io.EOFException;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.flink.ml.linalg.DenseVector;
import org.jspecify.annotations.Nullable;

/**
 * Reads Avro's binary encoding as rows. Fields are matched to the writer's by name or alias, so the writer may add,
 * drop, reorder and widen them. No length in a message can make it allocate more than the message's size.
 */
public final class AvroDecoder {
    private static final dev.millrace.data.Schema NOTHING = dev.millrace.data.Schema.of();

    private final Schema writer;
    private final DataType<Row> type;
    private final FieldSelection reads;
    private final Dialect dialect;
    private final Dialect withPoints;
    private final NullWords nullWords;

    /** The paths of the record's own fields, and of those of its grouped events. */
    private final Pattern topFields;

    /** For a writer's record and ours, where each of the writer's fields goes. */
    private final IdentityHashMap<Schema, Map<dev.millrace.data.Schema, int[]>> positions = new IdentityHashMap<>();

    private final IdentityHashMap<Field, @Nullable Object> defaults = new IdentityHashMap<>();

    private BinaryDecoder decoder = DecoderFactory.get().binaryDecoder(new byte[0], null);
    /** The way to the value that is being read: a field's name, or an index in an array, for each level. */
    private final List<Object> steps = new ArrayList<>();

    private int limit;
    private int elements;

    /** The first value that did not fit. Reading goes on, since the next record starts only where this one ends. */
    private @Nullable MillraceException misfit;

    public AvroDecoder(Schema writer, dev.millrace.data.Schema schema, FieldSelection reads, Dialect dialect) {
        this.writer = writer;
        this.type = DataType.recordOf(schema);
        this.reads = reads;
        this.dialect = dialect;
        withPoints = dialect.with(Dialect.DECIMAL, "point");
        nullWords = new NullWords(dialect.nullValues());
        String events = dialect.groupedEvents();
        topFields = Pattern.compile((events == null ? "" : "(" + Pattern.quote(events) + "\\[\\d+]\\.)?") + "[^.\\[]+");
    }

    /** Reads past a record. The result gives its row, or throws why it has none. */
    Supplier<Row> next(BinaryDecoder from) throws IOException {
        decoder = from;
        limit = decoder.inputStream().available();
        elements = 0;
        misfit = null;
        steps.clear();
        Object value = read(writer, type, reads, 0);
        int size = limit - decoder.inputStream().available();
        if (size > dialect.limits().recordBytes()) {
            refuse(Limits.tooLarge(dialect.limits().recordBytes()));
        }
        MillraceException problem = misfit;
        return () -> {
            if (problem == null && value instanceof Row row) {
                return row;
            }
            throw problem != null ? problem : new MillraceException("not valid Avro: it is not a record");
        };
    }

    private void refuse(String why) {
        misfit = misfit != null ? misfit : Fault.atPath(path(), why, null);
    }

    /** Spells the steps, as in {@code visits[3].url}. Few values need a path, so none is built ahead. */
    private String path() {
        StringBuilder path = new StringBuilder();
        for (Object step : steps) {
            if (step instanceof Integer) {
                path.append('[').append(step).append(']');
            } else {
                path.append(path.isEmpty() ? "" : ".").append(step);
            }
        }
        return path.toString();
    }

    /** Reads a field or an element of the current value. */
    private @Nullable Object readWithin(
            Object step, Schema written, @Nullable DataType<?> target, FieldSelection part, int depth)
            throws IOException {
        steps.add(step);
        Object value = read(written, target, part, depth + 1);
        steps.remove(steps.size() - 1);
        return value;
    }

    public Row decode(byte[] bytes, int from) {
        decoder = DecoderFactory.get().binaryDecoder(bytes, from, bytes.length - from, decoder);
        try {
            Row row = next(decoder).get();
            if (!decoder.isEnd()) {
                throw new MillraceException("not valid Avro: it is not exactly one record");
            }
            return row;
        } catch (EOFException e) {
            throw new MillraceException("not valid Avro: it ends too early", e);
        } catch (IndexOutOfBoundsException e) {
            throw new MillraceException(
                    "not valid Avro: it does not fit the writer's schema, in which a union or an enum has fewer choices",
                    e);
        } catch (IOException | AvroRuntimeException | UnsupportedOperationException e) {
            throw new MillraceException("not valid Avro: " + e.getMessage(), e);
        }
    }

    /** With no target, the value is passed over. */
    private @Nullable Object read(Schema written, @Nullable DataType<?> target, FieldSelection part, int depth)
            throws IOException {
        // A union is a level of its own here.
        if (depth > 2 * dialect.limits().nesting()) {
            throw new IOException(
                    "it nests more than " + dialect.limits().nesting() + " deep" + Limits.advice("nesting"));
        }
        Object value = switch (written.getType()) {
            case NULL -> null;
            case UNION -> read(written.getTypes().get(decoder.readIndex()), target, part, depth + 1);
            case RECORD -> record(written, expect(target, DataType.Kind.RECORD, written), part, depth);
            case ARRAY, MAP -> items(written, target, part, depth);
            case BOOLEAN -> decoder.readBoolean();
            case INT -> decoder.readInt();
            case LONG -> decoder.readLong();
            case FLOAT -> decoder.readFloat();
            case DOUBLE -> decoder.readDouble();
            case ENUM -> written.getEnumSymbols().get(decoder.readEnum());
            case FIXED -> bytes(written.getFixedSize());
            case BYTES -> bytes(decoder.readLong());
            case STRING -> {
                byte[] text = bytes(decoder.readLong());
                if (target != null && !Utf8.isWellFormed(text)) {
                    refuse("not valid Avro: the string is not UTF-8");
                }
                yield target == null ? null : new String(text, UTF_8);
            }
        };
        if (target == null || value == null || misfit != null) {
            return null;
        }
        return switch (written.getType()) {
            case UNION, RECORD, ARRAY, MAP -> value;
            default -> isNoValue(value, target) ? null : scalar(value, written, target);
        };
    }

    /** Within a nested value, a word for no value counts only where a text would be wrong. */
    private boolean isNoValue(Object stored, DataType<?> target) {
        return !nullWords.isEmpty()
                && nullWords.covers(stored)
                && ((stored instanceof String && !target.equals(DataType.STRING))
                        || topFields.matcher(path()).matches());
    }

    private @Nullable Object scalar(Object stored, Schema written, DataType<?> target) {
        String logical = Objects.toString(written.getProp("logicalType"), "");
        Object value = stored;
        if (stored instanceof byte[] digits && logical.equals("decimal") && digits.length > 0 && digits.length <= 100) {
            value = new BigDecimal(
                    new BigInteger(digits), written.getObjectProp("scale") instanceof Integer scale ? scale : 0);
        } else if (stored instanceof Integer days && logical.equals("date")) {
            if (target.equals(DataType.STRING)) {
                value = LocalDate.ofEpochDay(days);
            } else if (target.equals(DataType.TIMESTAMP)) {
                value = Instant.EPOCH.plus(days, ChronoUnit.DAYS);
            }
        } else if (stored instanceof Long count && logical.contains("timestamp") && target.equals(DataType.TIMESTAMP)) {
            value = Instant.EPOCH.plus(count, AvroSchemas.unitOf(logical));
        } else if (stored instanceof byte[] raw && target.equals(DataType.STRING)) {
            if (!Utf8.isWellFormed(raw)) {
                refuse("expected text, got Avro bytes that are not UTF-8");
            }
            value = new String(raw, UTF_8);
        } else if (stored instanceof String text && target.equals(DataType.BYTES)) {
            value = text.getBytes(UTF_8);
        }
        try {
            Object converted = convert(value, target);
            if (converted == null) {
                String shown = value instanceof byte[] ? "" : " " + Text.show(value);
                refuse("expected " + Spellings.expected(target) + ", got the Avro " + nameOf(written) + shown);
            }
            return converted;
        } catch (MillraceException e) {
            refuse(Text.describe(e));
            return null;
        }
    }

    private @Nullable Object convert(Object value, DataType<?> target) {
        if (value instanceof byte[] || value instanceof Instant) {
            return value instanceof Instant || target.equals(DataType.BYTES) ? value : null;
        } else if (value instanceof Number number && target.equals(DataType.DOUBLE)) {
            return number.doubleValue();
        } else if (value instanceof Number number && target.equals(DataType.FLOAT)) {
            return number.floatValue();
        } else if (value instanceof Integer number && target.equals(DataType.LONG)) {
            return number.longValue();
        } else if ((value instanceof Integer && target.equals(DataType.INT))
                || (value instanceof Long && target.equals(DataType.LONG))
                || (value instanceof Boolean && target.equals(DataType.BOOLEAN))) {
            return value;
        }
        return Spellings.parse(target, value.toString(), value instanceof String ? dialect : withPoints);
    }

    private static String nameOf(Schema written) {
        return written.getType().getName();
    }

    private @Nullable Row record(Schema written, @Nullable DataType<?> target, FieldSelection part, int depth)
            throws IOException {
        dev.millrace.data.Schema schema = target == null ? NOTHING : target.schema();
        @Nullable Object[] values = new Object[schema.size()];
        int[] indices = positions
                .computeIfAbsent(written, unused -> new IdentityHashMap<>())
                .computeIfAbsent(schema, unused -> match(written, schema));
        for (Schema.Field field : written.getFields()) {
            int index = indices[field.pos()];
            FieldSelection wanted = index < 0 ? null : part.field(index);
            DataType<?> into = wanted == null ? null : schema.field(index).type();
            Object value = readWithin(field.name(), field.schema(), into, wanted == null ? part : wanted, depth);
            if (value != null) {
                values[index] = value;
            }
        }
        // A null that the writer has written stays null where it may. A field that the writer lacks takes its default.
        for (int i = 0; i < values.length; i++) {
            Field field = schema.field(i);
            FieldSelection wanted = part.field(i);
            if (values[i] == null
                    && wanted != null
                    && (!field.nullable() || (FieldDefaults.hasDefault(field) && !Ints.contains(indices, i)))) {
                if (FieldDefaults.isRequired(field)) {
                    steps.add(field.name());
                    refuse("is required, but missing or null");
                    steps.remove(steps.size() - 1);
                }
                values[i] = defaults.computeIfAbsent(field, FieldDefaults::of);
            }
        }
        return target == null ? null : Row.wrap(schema, values);
    }

    private static int[] match(Schema written, dev.millrace.data.Schema schema) {
        List<String> names =
                written.getFields().stream().map(Schema.Field::name).toList();
        int[] indices = new int[names.size()];
        Arrays.setAll(indices, i -> schema.has(names.get(i)) ? schema.indexOf(names.get(i)) : -1);
        for (int i = 0; i < schema.size(); i++) {
            int found = ColumnNames.find(schema.field(i), names);
            if (found >= 0 && indices[found] < 0) {
                indices[found] = i;
            }
        }
        return indices;
    }

    private @Nullable Object items(Schema written, @Nullable DataType<?> target, FieldSelection part, int depth)
            throws IOException {
        boolean map = written.getType() == Schema.Type.MAP;
        boolean vector = !map && DataType.VECTOR.equals(target);
        DataType.Kind kind = map ? null : DataType.Kind.ARRAY;
        DataType<?> array = vector ? DataType.arrayOf(DataType.DOUBLE) : expect(target, kind, written);
        List<@Nullable Object> items = new ArrayList<>();
        for (long count = decoder.readLong(); count != 0; count = decoder.readLong()) {
            // A block with a negative count also states its size in bytes.
            if (count < 0 && decoder.readLong() < 0) {
                throw new IOException("a block of an array or a map has a negative size");
            }
            if (count < -limit || Math.abs(count) > limit - elements) {
                throw new EOFException();
            }
            elements += (int) Math.abs(count);
            int most = dialect.limits().items();
            if (elements > most) {
                refuse("the record has more than " + Text.count(most, "array element") + Limits.advice("items"));
            }
            for (long i = 0; i < Math.abs(count); i++) {
                if (map) {
                    bytes(decoder.readLong());
                }
                DataType<?> into = array == null || misfit != null ? null : array.elementType();
                Schema element = map ? written.getValueType() : written.getElementType();
                Object item = readWithin(items.size(), element, into, part, depth);
                if (array != null && misfit == null) {
                    items.add(item);
                }
            }
        }
        if (!vector) {
            return items;
        }
        return new DenseVector(items.stream()
                .mapToDouble(item -> item instanceof Double number ? number : Double.NaN)
                .toArray());
    }

    private @Nullable DataType<?> expect(@Nullable DataType<?> target, DataType.@Nullable Kind kind, Schema written) {
        if (target != null && target.kind() != kind) {
            refuse("expected " + Spellings.expected(target) + ", got an Avro " + nameOf(written));
            return null;
        }
        return target;
    }

    private byte[] bytes(long length) throws IOException {
        if (length < 0 || length > limit) {
            throw new EOFException();
        }
        byte[] bytes = new byte[(int) length];
        decoder.readFixed(bytes);
        return bytes;
    }
}
