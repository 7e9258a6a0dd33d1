package dev.millrace.internal.io.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.logs.LogLine;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Tells from a message which format it has. */
final class MessageFormatGuess {
    private final JsonMessages json;

    /** Null without a writer's schema. */
    private final @Nullable MessageDecoder plainAvro;

    MessageFormatGuess(Codecs given) {
        json = new JsonMessages(Schema.of(), FieldSelection.all(), given.dialect());
        plainAvro = given.writers().isEmpty()
                ? null
                : given.reading(Codecs.Format.AVRO).decoderOfOwnFields(path -> {});
    }

    /** Plain Avro has no mark, and may start as the other kinds do. So it is known by being readable, or by being nothing else. */
    Codecs.Format of(byte[] value, MessageDecoder.Headers headers) {
        String text = new String(value, UTF_8);
        LogLine log = LogLine.of(text);
        MessageDecoder plain = plainAvro;
        if (succeeds(() -> json.untyped(value))) {
            return Codecs.Format.JSON;
        } else if (log != null) {
            return Codecs.Format.valueOf(log.name());
        } else if (succeeds(() -> SchemaId.of(new byte[0], headers))) {
            return Codecs.Format.AVRO_CONFLUENT;
        } else if (plain != null && succeeds(() -> plain.decode(value, headers))) {
            return Codecs.Format.AVRO;
        } else if (Codecs.isSingleObject(value)) {
            return Codecs.Format.AVRO_SINGLE_OBJECT;
        } else if (succeeds(() -> SchemaId.of(value, headers))) {
            return Codecs.Format.AVRO_CONFLUENT;
        }
        boolean binary = !Utf8.isWellFormed(value) || text.chars().anyMatch(c -> c < ' ' && !Character.isWhitespace(c));
        return binary ? Codecs.Format.AVRO : Codecs.Format.JSON;
    }

    private static boolean succeeds(Supplier<Object> reading) {
        try {
            var unused = reading.get();
            return true;
        } catch (MillraceException e) {
            return false;
        }
    }
}
