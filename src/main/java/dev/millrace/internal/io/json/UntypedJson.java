package dev.millrace.internal.io.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.millrace.internal.base.Limits;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads JSON without a schema, as maps, lists and single values. */
public final class UntypedJson {
    private static final ObjectMapper MAPPER = new ObjectMapper(JsonReaders.factory(Limits.DEFAULT));

    private UntypedJson() {}

    /** Null unless the text is one valid value. */
    public static @Nullable Object parse(String text) {
        try {
            return MAPPER.reader(DeserializationFeature.FAIL_ON_TRAILING_TOKENS).readValue(text, Object.class);
        } catch (IOException e) {
            return null;
        }
    }

    /** Null unless the text is an object. */
    @SuppressWarnings("unchecked") // JSON has only string keys.
    public static @Nullable Map<String, @Nullable Object> object(String text) {
        return parse(text) instanceof Map<?, ?> members ? (Map<String, @Nullable Object>) members : null;
    }

    /** The same in any Unicode encoding. */
    public static @Nullable Map<String, @Nullable Object> object(byte[] text) {
        try {
            return MAPPER.readerFor(Map.class)
                    .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .readValue(text);
        } catch (IOException e) {
            return null;
        }
    }

    @SuppressWarnings("unchecked") // JSON has only string keys.
    public static Map<String, @Nullable Object> object(JsonParser tokens) throws IOException {
        return MAPPER.readValue(tokens, Map.class);
    }
}
