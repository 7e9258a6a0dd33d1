package dev.millrace.internal.io.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.google.common.base.Utf8;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.values.ColumnNames;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Epoch;
import dev.millrace.internal.io.values.NullWords;
import dev.millrace.internal.io.values.Spellings;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.DenseVector;
import org.jspecify.annotations.Nullable;

/** Builds, for each type, the function that reads it from JSON tokens. For one thread at a time. */
public final class JsonReaders {

    /** What tables hold where a number, time or list is missing. */
    public static final Set<String> NO_VALUE = Set.of("", "NA", "N/A", "#N/A", "n/a", "null", "NULL", "None", "\\N");

    private static final Schema SPARSE =
            Schema.parse("size int not null, indices array<int> not null, values array<double> not null");

    /** Reads the value that starts at the current token, which is not null. */
    interface ValueReader {
        @Nullable
        Object read(JsonParser in) throws IOException;
    }

    /** A wrong value. It gathers its path as it rises. */
    private static final class Misfit extends IOException {
        private String path = "";

        Misfit(String message) {
            super(message);
        }

        Misfit within(String step) {
            path = step + path;
            return this;
        }
    }

    final JsonFactory json;
    private final Dialect dialect;
    private final Dialect withPoints;
    private final NullWords nullWords;
    private int items;

    public JsonReaders(Dialect dialect) {
        this.dialect = dialect;
        withPoints = dialect.with(Dialect.DECIMAL, "point");
        nullWords = new NullWords(dialect.nullValues());
        json = factory(dialect.limits());
    }

    /** Python's json module writes NaN and Infinity bare. */
    static JsonFactory factory(Limits limits) {
        return JsonFactory.builder()
                .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxStringLength(limits.recordBytes())
                        .maxNestingDepth(limits.nesting())
                        .build())
                .build();
    }

    public void startRecord() {
        startRecord(0);
    }

    /** Starts a record of which another reader has already read this many array elements. */
    void startRecord(int itemsRead) {
        items = itemsRead;
    }

    /** Reads a cell of a text table as the JSON string of the same text would be read. Null is a cell with no value. */
    public Function<@Nullable String, @Nullable Object> cell(Field field, FieldSelection reads) {
        DataType<?> type = field.type();
        ValueReader reader = topReader(field, reads);
        Object fallback = field.nullable() ? null : FieldDefaults.of(field);
        boolean nested = type.kind() == DataType.Kind.RECORD
                || type.kind() == DataType.Kind.ARRAY
                || type.kind() == DataType.Kind.VECTOR;
        return cell -> {
            Object value = fallback;
            try {
                if (cell != null && (type.equals(DataType.STRING) || !NO_VALUE.contains(Spellings.trim(cell)))) {
                    value = nested ? embedded(cell, type, reader) : Spellings.cell(type, cell, dialect);
                    value = value instanceof Number && nullWords.covers(value) ? fallback : value;
                }
            } catch (IOException e) {
                throw explain(field.name(), e);
            } catch (MillraceException e) {
                throw Fault.atPath(field.name(), e.getMessage(), e);
            }
            if (value == null && !field.nullable()) {
                throw Fault.atPath(field.name(), "is required, but empty", null);
            }
            return value;
        };
    }

    /** The error for a fault within a field, or within a whole record if the name is empty. */
    MillraceException explain(String field, IOException e) {
        String path = (field + (e instanceof Misfit misfit ? misfit.path : "")).replaceFirst("^\\.", "");
        return Fault.atPath(path, describe(e), e);
    }

    private String describe(IOException e) {
        String message = String.valueOf(e.getMessage());
        if (e instanceof Misfit) {
            return message;
        } else if (message.contains("nesting depth")) {
            return "it nests more than " + dialect.limits().nesting() + " deep" + Limits.advice("nesting");
        } else if (message.contains("Invalid UTF-8")) {
            return "not valid UTF-8" + Dialect.advice(Dialect.ENCODING);
        }
        return "not valid JSON: " + reason(e);
    }

    private static String reason(IOException e) {
        if (e instanceof JsonEOFException) {
            return "it ends too early";
        }
        if (!(e instanceof JsonProcessingException json)) {
            return String.valueOf(e.getMessage());
        }
        // Jackson's hints are about its own settings.
        String message = json.getOriginalMessage()
                .replaceFirst("(?s)( \\(for \\w+ starting| \\(start marker|: enable `|, from `).*", "");
        return message.replaceAll("\\p{Cntrl}", " ")
                + (json.getLocation() == null
                        ? ""
                        : ", at column " + json.getLocation().getColumnNr());
    }

    static @Nullable Object whole(JsonParser in, ValueReader reader) throws IOException {
        Object value = in.hasToken(JsonToken.VALUE_NULL) || !in.hasCurrentToken() ? null : reader.read(in);
        if (in.nextToken() != null) {
            throw new Misfit("more follows the end of the JSON value");
        }
        return value;
    }

    ValueReader reader(DataType<?> type, FieldSelection reads) {
        Epoch epoch = dialect.epoch();
        return switch (type.kind()) {
            case RECORD -> alsoAsText(type, record(type.schema(), reads, false));
            case ARRAY -> alsoAsText(type, array(orNull(type.elementType(), reader(type.elementType(), reads), false)));
            case VECTOR -> alsoAsText(type, vector());
            case STRING -> this::string;
            case TIMESTAMP -> in -> isLong(in) ? time(in.getLongValue(), epoch) : scalar(type, in);
            case LONG -> in -> isLong(in) ? Long.valueOf(in.getLongValue()) : scalar(type, in);
            case FLOAT -> this::singlePrecision;
            case DOUBLE -> this::real;
            default -> in -> scalar(type, in);
        };
    }

    private @Nullable Object string(JsonParser in) throws IOException {
        return in.hasToken(JsonToken.VALUE_STRING) ? in.getText() : scalar(DataType.STRING, in);
    }

    /** A float that Parquet has stored is taken as it is, since the way through its text and a double rounds twice. */
    private @Nullable Object singlePrecision(JsonParser in) throws IOException {
        boolean stored = in.hasToken(JsonToken.VALUE_NUMBER_FLOAT) && in.getNumberType() == JsonParser.NumberType.FLOAT;
        return stored ? Float.valueOf(in.getFloatValue()) : scalar(DataType.FLOAT, in);
    }

    private @Nullable Object real(JsonParser in) throws IOException {
        return in.currentToken().isNumeric() ? Double.valueOf(in.getDoubleValue()) : scalar(DataType.DOUBLE, in);
    }

    /** The fields of events that have been grouped already are read as those of single events were. */
    private ValueReader topReader(Field field, FieldSelection reads) {
        DataType<?> type = field.type();
        if (!field.name().equals(dialect.groupedEvents())
                || type.kind() != DataType.Kind.ARRAY
                || type.elementType().kind() != DataType.Kind.RECORD) {
            return reader(type, reads);
        }
        DataType<?> event = type.elementType();
        return alsoAsText(type, array(orNull(event, alsoAsText(event, record(event.schema(), reads, true)), false)));
    }

    /** Within a nested value, a word for no value counts only where a text would be wrong. */
    private ValueReader orNull(DataType<?> type, ValueReader reader, boolean atTop) {
        if (nullWords.isEmpty() || (!atTop && type.equals(DataType.STRING))) {
            return reader;
        }
        boolean numbers = atTop && nullWords.hasNumbers();
        return in -> {
            if (in.hasToken(JsonToken.VALUE_STRING)
                    ? nullWords.covers(in.getText())
                    : numbers && in.currentToken().isNumeric() && nullWords.covers(in.getNumberValue())) {
                return null;
            }
            Object value = reader.read(in);
            return numbers && value instanceof Number && nullWords.covers(value) ? null : value;
        };
    }

    private static boolean isLong(JsonParser in) throws IOException {
        return in.hasToken(JsonToken.VALUE_NUMBER_INT) && in.getNumberType() != JsonParser.NumberType.BIG_INTEGER;
    }

    private static Instant time(long count, Epoch epoch) throws Misfit {
        try {
            return epoch.timeOf(count);
        } catch (MillraceException e) {
            throw new Misfit(Text.describe(e));
        }
    }

    private @Nullable Object scalar(DataType<?> type, JsonParser in) throws IOException {
        Object embedded = in.hasToken(JsonToken.VALUE_EMBEDDED_OBJECT) ? in.getEmbeddedObject() : null;
        if (embedded != null && type.equals(embedded instanceof Instant ? DataType.TIMESTAMP : DataType.BYTES)) {
            return embedded;
        }
        if (!in.currentToken().isScalarValue() || (embedded instanceof byte[] raw && !Utf8.isWellFormed(raw))) {
            throw misfit(in, Spellings.expected(type));
        }
        String text = embedded instanceof byte[] raw ? new String(raw, UTF_8) : in.getText();
        Object value;
        try {
            // A JSON number has a decimal point, whatever texts may have.
            value = Spellings.parse(type, text, in.currentToken().isNumeric() ? withPoints : dialect);
        } catch (MillraceException e) {
            throw new Misfit(Text.describe(e));
        }
        if (value == null && !text.isBlank()) {
            throw misfit(in, Spellings.expected(type));
        }
        return value;
    }

    /** Exports often hold nested JSON as a string. */
    private ValueReader alsoAsText(DataType<?> type, ValueReader reader) {
        return in -> {
            if (in.hasToken(JsonToken.VALUE_STRING)) {
                return embedded(in.getText(), type, (inner) -> checked(inner, type, reader));
            }
            return checked(in, type, reader);
        };
    }

    private static @Nullable Object checked(JsonParser in, DataType<?> type, ValueReader reader) throws IOException {
        boolean fits = in.hasToken(JsonToken.START_ARRAY)
                ? type.kind() != DataType.Kind.RECORD
                : in.hasToken(JsonToken.START_OBJECT) && type.kind() != DataType.Kind.ARRAY;
        if (!fits) {
            throw misfit(in, Spellings.expected(type));
        }
        return reader.read(in);
    }

    private @Nullable Object embedded(String text, DataType<?> type, ValueReader reader) throws IOException {
        try (JsonParser inner = json.createParser(text)) {
            inner.nextToken();
            return whole(inner, reader);
        } catch (com.fasterxml.jackson.core.JsonParseException e) {
            boolean looksRight =
                    text.stripLeading().startsWith("{") || text.stripLeading().startsWith("[");
            throw new Misfit("expected " + Spellings.expected(type) + ", got " + Text.show(text)
                    + (looksRight ? ", which is not valid JSON: " + reason(e) : ""));
        }
    }

    private ValueReader array(ValueReader element) {
        int most = dialect.limits().items();
        return in -> {
            List<@Nullable Object> list = new ArrayList<>();
            try {
                while (in.nextToken() != JsonToken.END_ARRAY) {
                    if (++items > most) {
                        throw new Misfit("the record has more than " + Text.count(most, "array element")
                                + Limits.advice("items"));
                    }
                    list.add(in.hasToken(JsonToken.VALUE_NULL) ? null : element.read(in));
                }
            } catch (Misfit e) {
                throw e.within("[" + list.size() + "]");
            }
            return list;
        };
    }

    private ValueReader vector() {
        ValueReader dense = array(reader(DataType.DOUBLE, FieldSelection.all()));
        ValueReader sparse = record(SPARSE, FieldSelection.all(), false);
        return in -> {
            if (in.hasToken(JsonToken.START_ARRAY)) {
                return new DenseVector(
                        numbers(dense.read(in)).mapToDouble(Number::doubleValue).toArray());
            }
            Row parts = (Row) requireNonNull(sparse.read(in));
            try {
                return Vectors.sparse(
                        parts.getInt("size"),
                        numbers(parts.get("indices")).mapToInt(Number::intValue).toArray(),
                        numbers(parts.get("values"))
                                .mapToDouble(Number::doubleValue)
                                .toArray());
            } catch (MillraceException e) {
                throw new Misfit(Text.describe(e));
            }
        };
    }

    private static Stream<Number> numbers(@Nullable Object list) throws Misfit {
        List<?> items = (List<?>) requireNonNull(list);
        if (items.contains(null)) {
            throw new Misfit("a vector must not hold null");
        }
        return items.stream().map(Number.class::cast);
    }

    ValueReader record(Schema schema, FieldSelection reads, boolean atTop) {
        record Wanted(
                int index,
                Field field,
                ValueReader reader,
                @Nullable Object fallback) {}
        Map<String, Wanted> byName = new HashMap<>();
        for (int i = 0; i < schema.size(); i++) {
            FieldSelection part = reads.field(i);
            if (part != null) {
                Field field = schema.field(i);
                Wanted wanted = new Wanted(
                        i,
                        field,
                        orNull(field.type(), atTop ? topReader(field, part) : reader(field.type(), part), atTop),
                        FieldDefaults.of(field));
                field.metadata().get(ColumnNames.ALIASES).stream()
                        .filter(alias -> !schema.has(alias))
                        .forEach(alias -> byName.put(alias, wanted));
                byName.put(field.name(), wanted);
            }
        }
        Wanted[] demanding = byName.values().stream()
                .distinct()
                .filter(each -> !each.field().nullable() || each.fallback() != null)
                .sorted(Comparator.comparingInt(Wanted::index))
                .toArray(Wanted[]::new);
        // A null that is written stays null where it may. Only a field that is left out takes its default.
        boolean optionalDefaults =
                Arrays.stream(demanding).anyMatch(each -> each.field().nullable());
        return in -> {
            @Nullable Object[] values = new Object[schema.size()];
            boolean[] present = optionalDefaults ? new boolean[values.length] : null;
            for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
                Wanted wanted = byName.get(name);
                if (wanted != null && present != null) {
                    present[wanted.index()] = true;
                }
                if (in.nextToken() == JsonToken.VALUE_NULL || wanted == null) {
                    in.skipChildren();
                    continue;
                }
                try {
                    if (values[wanted.index()] != null) {
                        throw new Misfit("appears twice");
                    }
                    values[wanted.index()] = wanted.reader().read(in);
                } catch (Misfit e) {
                    throw e.within("." + name);
                }
            }
            for (Wanted wanted : demanding) {
                if (present != null && present[wanted.index()] && wanted.field().nullable()) {
                    continue;
                }
                if (values[wanted.index()] == null && (values[wanted.index()] = wanted.fallback()) == null) {
                    throw new Misfit("is required, but missing or null")
                            .within("." + wanted.field().name());
                }
            }
            return Row.wrap(schema, values);
        };
    }

    static IOException misfit(JsonParser in, String expected) throws IOException {
        String got = switch (Objects.requireNonNullElse(in.currentToken(), JsonToken.NOT_AVAILABLE)) {
            case NOT_AVAILABLE -> "nothing";
            case START_ARRAY -> "an array";
            case START_OBJECT -> "an object";
            case VALUE_STRING -> Text.show(in.getText());
            case VALUE_EMBEDDED_OBJECT -> in.getEmbeddedObject() instanceof byte[] ? "bytes" : in.getText();
            default -> in.getText();
        };
        return new Misfit("expected " + expected + ", got " + got);
    }
}
