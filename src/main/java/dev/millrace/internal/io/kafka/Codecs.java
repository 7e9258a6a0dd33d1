package dev.millrace.internal.io.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Shorts;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.avro.AvroDecoder;
import dev.millrace.internal.io.avro.AvroEncoder;
import dev.millrace.internal.io.avro.AvroSchemas;
import dev.millrace.internal.io.json.JsonEncoder;
import dev.millrace.internal.io.logs.LogLine;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Meanings;
import java.io.Serializable;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.avro.SchemaNormalization;
import org.jspecify.annotations.Nullable;

/**
 * How the messages of the input and output topics are encoded.
 *
 * @param writers the Avro schemas that input may be written in, where no registry says so
 * @param written the Avro schema of the output
 */
public record Codecs(
        Format in,
        Format out,
        List<String> writers,
        @Nullable String written,
        ClientSettings registry,
        Dialect dialect) implements Serializable {
    public enum Format {
        JSON,
        AVRO,
        AVRO_SINGLE_OBJECT,
        AVRO_CONFLUENT,
        ACCESS_LOG,
        SQUID_LOG;

        public boolean isLog() {
            return this == ACCESS_LOG || this == SQUID_LOG;
        }

        public boolean isAvro() {
            return this != JSON && !isLog();
        }
    }

    private static final short SINGLE_OBJECT_MARK = (short) 0x01c3;
    private static final int SINGLE_OBJECT_HEADER = 10;

    public Codecs reading(Format other) {
        return new Codecs(other, out, writers, written, registry, dialect);
    }

    /** With a model's defaults for what values mean. */
    public Codecs remembering(@Nullable Meanings meanings) {
        return with(dialect.remembering(meanings));
    }

    public Codecs with(Dialect other) {
        return new Codecs(in, out, writers, written, registry, other);
    }

    /** Whether the input is Avro that cannot be read without a schema file, and there is none. */
    public boolean lacksWriters() {
        return (in == Format.AVRO || in == Format.AVRO_SINGLE_OBJECT) && writers.isEmpty();
    }

    public boolean needsRegistry() {
        return in == Format.AVRO_CONFLUENT || out == Format.AVRO_CONFLUENT;
    }

    /** Fails if a registry is needed, and does not answer. */
    public void pingRegistry() {
        if (needsRegistry()) {
            new Registry(registry).ping();
        }
    }

    public MessageDecoder decoder(Schema schema, FieldSelection reads) {
        return switch (in) {
            case JSON -> new JsonMessages(schema, reads, dialect);
            case ACCESS_LOG, SQUID_LOG -> {
                Function<String, Row> reader = LogLine.valueOf(in.name()).reader(schema, reads, dialect);
                yield (message, headers) -> reader.apply(new String(message, UTF_8));
            }
            case AVRO, AVRO_SINGLE_OBJECT, AVRO_CONFLUENT ->
                avroDecoder(writer -> new AvroDecoder(writer, schema, reads, dialect));
        };
    }

    /** Reads a log's line or an Avro message with the fields that it has itself, and reports those that no column can hold. */
    MessageDecoder decoderOfOwnFields(Consumer<String> unusable) {
        return in.isLog()
                ? decoder(
                        Schema.of(LogLine.valueOf(in.name()).columns().stream()
                                .map(name -> Field.of(name, DataType.STRING))
                                .toList()),
                        FieldSelection.all())
                : avroDecoder(writer -> new AvroDecoder(
                        writer, AvroSchemas.usableFields(writer, unusable), FieldSelection.all(), dialect));
    }

    private MessageDecoder avroDecoder(Function<org.apache.avro.Schema, AvroDecoder> avro) {
        switch (in) {
            case AVRO -> {
                AvroDecoder decoder = avro.apply(AvroSchemas.read(writers.get(0)));
                return (message, headers) -> decoder.decode(message, 0);
            }
            case AVRO_SINGLE_OBJECT -> {
                Map<Long, AvroDecoder> byFingerprint = new HashMap<>();
                writers.stream()
                        .map(AvroSchemas::read)
                        .forEach(writer -> byFingerprint.put(
                                SchemaNormalization.parsingFingerprint64(writer), avro.apply(writer)));
                return (message, headers) -> {
                    ByteBuffer header = ByteBuffer.wrap(message).order(ByteOrder.LITTLE_ENDIAN);
                    if (!isSingleObject(message)) {
                        throw new MillraceException(
                                "not valid Avro: it does not start as a single object does, with C3 01");
                    }
                    AvroDecoder decoder = byFingerprint.get(header.getLong(Short.BYTES));
                    if (decoder == null) {
                        throw new MillraceException(
                                "it was written with an unknown Avro schema; add that to \"writer-schemas\"");
                    }
                    return decoder.decode(message, SINGLE_OBJECT_HEADER);
                };
            }
            default -> {
                return new RegistryMessages(new Registry(registry), avro);
            }
        }
    }

    static boolean isSingleObject(byte[] message) {
        return message.length >= SINGLE_OBJECT_HEADER && Shorts.fromBytes(message[1], message[0]) == SINGLE_OBJECT_MARK;
    }

    /** For one thread. With a registry, this registers the schema. */
    public Function<Row, byte[]> encoder(Schema schema, String topic) {
        if (out == Format.JSON) {
            return new JsonEncoder()::encode;
        }
        var avro = AvroSchemas.renamed(requireNonNull(written), schema);
        ByteBuffer header = switch (out) {
            case AVRO_SINGLE_OBJECT ->
                ByteBuffer.allocate(SINGLE_OBJECT_HEADER)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putShort(SINGLE_OBJECT_MARK)
                        .putLong(SchemaNormalization.parsingFingerprint64(avro));
            case AVRO_CONFLUENT ->
                ByteBuffer.allocate(SchemaId.NUMBER_BYTES)
                        .put((byte) 0)
                        .putInt(new Registry(registry).register(topic, avro.toString()));
            default -> ByteBuffer.allocate(0);
        };
        return new AvroEncoder(avro, header.array())::encode;
    }

    public boolean hasRegistryUrls() {
        List<String> urls = Registry.urlsIn(registry);
        return !urls.isEmpty() && urls.stream().allMatch(Codecs::isHttpUrl);
    }

    private static boolean isHttpUrl(String text) {
        try {
            URI url = new URI(text);
            return text.matches("https?://.*") && url.getHost() != null && url.getUserInfo() == null;
        } catch (URISyntaxException e) {
            return false;
        }
    }
}
