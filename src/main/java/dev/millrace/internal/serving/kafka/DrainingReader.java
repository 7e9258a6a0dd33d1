package dev.millrace.internal.serving.kafka;

import dev.millrace.data.Row;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.connector.base.source.reader.synchronization.FutureCompletingBlockingQueue;
import org.apache.flink.connector.kafka.source.metrics.KafkaSourceReaderMetrics;
import org.apache.flink.connector.kafka.source.reader.KafkaRecordEmitter;
import org.apache.flink.connector.kafka.source.reader.KafkaSourceReader;
import org.apache.flink.connector.kafka.source.reader.fetcher.KafkaSourceFetcherManager;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplitState;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Reads the input topic. In a drain, it reads each partition up to its end, marks it as drained for the client to see,
 * and keeps its position in the state.
 *
 * <p>Every partition that it has been given is in each snapshot: as being read, or as parked at its end. Only the
 * task's thread touches the positions. The fetcher's thread passes its positions on with each fetch, and they count
 * only once that fetch has been emitted.
 */
@SuppressWarnings("try") // About the inherited close method.
class DrainingReader extends KafkaSourceReader<Row> {
    private final List<KafkaPartitionSplit> parked = new ArrayList<>();
    private final Map<TopicPartition, KafkaPartitionSplitState> states;
    private final @Nullable Map<Integer, Long> ends;
    private final BiConsumer<Integer, Boolean> drained;

    /** Tells {@code drained} of each partition whether it has been read to its end. */
    DrainingReader(
            Properties properties,
            SourceReaderContext context,
            @Nullable Map<Integer, Long> ends,
            BiConsumer<Integer, Boolean> drained,
            DataLoss loss,
            InputMessage.Reader messages) {
        this(
                new KafkaSourceReaderMetrics(context.metricGroup()),
                new HashMap<>(),
                properties,
                context,
                ends,
                drained,
                loss,
                messages);
    }

    private DrainingReader(
            KafkaSourceReaderMetrics metrics,
            Map<TopicPartition, KafkaPartitionSplitState> states,
            Properties properties,
            SourceReaderContext context,
            @Nullable Map<Integer, Long> ends,
            BiConsumer<Integer, Boolean> drained,
            DataLoss loss,
            InputMessage.Reader messages) {
        // The connector ignores both queues.
        super(
                new FutureCompletingBlockingQueue<>(),
                new KafkaSourceFetcherManager(
                        new FutureCompletingBlockingQueue<>(),
                        PartitionReader.supplier(properties, context, metrics, loss, (partition, offset) -> {
                            if (states.containsKey(partition)) {
                                states.get(partition).setCurrentOffset(offset);
                            }
                        }),
                        finished -> {}),
                new KafkaRecordEmitter<>(messages),
                ConfigurationUtils.createConfiguration(properties),
                context,
                metrics);
        this.states = states;
        this.ends = ends;
        this.drained = drained;
    }

    @Override
    protected KafkaPartitionSplitState initializedState(KafkaPartitionSplit split) {
        KafkaPartitionSplitState state = super.initializedState(split);
        states.put(split.getTopicPartition(), state);
        return state;
    }

    @Override
    public void addSplits(List<KafkaPartitionSplit> splits) {
        if (ends == null) {
            super.addSplits(splits);
            return;
        }
        List<KafkaPartitionSplit> bounded = new ArrayList<>();
        for (KafkaPartitionSplit split : splits) {
            Long end = ends.get(split.getPartition());
            // A partition that was added after the start is left for the next run.
            if (end == null || end == 0 || split.getStartingOffset() >= end) {
                park(split);
            } else {
                // After a fault, this may be a partition that an earlier attempt had drained.
                drained.accept(split.getPartition(), false);
                bounded.add(new KafkaPartitionSplit(split.getTopicPartition(), split.getStartingOffset(), end));
            }
        }
        if (!bounded.isEmpty()) {
            super.addSplits(bounded);
        }
    }

    @Override
    protected void onSplitFinished(Map<String, KafkaPartitionSplitState> finished) {
        for (KafkaPartitionSplitState split : finished.values()) {
            // The last offsets may be transaction markers, which are never emitted.
            split.setCurrentOffset(split.getStoppingOffset().orElseThrow());
            states.remove(split.getTopicPartition());
            park(split.toKafkaPartitionSplit());
        }
        super.onSplitFinished(finished);
    }

    @Override
    public List<KafkaPartitionSplit> snapshotState(long checkpoint) {
        return Stream.concat(super.snapshotState(checkpoint).stream(), parked.stream())
                .map(split -> new KafkaPartitionSplit(split.getTopicPartition(), split.getStartingOffset()))
                .toList();
    }

    /** The offset of the next message; negative while it is not known, and the largest number once it has been drained. */
    final long positionOf(TopicPartition partition) {
        KafkaPartitionSplitState state = states.get(partition);
        return state == null ? Long.MAX_VALUE : state.getCurrentOffset();
    }

    private void park(KafkaPartitionSplit split) {
        parked.add(split);
        drained.accept(split.getPartition(), true);
    }
}
