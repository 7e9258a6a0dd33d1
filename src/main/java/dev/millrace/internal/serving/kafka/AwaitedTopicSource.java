package dev.millrace.internal.serving.kafka;

import dev.millrace.data.Row;
import dev.millrace.internal.io.kafka.Broker;
import dev.millrace.internal.io.kafka.Topics;
import java.io.IOException;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/**
 * A source for a topic that does not exist yet. Kafka's enumerator would fail on that, so it starts once the topic is
 * there.
 *
 * <p>Kafka's enumerator starts at most once. A worker thread asks whether the topic exists, but only the coordinator's
 * thread sets {@code started} and calls the enumerator.
 */
record AwaitedTopicSource(DrainableSource source, Topics topics)
        implements Source<Row, KafkaPartitionSplit, KafkaSourceEnumState> {
    private static final long LOOK_MILLIS = 1000;

    @Override
    public Boundedness getBoundedness() {
        return source.getBoundedness();
    }

    @Override
    public SourceReader<Row, KafkaPartitionSplit> createReader(SourceReaderContext context) throws Exception {
        return source.createReader(context);
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context) {
        return new Enumerator(source.createEnumerator(context), context, topics);
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState saved) throws IOException {
        return new Enumerator(source.restoreEnumerator(context, saved), context, topics);
    }

    @Override
    public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
        return source.getSplitSerializer();
    }

    @Override
    public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
        return source.getEnumeratorCheckpointSerializer();
    }

    private static final class Enumerator extends ForwardingEnumerator {
        private final Broker broker;
        private final String topic;

        /** Set in the coordinator's thread, and read in the one that asks Kafka. */
        private volatile boolean started;

        Enumerator(
                SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> kafka,
                SplitEnumeratorContext<KafkaPartitionSplit> context,
                Topics topics) {
            super(kafka, context);
            broker = new Broker(topics);
            topic = topics.in();
        }

        /** A look that fails is repeated. The job's other sources report a broker that cannot be reached. */
        @Override
        public void start() {
            context.callAsync(
                    () -> !started && ClockedTopics.presenceOf(broker, topic) == ClockedTopics.Presence.THERE,
                    (found, fault) -> {
                        if (fault == null && found && !started) {
                            started = true;
                            kafka.start();
                        }
                    },
                    0,
                    LOOK_MILLIS);
        }

        @Override
        public void close() throws IOException {
            try (broker) {
                kafka.close();
            }
        }
    }
}
