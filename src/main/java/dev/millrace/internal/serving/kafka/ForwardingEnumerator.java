package dev.millrace.internal.serving.kafka;

import java.util.List;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.jspecify.annotations.Nullable;

/** Kafka's split enumerator, for a subclass to start and to close in its own way. */
abstract class ForwardingEnumerator implements SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> {
    final SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> kafka;
    final SplitEnumeratorContext<KafkaPartitionSplit> context;

    ForwardingEnumerator(
            SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> kafka,
            SplitEnumeratorContext<KafkaPartitionSplit> context) {
        this.kafka = kafka;
        this.context = context;
    }

    @Override
    public final void handleSplitRequest(int subtask, @Nullable String host) {
        kafka.handleSplitRequest(subtask, host);
    }

    @Override
    public final void addSplitsBack(List<KafkaPartitionSplit> splits, int subtask) {
        kafka.addSplitsBack(splits, subtask);
    }

    @Override
    public final void addReader(int subtask) {
        kafka.addReader(subtask);
    }

    @Override
    public final KafkaSourceEnumState snapshotState(long checkpoint) throws Exception {
        return kafka.snapshotState(checkpoint);
    }
}
