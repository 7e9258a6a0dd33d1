package dev.millrace.internal.serving.kafka;

import static java.util.Objects.requireNonNull;

import dev.millrace.internal.base.Reflection;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.serving.core.ScoreMetrics;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.connector.base.source.reader.RecordsBySplits;
import org.apache.flink.connector.base.source.reader.RecordsWithSplitIds;
import org.apache.flink.connector.base.source.reader.splitreader.SplitReader;
import org.apache.flink.connector.base.source.reader.splitreader.SplitsAddition;
import org.apache.flink.connector.base.source.reader.splitreader.SplitsChange;
import org.apache.flink.connector.kafka.source.metrics.KafkaSourceReaderMetrics;
import org.apache.flink.connector.kafka.source.reader.KafkaPartitionSplitReader;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.metrics.Counter;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The connector's reader of partitions, made to notice messages that are gone before they are read. Kafka's consumer
 * would skip them in silence, so its own reset is turned off.
 *
 * <p>Only the fetcher's thread reads with the consumer. The positions that it takes after a fetch travel with that
 * fetch, and reach the task's thread only when all its messages have been emitted. So no snapshot points past a message
 * that is still on its way.
 */
@SuppressWarnings("try") // About the inherited close method.
final class PartitionReader extends KafkaPartitionSplitReader {
    private final KafkaConsumer<?, ?> consumer;
    private final DataLoss loss;
    private final Counter expired;
    private final BiConsumer<TopicPartition, Long> reached;

    private PartitionReader(
            Properties properties,
            SourceReaderContext context,
            KafkaSourceReaderMetrics metrics,
            DataLoss loss,
            Counter expired,
            BiConsumer<TopicPartition, Long> reached) {
        super(properties, context, metrics);
        // The connector is in our own jar, so the field cannot move unnoticed.
        consumer = (KafkaConsumer<?, ?>) Reflection.field(KafkaPartitionSplitReader.class, "consumer", this);
        this.loss = loss;
        this.expired = expired;
        this.reached = reached;
    }

    /**
     * Tells {@code reached}, in the task's thread, each offset below which all messages have been emitted. That may be
     * past the last message, after a gap or a transaction's marker, and a snapshot should not point into either.
     */
    static Supplier<SplitReader<ConsumerRecord<byte[], byte[]>, KafkaPartitionSplit>> supplier(
            Properties given,
            SourceReaderContext context,
            KafkaSourceReaderMetrics metrics,
            DataLoss loss,
            BiConsumer<TopicPartition, Long> reached) {
        Properties properties = new Properties();
        properties.putAll(given);
        properties.setProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none");
        Counter expired = context.metricGroup().addGroup(ScoreMetrics.GROUP).counter("expiredMessages");
        return () -> new PartitionReader(properties, context, metrics, loss, expired, reached);
    }

    /** An earlier release's snapshot says "the group's offset" for a partition that has had no message yet. */
    @Override
    public void handleSplitsChanges(SplitsChange<KafkaPartitionSplit> change) {
        super.handleSplitsChanges(new SplitsAddition<>(change.splits().stream()
                .map(split -> split.getStartingOffset() != KafkaPartitionSplit.COMMITTED_OFFSET
                        ? split
                        : new KafkaPartitionSplit(
                                split.getTopicPartition(),
                                committed(split.getTopicPartition()),
                                split.getStoppingOffset().orElse(KafkaPartitionSplit.NO_STOPPING_OFFSET)))
                .toList()));
    }

    /** A partition may have been drained since Flink decided to pause it. */
    @Override
    public void pauseOrResumeSplits(Collection<KafkaPartitionSplit> pause, Collection<KafkaPartitionSplit> resume) {
        Predicate<KafkaPartitionSplit> assigned = split -> consumer.assignment().contains(split.getTopicPartition());
        super.pauseOrResumeSplits(
                pause.stream().filter(assigned).toList(),
                resume.stream().filter(assigned).toList());
    }

    private long committed(TopicPartition partition) {
        OffsetAndMetadata offset =
                ask(() -> consumer.committed(Set.of(partition))).get(partition);
        return offset == null ? KafkaPartitionSplit.EARLIEST_OFFSET : offset.offset();
    }

    @Override
    public RecordsWithSplitIds<ConsumerRecord<byte[], byte[]>> fetch() throws IOException {
        RecordsWithSplitIds<ConsumerRecord<byte[], byte[]>> records;
        try {
            records = super.fetch();
        } catch (OffsetOutOfRangeException e) {
            e.offsetOutOfRangePartitions().forEach((partition, offset) -> skipGap(partition, offset, e));
            records = new RecordsBySplits<>(Map.of(), Set.of());
        }
        Map<TopicPartition, Long> positions = new HashMap<>();
        consumer.assignment().forEach(partition -> positions.put(partition, ask(() -> consumer.position(partition))));
        return new Fetched(records, () -> positions.forEach(reached));
    }

    private void skipGap(TopicPartition partition, long wanted, OffsetOutOfRangeException fault) {
        long first = requireNonNull(
                ask(() -> consumer.beginningOffsets(Set.of(partition))).get(partition));
        String where = "partition " + partition.partition() + " of " + partition.topic() + ": ";
        long next = first;
        if (wanted < first) {
            loss.report(where + Text.count(first - wanted, "message") + " at offsets " + wanted + " to " + (first - 1)
                    + " had been deleted before the job could read them");
            expired.inc(first - wanted);
        } else {
            if (fault instanceof LogTruncationException truncated
                    && truncated.divergentOffsets().containsKey(partition)) {
                next = truncated.divergentOffsets().get(partition).offset();
            }
            loss.report(where + "the broker has lost messages, and no longer has offset " + wanted
                    + "; reading goes on at " + next);
        }
        consumer.seek(partition, next);
    }

    /** A wake-up is meant for a poll, and may come at any time. */
    private static <T> T ask(Supplier<T> question) {
        while (true) {
            try {
                return question.get();
            } catch (WakeupException e) {
                LoggerFactory.getLogger(PartitionReader.class).debug("Asking again", e);
            }
        }
    }

    /** Flink recycles a fetch once it has emitted all its records. */
    private record Fetched(RecordsWithSplitIds<ConsumerRecord<byte[], byte[]>> records, Runnable emitted)
            implements RecordsWithSplitIds<ConsumerRecord<byte[], byte[]>> {
        @Override
        public @Nullable String nextSplit() {
            return records.nextSplit();
        }

        @Override
        public @Nullable ConsumerRecord<byte[], byte[]> nextRecordFromSplit() {
            return records.nextRecordFromSplit();
        }

        @Override
        public Set<String> finishedSplits() {
            return records.finishedSplits();
        }

        @Override
        public void recycle() {
            emitted.run();
        }
    }
}
