package dev.millrace.internal.io.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.google.common.base.Utf8;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.json.JsonDecoder;
import dev.millrace.internal.io.json.UntypedJson;
import dev.millrace.internal.io.values.Dialect;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Reads JSON messages: bare, after Confluent's five bytes, or inside the envelope of Kafka Connect's JsonConverter. */
public final class JsonMessages implements MessageDecoder {
    private static final List<String> ENVELOPE = List.of("schema", "payload");
    private static final List<byte[]> ENVELOPE_KEYS =
            ENVELOPE.stream().map(name -> ('"' + name + '"').getBytes(UTF_8)).toList();

    private final JsonFactory json = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build();
    private final JsonDecoder decoder;
    private final @Nullable Charset otherEncoding;

    /** A job that has a field of the envelope in its schema reads such messages as they are. */
    private final boolean unwraps;

    public JsonMessages(Schema schema, FieldSelection reads, Dialect dialect) {
        decoder = new JsonDecoder(schema, reads, dialect);
        unwraps = ENVELOPE.stream().noneMatch(schema::has);
        String encoding = dialect.options().get(Dialect.ENCODING);
        otherEncoding = encoding == null || encoding.startsWith("UTF") ? null : Charset.forName(encoding);
    }

    @Override
    public Row decode(byte[] value, Headers headers) {
        byte[] record = unwrap(value);
        return decoder.decode(record, 0, record.length);
    }

    @Override
    public Collection<String> fieldsOf(byte[] value) {
        Set<String> names = new LinkedHashSet<>();
        try {
            byte[] record = unwrap(value);
            JsonDecoder.listFields(record, 0, record.length, names);
        } catch (MillraceException e) {
            LoggerFactory.getLogger(JsonMessages.class).debug("A bad message has no fields to list", e);
        }
        return names;
    }

    /** Reads a message without a schema. */
    Map<String, @Nullable Object> untyped(byte[] value) {
        Map<String, @Nullable Object> members = UntypedJson.object(unwrap(value));
        if (members == null) {
            throw new MillraceException("not a JSON object");
        }
        return members;
    }

    /** The record alone. */
    private byte[] unwrap(byte[] value) {
        byte[] text = withoutSchemaId(value);
        // A job's encoding is often that of its training files, while its messages are UTF-8.
        if (otherEncoding != null && !Utf8.isWellFormed(text)) {
            text = new String(text, otherEncoding).getBytes(UTF_8);
        }
        int first = skipSpace(text, 0);
        if (first < text.length && text[first] == '[') {
            throw new MillraceException(
                    "expected a JSON object, got an array; send each record as a message of its own");
        }
        return unwraps && startsAsEnvelope(text, skipSpace(text, first + 1)) ? payloadOf(text) : text;
    }

    private static byte[] withoutSchemaId(byte[] value) {
        if (value.length <= SchemaId.NUMBER_BYTES || value[0] != 0) {
            return value;
        }
        int first = skipSpace(value, SchemaId.NUMBER_BYTES);
        if (first < value.length && (value[first] == '{' || value[first] == '[')) {
            return Arrays.copyOfRange(value, SchemaId.NUMBER_BYTES, value.length);
        }
        boolean wideUnicode = (value[1] == '{' || value[3] == '{') && value[value.length - 2] == 0;
        if (wideUnicode || (value[2] == (byte) 0xfe && value[3] == (byte) 0xff)) {
            return value;
        }
        throw new MillraceException(
                "it starts with Confluent's 5-byte header, but what follows is not JSON. For Avro, set \"in-format: avro-confluent\"");
    }

    private static boolean startsAsEnvelope(byte[] text, int at) {
        for (byte[] key : ENVELOPE_KEYS) {
            if (at + key.length <= text.length && Arrays.equals(text, at, at + key.length, key, 0, key.length)) {
                return true;
            }
        }
        return false;
    }

    /** The whole text unless it has just the envelope's two members. */
    private byte[] payloadOf(byte[] text) {
        List<String> names = new ArrayList<>();
        byte[] payload = null;
        try (JsonParser in = json.createParser(text)) {
            in.nextToken();
            for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
                names.add(name);
                JsonToken token = in.nextToken();
                int start = (int) in.currentTokenLocation().getByteOffset();
                in.skipChildren();
                if (name.equals("payload") && token == JsonToken.START_OBJECT) {
                    payload = Arrays.copyOfRange(
                            text, start, (int) in.currentLocation().getByteOffset());
                } else if (name.equals("payload") && token == JsonToken.VALUE_STRING) {
                    payload = in.getText().getBytes(UTF_8);
                }
            }
            if (in.nextToken() != null || names.size() != ENVELOPE.size() || !names.containsAll(ENVELOPE)) {
                return text;
            }
        } catch (IOException e) {
            // The decoder will say what is wrong with it.
            return text;
        }
        if (payload == null) {
            throw new MillraceException("Kafka Connect's envelope has no object as its payload");
        }
        return payload;
    }

    private static int skipSpace(byte[] text, int from) {
        int at = from;
        while (at < text.length && (text[at] == ' ' || text[at] == '\n' || text[at] == '\r' || text[at] == '\t')) {
            at++;
        }
        return at;
    }
}
