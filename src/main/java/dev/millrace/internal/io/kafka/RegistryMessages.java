package dev.millrace.internal.io.kafka;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.io.avro.AvroDecoder;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * Reads Avro messages whose schemas are in a registry. It asks about each schema once.
 *
 * <p>It is for one thread. A schema that has been found is kept for good, since an id never changes its meaning. A
 * schema that cannot be used is remembered as such for only 30 seconds.
 */
final class RegistryMessages implements MessageDecoder {
    /** A schema that is missing may yet be registered, or be copied from another registry. */
    private static final Duration ASK_AGAIN_AFTER = Duration.ofSeconds(30);

    private final WriterSchemas schemas;
    private final Function<org.apache.avro.Schema, AvroDecoder> newDecoder;
    private final Map<SchemaId, AvroDecoder> decoders = new HashMap<>();
    private final Cache<SchemaId, String> unusable = CacheBuilder.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(ASK_AGAIN_AFTER)
            .build();

    RegistryMessages(Registry registry, Function<org.apache.avro.Schema, AvroDecoder> newDecoder) {
        this.schemas = new WriterSchemas(registry);
        this.newDecoder = newDecoder;
    }

    @Override
    public Row decode(byte[] value, Headers headers) {
        SchemaId id = SchemaId.of(value, headers);
        return decoders.computeIfAbsent(id, this::fetch).decode(value, id.start());
    }

    private AvroDecoder fetch(SchemaId id) {
        String reason = unusable.getIfPresent(id);
        if (reason != null) {
            throw new MillraceException(reason);
        }
        try {
            return newDecoder.apply(schemas.fetch(id));
        } catch (MillraceException e) {
            unusable.put(id, Text.describe(e));
            throw e;
        }
    }
}
