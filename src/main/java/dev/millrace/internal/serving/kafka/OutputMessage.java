package dev.millrace.internal.serving.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.io.kafka.TopicRules;
import dev.millrace.internal.io.kafka.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Predictions and dead letters as rows. Both go through one sink, and so through one transaction. */
public final class OutputMessage {
    public static final Schema SCHEMA =
            Schema.parse("topic string, key bytes, value bytes, headers array<struct<" + InputMessage.HEADER + ">>");

    public static final String PREFIX = "millrace.";

    /** The header of a prediction that holds its {@code ServedAnswer}. */
    public static final String ANSWER = PREFIX + "answer";

    /** The header beside an answer that holds the Kafka timestamp of its event, in decimal digits. */
    public static final String EVENT_TIME = PREFIX + "event-time";

    /** In its place for a group of events: when the group's gap ended, by the events' own times. */
    public static final String GROUP_TIME = PREFIX + "group-time";

    /** Beside the event's time, if that is behind those of its neighbours or the event was replayed: about when it came. */
    public static final String ARRIVAL_TIME = PREFIX + "arrival-time";

    /** On a dead letter that was sent back, and on its prediction: when it became a dead letter. */
    public static final String REPLAYED = PREFIX + "replayed";

    private static final int LONGEST_REASON = 2000;

    private static final String KEY_ADDED = "key-added";

    private OutputMessage() {}

    static Row prediction(TopicRules topic, byte @Nullable [] key, byte[] value, List<Row> headers) {
        int size = length(key) + value.length + TopicRules.FRAMING;
        for (Row header : headers) {
            size += length((byte[]) header.get(1));
        }
        if (size > topic.mostBytes()) {
            throw new MillraceException(
                    "the prediction takes " + size + " bytes, more than topic " + topic.topic() + " allows");
        }
        if (key == null && topic.compacted()) {
            throw new MillraceException("the prediction has no key, which the compacted topic " + topic.topic()
                    + " needs: neither the job's \"key\" field nor the message has one");
        }
        return Row.wrap(SCHEMA, new Object[] {topic.topic(), key, value, headers});
    }

    /** The message as it came, with headers that say where it was and why it failed. */
    public static Row deadLetter(TopicRules topic, String from, InputMessage message, String reason) {
        List<Row> ours = new ArrayList<>(List.of(
                header("topic", from),
                header("partition", message.partition()),
                header("offset", message.offset()),
                header(
                        "reason", // A traceback has its point at the end.
                        StringUtils.abbreviateMiddle(reason, " ... ", LONGEST_REASON))));
        byte[] place = (message.partition() + "-" + message.offset()).getBytes(UTF_8);
        byte[] key = message.key();
        if (key == null && topic.compacted()) {
            key = place;
            ours.add(header(KEY_ADDED, true));
        }
        List<Row> all = new ArrayList<>(message.headers());
        all.removeIf(header -> header.getString("name").startsWith(PREFIX));
        all.addAll(ours);
        long size = (long) length(key) + length(message.value()) + TopicRules.FRAMING;
        for (Row header : all) {
            size += header.getString("name").getBytes(UTF_8).length
                    + length((byte[]) header.get(1))
                    + 2 * Integer.BYTES;
        }
        if (size <= topic.mostBytes()) {
            return Row.wrap(SCHEMA, new Object[] {topic.topic(), key, message.value(), all});
        }
        // Compression can bring in a message larger than any topic's limit. The headers still lead to the original.
        ours.add(header("omitted-bytes", length(message.value())));
        return Row.wrap(
                SCHEMA,
                new Object[] {topic.topic(), length(key) <= TopicRules.FRAMING ? key : place, new byte[0], ours});
    }

    public static byte @Nullable [] originalKey(ConsumerRecord<byte[], byte[]> letter) {
        return letter.headers().lastHeader(PREFIX + KEY_ADDED) == null ? letter.key() : null;
    }

    /** Why a dead letter cannot be sent back to a topic; null if it can. */
    public static @Nullable String obstacleToReplay(ConsumerRecord<byte[], byte[]> letter, String topic) {
        Function<String, String> header =
                name -> Optional.ofNullable(letter.headers().lastHeader(PREFIX + name))
                        .map(found -> new String(found.value(), UTF_8))
                        .orElse("");
        if (!header.apply("topic").equals(topic)) {
            return "it did not come from " + topic;
        }
        if (!header.apply("omitted-bytes").isEmpty()) {
            return "it was too large to keep; the original is in partition " + header.apply("partition")
                    + ", at offset " + header.apply("offset");
        }
        return header.apply("offset").equals(Integer.toString(InputMessage.NOWHERE))
                ? "it is a group of events, not a message"
                : null;
    }

    private static Row header(String name, Object value) {
        return InputMessage.header(PREFIX + name, value.toString().getBytes(UTF_8));
    }

    private static int length(byte @Nullable [] bytes) {
        return bytes == null ? 0 : bytes.length;
    }

    /** The sink needs the topics to find the transactions that a failed run has left open. One with shadow output always has some on these two as well. */
    record Writer(Topics topics) implements KafkaRecordSerializationSchema<Row>, KafkaDatasetFacetProvider {
        @Override
        public ProducerRecord<byte[], byte[]> serialize(
                Row row, KafkaRecordSerializationSchema.KafkaSinkContext context, Long timestamp) {
            var record = new ProducerRecord<>((String) row.get(0), (byte[]) row.get(1), (byte[]) row.get(2));
            for (Object header : (List<?>) requireNonNull(row.get(3))) {
                record.headers().add((String) ((Row) header).get(0), (byte[]) ((Row) header).get(1));
            }
            return record;
        }

        @Override
        public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
            return Optional.of(new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(
                    Stream.of(topics.out(), topics.dead()).distinct().toList())));
        }
    }
}
