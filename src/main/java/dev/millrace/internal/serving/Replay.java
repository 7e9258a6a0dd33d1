package dev.millrace.internal.serving;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Throwables;
import dev.millrace.EngineException;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.io.kafka.Broker;
import dev.millrace.internal.io.kafka.KafkaAdvice;
import dev.millrace.internal.io.kafka.OutputTopics;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.serving.kafka.OutputMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** The replay command's work: send dead letters back to the input topic, each once, however often the command is run or killed. */
public final class Replay {
    private static final Duration POLL = Duration.ofMillis(200);

    private Replay() {}

    public record Result(long replayed, long skipped) {}

    public static Result run(Topics topics, Reporter reporter) {
        Map<Integer, Long> ends;
        try (Broker broker = new Broker(topics)) {
            broker.requireTopics(topics.in(), topics.dead());
            ends = broker.endOffsets(topics.dead());
        }
        // The group's offsets, committed with the messages, are the record of what has been replayed.
        String id = "millrace-replay-" + topics.dead() + "-" + topics.in();
        Properties reading = topics.consumerProperties(id);
        reading.setProperty(ConsumerConfig.GROUP_ID_CONFIG, id);
        reading.setProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        Properties writing = topics.clientProperties(
                Topics.PRODUCER,
                Map.of(
                        ProducerConfig.TRANSACTIONAL_ID_CONFIG,
                        id,
                        ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
                        OutputTopics.LARGEST));
        try (var consumer = new KafkaConsumer<byte[], byte[]>(reading);
                var producer = new KafkaProducer<>(writing, new ByteArraySerializer(), new ByteArraySerializer())) {
            producer.initTransactions();
            List<TopicPartition> partitions = ends.keySet().stream()
                    .map(number -> new TopicPartition(topics.dead(), number))
                    .toList();
            consumer.assign(partitions);
            long replayed = 0;
            long seen = 0;
            while (partitions.stream()
                    .anyMatch(
                            partition -> consumer.position(partition) < ends.getOrDefault(partition.partition(), 0L))) {
                Map<TopicPartition, OffsetAndMetadata> done = new HashMap<>();
                producer.beginTransaction();
                for (ConsumerRecord<byte[], byte[]> letter : consumer.poll(POLL)) {
                    if (letter.offset() < ends.getOrDefault(letter.partition(), 0L)) {
                        replayed += send(letter, topics, producer, reporter) ? 1 : 0;
                        seen++;
                        done.put(
                                new TopicPartition(letter.topic(), letter.partition()),
                                new OffsetAndMetadata(letter.offset() + 1));
                    }
                }
                producer.sendOffsetsToTransaction(done, consumer.groupMetadata());
                producer.commitTransaction();
            }
            return new Result(replayed, seen - replayed);
        } catch (KafkaException e) {
            throw new EngineException(
                    KafkaAdvice.appendTo(
                            "the replay stopped, and can be run again: "
                                    + topics.settings()
                                            .strikeFrom(
                                                    Throwables.getRootCause(e).getMessage()),
                            Throwables.getRootCause(e).toString()),
                    null);
        }
    }

    private static boolean send(
            ConsumerRecord<byte[], byte[]> letter,
            Topics topics,
            KafkaProducer<byte[], byte[]> producer,
            Reporter reporter) {
        String obstacle = OutputMessage.obstacleToReplay(letter, topics.in());
        if (obstacle != null) {
            reporter.note("skipped partition " + letter.partition() + ", offset " + letter.offset() + ": " + obstacle);
            return false;
        }
        List<Header> own = new ArrayList<>(List.of(letter.headers().toArray()));
        own.removeIf(header -> header.key().startsWith(OutputMessage.PREFIX));
        own.add(new RecordHeader(
                OutputMessage.REPLAYED, Long.toString(letter.timestamp()).getBytes(UTF_8)));
        // A failed send fails the transaction.
        var unused = producer.send(
                new ProducerRecord<>(topics.in(), null, OutputMessage.originalKey(letter), letter.value(), own));
        return true;
    }
}
