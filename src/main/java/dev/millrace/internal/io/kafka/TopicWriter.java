package dev.millrace.internal.io.kafka;

import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * Puts messages on a topic, which it creates if it is missing. Closing it waits until Kafka has them all.
 *
 * <p>One thread sends and closes. The producer's own thread reports each message's fate, through two atomic fields. The
 * first fault is kept, and every later {@code send} and the {@code close} throw it, so no message is lost in silence.
 */
public final class TopicWriter implements AutoCloseable {
    private final Topics topics;
    private final TopicRules rules;
    private final KafkaProducer<byte[], byte[]> producer;
    private final AtomicReference<@Nullable Exception> fault = new AtomicReference<>();
    private final AtomicLong stored = new AtomicLong();

    /** It writes to the output topic. The input topic need not exist. */
    public TopicWriter(Topics topics, Consumer<String> warnings) {
        this.topics = topics;
        try (Broker broker = new Broker(topics)) {
            rules = new OutputTopics(broker).prepare(topics.out(), warnings);
        }
        producer = new KafkaProducer<>(
                topics.clientProperties(
                        Topics.PRODUCER,
                        Map.of(
                                // On a new topic, a second request can overtake a first one, which then never gets in
                                // (KAFKA-15591).
                                ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION,
                                1,
                                ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
                                OutputTopics.LARGEST,
                                ProducerConfig.BATCH_SIZE_CONFIG,
                                Math.min(1 << 16, rules.mostBytes()))),
                new ByteArraySerializer(),
                new ByteArraySerializer());
    }

    /** Throws a {@link MillraceException} for a message that the topic would refuse, and nothing is sent then. */
    public void send(byte[] key, byte[] value) {
        requireNoFault();
        if (key.length + value.length + TopicRules.FRAMING > rules.mostBytes()) {
            throw new MillraceException("its message takes " + Text.count(value.length, "byte") + ", more than topic "
                    + rules.topic() + " allows");
        }
        var unused = producer.send(new ProducerRecord<>(rules.topic(), key, value), (place, failure) -> {
            stored.addAndGet(failure == null ? 1 : 0);
            fault.compareAndSet(null, failure);
        });
    }

    @Override
    public void close() {
        producer.close(fault.get() == null ? Duration.ofMillis(Long.MAX_VALUE) : Duration.ZERO);
        requireNoFault();
    }

    private void requireNoFault() {
        Exception failure = fault.get();
        if (failure != null) {
            throw new EngineException(
                    KafkaAdvice.appendTo(
                            "Kafka took " + Text.count(stored.get(), "message") + ", and then failed: "
                                    + topics.settings().strikeFrom(failure.getMessage()),
                            failure.toString()),
                    null);
        }
    }
}
