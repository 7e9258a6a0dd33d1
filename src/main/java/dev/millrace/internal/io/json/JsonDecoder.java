package dev.millrace.internal.io.json;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.values.Dialect;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Reads JSON objects as rows, skipping over the fields that nothing reads. For one thread at a time. */
public final class JsonDecoder {
    private static final JsonFactory PLAIN = JsonReaders.factory(Limits.DEFAULT);
    private static final int MOST_FIELDS_LISTED = 1000;

    private final JsonReaders readers;
    private final @Nullable QuickJson quick;
    private final int mostBytes;
    private final JsonReaders.ValueReader root;

    /** For JSON that Millrace has written. */
    public JsonDecoder(Schema schema, FieldSelection reads) {
        this(schema, reads, Dialect.OWN);
    }

    public JsonDecoder(Schema schema, FieldSelection reads, Dialect dialect) {
        readers = new JsonReaders(dialect);
        quick = QuickJson.suits(schema, dialect) ? new QuickJson(schema, reads, dialect) : null;
        mostBytes = dialect.limits().recordBytes();
        root = readers.record(schema, reads, true);
    }

    /** Throws a {@link MillraceException} that names the field and the reason. */
    public Row decode(byte[] bytes, int from, int length) {
        if (length > mostBytes) {
            throw new MillraceException(Limits.tooLarge(mostBytes));
        }
        Row row = quick == null ? null : quick.read(bytes, from, length);
        return row != null ? row : decodeWithJackson(bytes, from, length);
    }

    /** Reads a record without {@link QuickJson}, which must give the same row for each record that it takes. */
    public Row decodeWithJackson(byte[] bytes, int from, int length) {
        try {
            return decode(readers.json.createParser(bytes, from, length));
        } catch (IOException e) {
            throw readers.explain("", e);
        }
    }

    public Row decode(JsonParser tokens) {
        return decode(tokens, 0);
    }

    /** Reads a part of a record. The array elements of the other parts, {@code itemsRead}, count towards the limit. */
    public Row decode(JsonParser tokens, int itemsRead) {
        readers.startRecord(itemsRead);
        try (JsonParser in = tokens) {
            if (in.nextToken() != JsonToken.START_OBJECT) {
                throw JsonReaders.misfit(in, "a JSON object");
            }
            return (Row) requireNonNull(JsonReaders.whole(in, root));
        } catch (IOException e) {
            throw readers.explain("", e);
        }
    }

    /** Adds the names of a record's fields, nested ones as paths. */
    public static void listFields(byte[] bytes, int from, int length, Set<String> names) {
        try (JsonParser in = PLAIN.createParser(bytes, from, length)) {
            for (JsonToken token = in.nextToken();
                    token != null && names.size() < MOST_FIELDS_LISTED;
                    token = in.nextToken()) {
                if (token == JsonToken.FIELD_NAME) {
                    Deque<String> path = new ArrayDeque<>();
                    for (var level = in.getParsingContext(); level != null; level = level.getParent()) {
                        if (level.inObject()) {
                            path.addFirst(level.getCurrentName());
                        }
                    }
                    names.add(String.join(".", path));
                }
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(JsonDecoder.class).debug("A bad record has no more fields to list", e);
        }
    }
}
