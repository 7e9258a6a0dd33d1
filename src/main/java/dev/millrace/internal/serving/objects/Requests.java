package dev.millrace.internal.serving.objects;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.json.JsonEncoder;
import dev.millrace.internal.io.kafka.JsonMessages;
import dev.millrace.internal.io.objects.ObjectReader;
import dev.millrace.internal.io.objects.ObjectValues;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.serving.core.MessageFormat;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The scoring core's messages as a service has them: JSON as bytes, which is read and written as {@code score} does, or objects.
 *
 * @param dialect what the user has said that values mean
 * @param meanings those of the version that reads; null until {@link #forVersion} is called, or if it remembers none
 */
public record Requests(
        JobSchemas schemas, Dialect dialect, @Nullable Meanings meanings)
        implements MessageFormat<Object, Requests.Answer> {
    /** A prediction in the form of its request, or else the reason why there is none. */
    public record Answer(@Nullable Object prediction, String reason) {}

    @Override
    public Requests forVersion(LoadedVersion release) {
        return new Requests(schemas, dialect, release.meanings());
    }

    @Override
    public Codec<Object, Answer> bind(Schema input, FieldSelection reads, Schema output, boolean shadow) {
        JsonMessages json = new JsonMessages(input, reads, dialect.remembering(meanings));
        ObjectReader objects = new ObjectReader(input, reads, ObjectValues.dialect(dialect, meanings));
        JsonEncoder encoder = new JsonEncoder();
        Grouping grouping = schemas.grouping();
        boolean readsGroups =
                grouping != null && input.has(grouping.into()) && reads.field(input.indexOf(grouping.into())) != null;
        return new Codec<>() {
            @Override
            public Row decode(Object request) {
                Row row = request instanceof byte[] text ? json.decode(text, name -> null) : objects.read(request);
                if (grouping != null && readsGroups && row.get(grouping.into()) == null) {
                    throw new MillraceException(
                            "the model scores groups of events, but the record has no list \"" + grouping.into()
                                    + "\". A scorer in a service keeps no events, so give it the whole group");
                }
                return row;
            }

            @Override
            public Collection<String> fieldsOf(Object request) {
                return request instanceof byte[] text ? json.fieldsOf(text) : List.of();
            }

            @Override
            public byte[] routingKey(Object request, Row decoded) {
                throw new UnsupportedOperationException("a service runs no canary");
            }

            @Override
            public Answer encode(Object request, Row prediction, byte @Nullable [] answer) {
                return new Answer(request instanceof byte[] ? encoder.encode(prediction) : prediction, "");
            }
        };
    }

    @Override
    public Answer deadLetter(Object request, String reason) {
        return new Answer(null, reason);
    }
}
