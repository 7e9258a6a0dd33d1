package dev.millrace.internal.io.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import com.google.common.collect.EnumMultiset;
import com.google.common.collect.Multiset;
import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.UntypedSample;
import dev.millrace.internal.io.files.UntypedReceiver;
import dev.millrace.internal.io.logs.LogLine;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Reads committed messages from all over a topic, without a schema. No consumer group is touched. */
public final class TopicSampler implements AutoCloseable {
    /** A partition is not cut into shorter ranges than this, since each takes a request. */
    private static final int SHORTEST_RANGE = 2000;

    private static final int MESSAGES_THAT_SHOW_THE_FORMAT = 100;
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(30);

    private record Range(TopicPartition partition, long start, long end) {}

    private final Topics topics;
    private final List<Range> ranges = new ArrayList<>();
    private final KafkaConsumer<byte[], byte[]> consumer;

    public TopicSampler(Topics topics) {
        this.topics = topics;
        try (Broker broker = new Broker(topics)) {
            broker.requireTopics(topics.in());
            Map<Integer, Long> starts = broker.startOffsets(topics.in());
            Map<Integer, Long> ends = new TreeMap<>(broker.endOffsets(topics.in()));
            ends.forEach((number, end) -> cut(
                    new Range(new TopicPartition(topics.in(), number), starts.getOrDefault(number, end), end),
                    UntypedSample.PLACES / ends.size()));
        }
        Properties properties = topics.consumerPropertiesWithoutGroup();
        // A request that waits at the end of one range would hold up the next.
        properties.setProperty(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, "10");
        consumer = new KafkaConsumer<>(properties);
    }

    private void cut(Range whole, int most) {
        long length = whole.end - whole.start;
        long count = Math.max(1, Math.min(most, length / SHORTEST_RANGE));
        for (long i = 0; i < count && length > 0; i++) {
            ranges.add(new Range(
                    whole.partition, whole.start + length * i / count, whole.start + length * (i + 1) / count));
        }
    }

    /** The format that most of its messages have; JSON if there are none. */
    public Codecs.Format guessFormat(Codecs given) {
        Multiset<Codecs.Format> formats = EnumMultiset.create(Codecs.Format.class);
        JsonMessages json = new JsonMessages(Schema.of(), FieldSelection.all(), given.dialect());
        for (Range range : ranges) {
            int enough = formats.size() + 1 + MESSAGES_THAT_SHOW_THE_FORMAT / ranges.size();
            read(range, message -> formats.add(formatOf(message, json, given)) && formats.size() < enough);
        }
        return Collections.max(EnumSet.allOf(Codecs.Format.class), Comparator.comparingInt(formats::count));
    }

    /** Plain Avro has no mark, and may start as the others do. It is what is left, once a writer's schema is given. */
    private static Codecs.Format formatOf(ConsumerRecord<byte[], byte[]> message, JsonMessages json, Codecs given) {
        byte[] value = message.value();
        String text = new String(value, UTF_8);
        LogLine log = LogLine.of(text);
        boolean onlyFiles = !given.writers().isEmpty() && !given.hasRegistryUrls();
        if (json.isObject(value)) {
            return Codecs.Format.JSON;
        } else if (log != null) {
            return Codecs.Format.valueOf(log.name());
        } else if (Codecs.isSingleObject(value)) {
            return Codecs.Format.AVRO_SINGLE_OBJECT;
        } else if (!onlyFiles && SchemaId.isIn(value, MessageDecoder.Headers.of(message))) {
            return Codecs.Format.AVRO_CONFLUENT;
        }
        boolean binary = !Utf8.isWellFormed(value) || text.chars().anyMatch(c -> c < ' ' && !Character.isWhitespace(c));
        return onlyFiles || binary ? Codecs.Format.AVRO : Codecs.Format.JSON;
    }

    public UntypedSample sample(Codecs codecs) {
        codecs.pingRegistry();
        UntypedSample.Collector collector = new UntypedSample.Collector();
        Predicate<ConsumerRecord<byte[], byte[]>> reader = reader(codecs, collector);
        long passed = 0;
        long all = 0;
        for (int i = 0; i < ranges.size(); i++) {
            Range range = ranges.get(i);
            collector.moveOn((i + 1.0) / ranges.size(), Map.of());
            passed += read(range, reader) - range.start;
            all += range.end - range.start;
        }
        return collector.sample(
                all == 0 ? 1 : (double) passed / all,
                codecs.in() == Codecs.Format.JSON ? null : Text.word(codecs.in()),
                List.of());
    }

    private static Predicate<ConsumerRecord<byte[], byte[]>> reader(Codecs codecs, UntypedReceiver receiver) {
        JsonMessages json = new JsonMessages(Schema.of(), FieldSelection.all(), codecs.dialect());
        MessageDecoder decoder =
                codecs.in() == Codecs.Format.JSON ? null : codecs.decoderOfOwnFields(receiver::leaveOut);
        return message -> {
            try {
                return decoder == null
                        ? receiver.add(json.untyped(message.value()))
                        : receiver.add(decoder.decode(message.value(), MessageDecoder.Headers.of(message)));
            } catch (MillraceException e) {
                return receiver.skip(Text.describe(e));
            }
        };
    }

    /** Hands over the messages that have a value, until the receiver returns false. Returns the offset that was reached. */
    private long read(Range range, Predicate<ConsumerRecord<byte[], byte[]>> receiver) {
        try {
            consumer.assign(List.of(range.partition));
            consumer.seek(range.partition, range.start);
            Instant lastMove = Instant.now();
            long position = range.start;
            while (position < range.end) {
                for (var message : consumer.poll(Duration.ofMillis(200))) {
                    if (message.offset() < range.end && message.value() != null && !receiver.test(message)) {
                        return message.offset() + 1;
                    }
                }
                long next = consumer.position(range.partition);
                lastMove = next == position ? lastMove : Instant.now();
                position = next;
                if (Instant.now().isAfter(lastMove.plus(LONGEST_SILENCE))) {
                    throw new EngineException(
                            "Kafka at " + topics.servers() + " gave nothing of " + range.partition + " for "
                                    + LONGEST_SILENCE.toSeconds() + " s",
                            null);
                }
            }
            return range.end;
        } catch (KafkaException e) {
            throw new EngineException(
                    KafkaAdvice.appendTo(
                            "cannot read " + topics.in() + " from Kafka at " + topics.servers() + ": "
                                    + topics.settings().strikeFrom(e.getMessage()),
                            e.toString()),
                    e);
        }
    }

    @Override
    public void close() {
        consumer.close();
    }
}
