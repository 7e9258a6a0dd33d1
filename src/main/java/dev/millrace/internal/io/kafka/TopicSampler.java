package dev.millrace.internal.io.kafka;

import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.UntypedSample;
import dev.millrace.internal.io.files.UntypedReceiver;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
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

/**
 * Reads committed messages from all over a topic, without a schema. No consumer group is touched.
 *
 * <p>It is for one thread, as Kafka's consumer is. It reads only below the end offsets that it took at its start, and
 * fails if its position stands still for 30 seconds, so it never waits for new messages.
 */
public final class TopicSampler implements AutoCloseable {
    /** A partition is not cut into shorter ranges than this, since each takes a request. */
    private static final int SHORTEST_RANGE = 2000;

    private static final int PLACES_THAT_SHOW_THE_FORMAT = 20;
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(30);

    private record Range(TopicPartition partition, long start, long end) {
        long length() {
            return end - start;
        }
    }

    private final Topics topics;
    private final List<Range> partitions = new ArrayList<>();
    private final KafkaConsumer<byte[], byte[]> consumer;

    public TopicSampler(Topics topics) {
        this.topics = topics;
        try (Broker broker = new Broker(topics)) {
            broker.requireTopics(topics.in());
            Map<Integer, Long> starts = broker.startOffsets(topics.in());
            Map<Integer, Long> ends = new TreeMap<>(broker.endOffsets(topics.in()));
            ends.forEach((number, end) -> partitions.add(
                    new Range(new TopicPartition(topics.in(), number), starts.getOrDefault(number, end), end)));
        }
        Properties properties = topics.consumerPropertiesWithoutGroup();
        // A request that waits at the end of one range would hold up the next.
        properties.setProperty(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, "10");
        consumer = new KafkaConsumer<>(properties);
    }

    /** About so many ranges, shared among the partitions by their lengths. Each partition with messages has at least one. */
    private List<Range> cut(int places, int shortest) {
        long all = partitions.stream().mapToLong(Range::length).sum();
        List<Range> ranges = new ArrayList<>();
        for (Range whole : partitions) {
            long length = whole.length();
            long count = length <= 0 ? 0 : Math.max(1, Math.min(places * length / all, length / shortest));
            for (long i = 0; i < count; i++) {
                ranges.add(new Range(
                        whole.partition, whole.start + length * i / count, whole.start + length * (i + 1) / count));
            }
        }
        return ranges;
    }

    /** The format that most of its messages have; JSON if there are none. One message speaks for each range. */
    public Codecs.Format guessFormat(Codecs given) {
        Map<Codecs.Format, Long> messages = new EnumMap<>(Map.of(Codecs.Format.JSON, 0L));
        MessageFormatGuess guess = new MessageFormatGuess(given);
        for (Range range : cut(PLACES_THAT_SHOW_THE_FORMAT, 1)) {
            read(range, message -> {
                messages.merge(
                        guess.of(message.value(), MessageDecoder.Headers.of(message)), range.length(), Long::sum);
                return false;
            });
        }
        return Collections.max(messages.entrySet(), Map.Entry.comparingByValue())
                .getKey();
    }

    public UntypedSample sample(Codecs codecs) {
        codecs.pingRegistry();
        UntypedSample.Collector collector = new UntypedSample.Collector();
        Predicate<ConsumerRecord<byte[], byte[]>> reader = reader(codecs, collector);
        List<Range> ranges = cut(UntypedSample.PLACES, SHORTEST_RANGE);
        long passed = 0;
        long all = 0;
        for (int i = 0; i < ranges.size(); i++) {
            Range range = ranges.get(i);
            collector.moveOn((i + 1.0) / ranges.size(), Map.of());
            passed += read(range, reader) - range.start;
            all += range.length();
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
