package dev.millrace.internal.io.kafka;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.operators.Locator;
import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.BoundedInput;
import dev.millrace.internal.io.values.Meanings;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** The committed messages of a topic, from its start to the end that it has now. No consumer group is touched. */
public final class TopicRows implements BoundedInput {
    private static final int SAMPLE_MESSAGES = 100;

    private final Topics topics;
    private final Codecs codecs;
    private final Schema schema;
    private final Map<TopicPartition, Long> ends = new HashMap<>();

    public TopicRows(Topics topics, Codecs codecs, Schema schema) {
        codecs.pingRegistry();
        this.topics = topics;
        this.codecs = codecs;
        this.schema = schema;
        try (Broker broker = new Broker(topics)) {
            broker.requireTopics(topics.in());
            broker.endOffsets(topics.in())
                    .forEach((number, end) -> ends.put(new TopicPartition(topics.in(), number), end));
        }
    }

    @Override
    public String location() {
        return "kafka:" + topics.in();
    }

    @Override
    public List<Part> parts() {
        return ends.entrySet().stream()
                .sorted(Comparator.comparingInt(end -> end.getKey().partition()))
                .map(end -> new Part("kafka:" + end.getKey(), null, end.getValue()))
                .toList();
    }

    @Override
    public Collection<String> fields() {
        Set<String> names = new LinkedHashSet<>();
        JsonMessages json = new JsonMessages(schema, FieldSelection.all(), codecs.dialect());
        try (var consumer = new KafkaConsumer<byte[], byte[]>(topics.consumerPropertiesWithoutGroup())) {
            consumer.assign(ends.keySet());
            consumer.seekToBeginning(ends.keySet());
            for (var message : Iterables.limit(consumer.poll(Duration.ofSeconds(5)), SAMPLE_MESSAGES)) {
                if (message.value() != null) {
                    names.addAll(json.fieldsOf(message.value()));
                }
            }
        }
        return names;
    }

    @Override
    public Meanings meanings() {
        return Meanings.of(codecs.dialect(), Stream.empty());
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public Transformation<ParsedRecord> open(StreamExecutionEnvironment env, FieldSelection reads) {
        KafkaSource<ParsedRecord> source = KafkaSource.<ParsedRecord>builder()
                .setProperties(topics.consumerPropertiesWithoutGroup())
                .setPartitions(new HashSet<>(ends.keySet()))
                .setStartingOffsets(OffsetsInitializer.earliest())
                .setBounded(OffsetsInitializer.offsets(ends))
                .setDeserializer(new Decoder(codecs, schema, reads))
                .build();
        return env.fromSource(source, WatermarkStrategy.noWatermarks(), "Kafka " + topics.in())
                .getTransformation();
    }

    @Override
    public Locator locator() {
        String name = location();
        return place -> name + ", partition " + place.split() + ", offset " + place.position();
    }

    private static final class Decoder implements KafkaRecordDeserializationSchema<ParsedRecord> {
        private final Codecs codecs;
        private final Schema schema;
        private final FieldSelection reads;
        private transient @Nullable MessageDecoder decoder;

        Decoder(Codecs codecs, Schema schema, FieldSelection reads) {
            this.codecs = codecs;
            this.schema = schema;
            this.reads = reads;
        }

        @Override
        public void deserialize(ConsumerRecord<byte[], byte[]> message, Collector<ParsedRecord> out) {
            decoder = decoder == null ? codecs.decoder(schema, reads) : decoder;
            if (message.value() != null) {
                out.collect(ParsedRecord.attempt(
                        () -> requireNonNull(decoder).decode(message.value(), MessageDecoder.Headers.of(message)),
                        message.partition(),
                        message.offset()));
            }
        }

        @Override
        public TypeInformation<ParsedRecord> getProducedType() {
            return ParsedRecord.type(schema);
        }
    }
}
