package dev.millrace.internal.serving.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.kafka.Broker;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.JsonMessages;
import dev.millrace.internal.io.kafka.MessageDecoder;
import dev.millrace.internal.io.kafka.OutputTopics;
import dev.millrace.internal.io.kafka.TopicRules;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.serving.core.MessageFormat;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The scoring core's messages as Kafka has them: {@link InputMessage} rows in, and {@link OutputMessage} rows out. */
public record KafkaMessages(Topics topics, Codecs codecs, JobSchemas schemas, OutputTopics.Rules outputs)
        implements MessageFormat<Row, Row> {
    @Override
    public Codec<Row, Row> bind(Schema input, FieldSelection reads, Schema output, boolean shadow) {
        TopicRules topic = shadow ? prepareShadow() : outputs.out();
        Function<Row, byte[]> encoder = codecs.encoder(output, topic.topic());
        MessageDecoder decoder =
                schemas.grouping() == null ? codecs.decoder(input, reads) : new JsonMessages(input, reads, Dialect.OWN);
        return new Codec<>() {
            @Override
            public Row decode(Row row) {
                InputMessage message = new InputMessage(row);
                Row group = message.group();
                if (message.problem() != null) {
                    throw new MillraceException(message.problem());
                }
                // A model that was trained on another label than the job's has other fields, and reads a group as JSON.
                return group != null && group.schema().equals(input)
                        ? group
                        : decoder.decode(requireNonNull(message.value()), message);
            }

            @Override
            public Collection<String> fieldsOf(Row row) {
                return decoder.fieldsOf(requireNonNull(new InputMessage(row).value()));
            }

            @Override
            public byte[] routingKey(Row message, Row decoded) {
                byte[] key = keyOf(message, decoded);
                return key != null ? key : requireNonNull(new InputMessage(message).value());
            }

            @Override
            public Row encode(Row message, Row prediction, byte @Nullable [] answer) {
                return OutputMessage.prediction(
                        topic,
                        keyOf(message, prediction),
                        encoder.apply(prediction),
                        headersOf(new InputMessage(message), answer));
            }
        };
    }

    /** What {@code monitor} needs to judge a prediction, however long after its event that was made. */
    private List<Row> headersOf(InputMessage message, byte @Nullable [] answer) {
        if (answer == null) {
            return List.of();
        }
        Row served = InputMessage.header(OutputMessage.ANSWER, answer);
        Row group = message.group();
        Grouping grouping = schemas.grouping();
        if (group != null && grouping != null) {
            return List.of(served, InputMessage.numberHeader(OutputMessage.GROUP_TIME, grouping.endOf(group)));
        }
        if (message.time() <= 0) {
            return List.of(served);
        }
        Long replayed = message.replayed();
        Row time = InputMessage.numberHeader(OutputMessage.EVENT_TIME, replayed != null ? replayed : message.time());
        if (replayed != null) {
            return List.of(
                    served,
                    time,
                    InputMessage.numberHeader(OutputMessage.ARRIVAL_TIME, message.time()),
                    InputMessage.numberHeader(OutputMessage.REPLAYED, replayed));
        }
        Long arrival = message.arrivalTime();
        return arrival == null
                ? List.of(served, time)
                : List.of(served, time, InputMessage.numberHeader(OutputMessage.ARRIVAL_TIME, arrival));
    }

    private byte @Nullable [] keyOf(Row message, Row record) {
        Object key = schemas.key() == null ? null : record.get(schemas.key());
        return key == null ? new InputMessage(message).key() : key.toString().getBytes(UTF_8);
    }

    /** Events are read and grouped before any version sees them, with the defaults of the one that was live at the start. */
    @Override
    public KafkaMessages forVersion(LoadedVersion release) {
        Codecs own = codecs.remembering(release.meanings());
        if (schemas.grouping() != null
                && !own.dialect().nullValues().equals(codecs.dialect().nullValues())) {
            throw new MillraceException("version " + release.version() + " was trained with the null-values "
                    + new TreeSet<>(own.dialect().nullValues()) + ", but the job groups its events with "
                    + new TreeSet<>(codecs.dialect().nullValues()) + ". Start the job again, or give it --null-values");
        }
        return new KafkaMessages(topics, own, schemas, outputs);
    }

    @Override
    public boolean sendsAnswers() {
        return true;
    }

    private TopicRules prepareShadow() {
        try (Broker broker = new Broker(topics)) {
            return new OutputTopics(broker).prepareShadow(outputs);
        }
    }

    @Override
    public Row deadLetter(Row message, String reason) {
        return OutputMessage.deadLetter(outputs.dead(), topics.in(), new InputMessage(message), reason);
    }

    @Override
    public boolean isTombstone(Row row) {
        InputMessage message = new InputMessage(row);
        return message.group() == null && message.value() == null;
    }

    @Override
    public long timeOf(Row message) {
        return new InputMessage(message).time();
    }

    /** With the output topics' settings as they are now, if Kafka will say. */
    @Override
    public KafkaMessages refreshed() {
        try (Broker broker = new Broker(topics)) {
            OutputTopics now = new OutputTopics(broker);
            return new KafkaMessages(
                    topics,
                    codecs,
                    schemas,
                    new OutputTopics.Rules(
                            now.rulesOf(topics.out(), known -> {}),
                            now.rulesOf(topics.dead(), known -> {}),
                            outputs.batchBytes()));
        } catch (EngineException e) {
            LoggerFactory.getLogger(KafkaMessages.class).warn("Keeping the topics' settings from the job's start", e);
            return this;
        }
    }
}
