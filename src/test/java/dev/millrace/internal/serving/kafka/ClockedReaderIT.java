package dev.millrace.internal.serving.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.reflect.Reflection;
import dev.millrace.data.Row;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.io.kafka.ClientSettings;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.RunListener;
import dev.millrace.support.Kafka;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.stream.LongStream;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** The reader alone, on a real broker, so that a snapshot can be taken in the middle of a backlog. */
class ClockedReaderIT {
    private final String topic = Kafka.newTopic();
    private final List<Long> offsets = new ArrayList<>();

    /** Reads until so many messages have been sent on in all, and takes a snapshot. */
    @SuppressWarnings({"unchecked", "try"}) // About the output's type, and the reader's close method.
    private List<KafkaPartitionSplit> read(List<KafkaPartitionSplit> from, int count) throws Exception {
        Topics topics =
                new Topics(Kafka.SERVERS, new ClientSettings(Map.of(), Set.of()), topic, "out", "dead", "shadow");
        Properties properties = topics.consumerProperties(topic);
        SourceReaderContext context =
                Reflection.newProxy(SourceReaderContext.class, (self, method, arguments) -> switch (method.getName()) {
                    case "metricGroup" -> UnregisteredMetricsGroup.createSourceReaderMetricGroup();
                    case "getConfiguration" -> new Configuration();
                    case "getIndexOfSubtask" -> 0;
                    default -> null;
                });
        ReaderOutput<Row> output = Reflection.newProxy(ReaderOutput.class, (self, method, arguments) -> {
            if (method.getName().equals("collect")) {
                offsets.add(new InputMessage((Row) arguments[0]).offset());
            }
            return self;
        });
        DataLoss loss = new DataLoss(true, new RunListener(new RunFolder(Storage.path("target/no-run/1"))));
        try (ClockedReader reader = new ClockedReader(
                topics, properties, context, new OffsetRange(Map.of(), null), Long.MAX_VALUE, false, loss)) {
            reader.addSplits(from);
            await().atMost(Duration.ofMinutes(1))
                    .pollInSameThread()
                    .pollInterval(Duration.ofMillis(1))
                    .until(() -> {
                        var unused = reader.pollNext(output);
                        return offsets.size() >= count;
                    });
            return reader.snapshotState(1);
        }
    }

    @Test
    void theMessagesThatAClockHoldsAtASnapshotAreReadAgain() throws Exception {
        Kafka.create(topic, 1, Map.of());
        Kafka.put(topic, Collections.nCopies(600, "{}"));
        List<KafkaPartitionSplit> saved = read(List.of(new KafkaPartitionSplit(new TopicPartition(topic, 0), 0)), 100);
        assertThat(offsets).hasSize(100);
        assertThat(read(saved, 600).get(0).getStartingOffset()).isEqualTo(600);
        assertThat(offsets).isEqualTo(LongStream.range(0, 600).boxed().toList());
    }
}
