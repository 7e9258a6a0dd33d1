package dev.millrace.internal.serving.kafka;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.Row;
import dev.millrace.internal.base.Faults;
import dev.millrace.internal.base.Threads;
import dev.millrace.internal.io.kafka.Broker;
import dev.millrace.internal.io.kafka.Topics;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplitState;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.util.Collector;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A reader that keeps a clock for each partition, and emits those as watermarks.
 *
 * <p>A {@link PartitionClock} follows the timestamps of the partition's messages, and never runs backwards. When all that
 * Kafka had at some moment has been read, the clock moves on to that moment. So no message is late, a backlog is read in its
 * own time, a silent partition holds nothing up, and time stands still while Kafka cannot be reached.
 *
 * <p>A clock holds a few messages back. Those are in no state: a snapshot points at the first of them, so they are read again.
 *
 * <p>Only the task's thread touches the clocks. A second thread asks Kafka for the ends of the partitions, and
 * publishes each answer as one immutable {@code Look}. It reads the wall clock before it asks, so the ends are never
 * older than their time.
 */
@SuppressWarnings("try") // About the inherited close method.
final class ClockedReader extends DrainingReader {
    private static final long LOOK_MILLIS = 200;
    private static final int MESSAGES_PER_WATERMARK = 512;

    /** A reader that has no partition by then will get none, unless one is added. */
    private static final long IDLE_MILLIS = 30_000;

    /** The ends of the partitions, none of them from before that time. An awaited topic may have none. */
    private record Look(long time, Map<Integer, Long> ends) {}

    private static final class Clocks extends InputMessage.Reader {
        final Map<Integer, PartitionClock> byPartition = new HashMap<>();
        final long latest;

        Clocks(long latest) {
            this.latest = latest;
        }

        @Override
        void send(Row row, Collector<Row> out) {
            InputMessage message = new InputMessage(row);
            of(message.partition()).add(message, Math.min(latest, System.currentTimeMillis()), out::collect);
        }

        PartitionClock of(int partition) {
            return requireNonNull(byPartition.get(partition));
        }
    }

    private final ScheduledExecutorService thread = Threads.scheduler("millrace-clock");
    private final List<TopicPartition> partitions = new ArrayList<>();
    private final long started = System.currentTimeMillis();
    private final Clocks clocks;
    private final @Nullable Broker broker;
    private final boolean awaited;
    private volatile @Nullable Look look;

    private @Nullable ReaderOutput<Row> lastOutput;
    private int polls;

    /** A drain's clocks stop at the time when its ends were taken. Its last watermark is that time. */
    ClockedReader(
            Topics topics,
            Properties properties,
            SourceReaderContext context,
            OffsetRange offsets,
            long drainTime,
            boolean awaited,
            DataLoss loss) {
        this(
                topics,
                properties,
                context,
                offsets,
                awaited,
                loss,
                new Clocks(offsets.ends() == null ? Long.MAX_VALUE : drainTime));
    }

    private ClockedReader(
            Topics topics,
            Properties properties,
            SourceReaderContext context,
            OffsetRange offsets,
            boolean awaited,
            DataLoss loss,
            Clocks clocks) {
        super(properties, context, offsets.ends(), (partition, drained) -> {}, loss, clocks);
        this.clocks = clocks;
        this.awaited = awaited;
        broker = offsets.ends() == null ? new Broker(topics) : null;
        var unused = thread.scheduleWithFixedDelay(() -> lookAt(topics.in()), 0, LOOK_MILLIS, TimeUnit.MILLISECONDS);
    }

    private void lookAt(String topic) {
        try {
            long time = System.currentTimeMillis();
            if (broker != null) {
                Look last = look;
                boolean absent = awaited
                        && (last == null || last.ends().isEmpty())
                        && ClockedTopics.presenceOf(broker, topic) != ClockedTopics.Presence.THERE;
                look = new Look(time, absent ? Map.of() : broker.endOffsets(topic));
            }
        } catch (RuntimeException e) {
            LoggerFactory.getLogger(ClockedReader.class).debug("Time stands still until Kafka answers", e);
        }
        splitFetcherManager.getQueue().notifyAvailable();
    }

    @Override
    public void addSplits(List<KafkaPartitionSplit> splits) {
        long slowest = clocks.byPartition.values().stream()
                .mapToLong(PartitionClock::time)
                .min()
                .orElse(0);
        for (KafkaPartitionSplit split : splits) {
            partitions.add(split.getTopicPartition());
            clocks.byPartition.put(split.getPartition(), new PartitionClock(slowest));
        }
        super.addSplits(splits);
    }

    @Override
    public InputStatus pollNext(ReaderOutput<Row> output) throws Exception {
        lastOutput = output;
        InputStatus status = super.pollNext(new KeptOutputs<>(output));
        if (status != InputStatus.MORE_AVAILABLE || ++polls % MESSAGES_PER_WATERMARK == 0) {
            emitWatermarks(output);
        }
        return status;
    }

    /** A finished partition is in no snapshot, so nothing of it may be held. */
    @Override
    protected void onSplitFinished(Map<String, KafkaPartitionSplitState> finished) {
        finished.forEach((id, split) -> clocks.of(split.getPartition())
                .reachEnd(0, requireNonNull(lastOutput).createOutputForSplit(id)::collect));
        super.onSplitFinished(finished);
    }

    @Override
    public List<KafkaPartitionSplit> snapshotState(long checkpoint) {
        return super.snapshotState(checkpoint).stream()
                .map(split -> new KafkaPartitionSplit(
                        split.getTopicPartition(),
                        clocks.of(split.getPartition()).firstHeld().orElse(split.getStartingOffset())))
                .toList();
    }

    private void emitWatermarks(ReaderOutput<Row> output) {
        Look last = look;
        if (partitions.isEmpty()) {
            emitWithoutPartitions(output, last);
        }
        // Flink takes the least of the outputs that it knows, so all are made first.
        List<SourceOutput<Row>> outputs = partitions.stream()
                .map(partition -> output.createOutputForSplit(KafkaPartitionSplit.toSplitId(partition)))
                .toList();
        for (int i = 0; i < partitions.size(); i++) {
            long position = positionOf(partitions.get(i));
            PartitionClock clock = clocks.of(partitions.get(i).partition());
            if (position == Long.MAX_VALUE) {
                clock.reachEnd(clocks.latest + 1, outputs.get(i)::collect);
            } else if (last != null
                    && Math.max(0, position)
                            >= last.ends().getOrDefault(partitions.get(i).partition(), Long.MAX_VALUE)) {
                clock.reachEnd(last.time(), outputs.get(i)::collect);
            }
            outputs.get(i).emitWatermark(new Watermark(clock.time() - 1));
        }
    }

    /** A topic that does not exist is like one that is silent. Once it does, time stands still until its partitions come. */
    private void emitWithoutPartitions(ReaderOutput<Row> output, @Nullable Look last) {
        if (!awaited) {
            if (System.currentTimeMillis() - started > IDLE_MILLIS) {
                output.markIdle();
            }
        } else if (broker == null) {
            output.emitWatermark(new Watermark(clocks.latest));
        } else if (last != null && last.ends().isEmpty()) {
            output.emitWatermark(new Watermark(last.time() - 1));
        }
    }

    @Override
    public void close() {
        thread.shutdownNow();
        Faults.closeAndLog(super::close, broker);
    }
}
