package dev.millrace.internal.io.kafka;

import com.google.common.primitives.Longs;
import dev.millrace.MillraceException;
import java.nio.ByteBuffer;
import java.util.UUID;

/**
 * How a message names the schema that it was written with.
 *
 * @param start where the record starts in the message's value
 */
record SchemaId(Kind kind, String id, int start) {
    /** A zero byte and a number of four bytes. */
    static final int NUMBER_BYTES = 5;

    /** A byte of 1 and a GUID. */
    private static final int GUID_BYTES = 17;

    private static final String CONFLUENT_HEADER = "__value_schema_id";

    enum Kind {
        NUMBER,
        GUID,
        APICURIO_GLOBAL,
        APICURIO_CONTENT
    }

    /** A header comes first: with one, the value is the bare record, whatever it starts with. */
    static SchemaId of(byte[] value, MessageDecoder.Headers headers) {
        byte[] confluent = headers.last(CONFLUENT_HEADER);
        if (confluent != null) {
            SchemaId id = prefixOf(confluent, "the header " + CONFLUENT_HEADER + " is not a schema id");
            return new SchemaId(id.kind, id.id, 0);
        }
        byte[] global = headers.last("apicurio.value.globalId");
        byte[] apicurio = global != null ? global : headers.last("apicurio.value.contentId");
        if (apicurio == null) {
            return prefixOf(
                    value, "not valid Avro: it does not start with a zero byte and a schema id, and no header has one");
        }
        if (apicurio.length != Long.BYTES) {
            throw new MillraceException("Apicurio's header is not a schema id of 8 bytes");
        }
        return new SchemaId(
                global != null ? Kind.APICURIO_GLOBAL : Kind.APICURIO_CONTENT,
                number(Longs.fromByteArray(apicurio)),
                0);
    }

    private static SchemaId prefixOf(byte[] bytes, String otherwise) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        if (bytes.length >= NUMBER_BYTES && bytes[0] == 0) {
            return new SchemaId(Kind.NUMBER, number(in.getInt(1)), NUMBER_BYTES);
        }
        if (bytes.length >= GUID_BYTES && bytes[0] == 1) {
            return new SchemaId(Kind.GUID, new UUID(in.getLong(1), in.getLong(1 + Long.BYTES)).toString(), GUID_BYTES);
        }
        throw new MillraceException(otherwise);
    }

    private static String number(long id) {
        if (id < 0) {
            throw new MillraceException("not valid Avro: its schema id is " + id);
        }
        return Long.toString(id);
    }
}
