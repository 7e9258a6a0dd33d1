package dev.millrace.internal.serving.kafka;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import dev.millrace.EngineException;
import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.internal.io.kafka.Broker;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.RunListener;
import dev.millrace.internal.serving.state.StateFolder;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/**
 * The Kafka side of a job that joins topics in time. Each message has the time of its {@link ClockedReader}.
 *
 * <p>In a drain, {@code drainTime} is read after the ends of all topics have been taken. No timestamp counts as later
 * than that, so a partition's watermark reaches that time only once the partition has been read to its end.
 *
 * @param offsets by topic, in order. The first topic's source keeps up the heartbeat
 * @param partitions how many each topic has; 0 for one that is awaited
 * @param drainTime when the ends of a drain were taken, which is its last watermark; the largest number if it is no drain
 */
public record ClockedTopics(
        Topics topics,
        String id,
        Map<String, OffsetRange> offsets,
        Map<String, Integer> partitions,
        String topicIds,
        long drainTime,
        boolean failOnDataLoss) {
    /** The one mark that such a job sets, when its last operator has had all of a drain. */
    public static final int DRAINED = 0;

    /** Topics are kept within this, or the waiting time, of each other. A shorter span would slow down a backlog. */
    private static final Duration LEAST_DRIFT = Duration.ofMinutes(1);

    private static final Duration BETWEEN_ALIGNMENTS = Duration.ofMillis(200);

    /** Kafka does not tell a client without rights on a topic whether that exists. */
    public enum Presence {
        THERE,
        ABSENT,
        FORBIDDEN
    }

    public static Presence presenceOf(Broker broker, String topic) {
        try {
            var unused = broker.idOf(topic);
            return Presence.THERE;
        } catch (EngineException e) {
            if (e.getCause() instanceof UnknownTopicOrPartitionException) {
                return Presence.ABSENT;
            } else if (e.getCause() instanceof TopicAuthorizationException) {
                return Presence.FORBIDDEN;
            }
            throw e;
        }
    }

    /** Those of the inputs that are {@code awaited} do not exist yet, and are read from their start once they do. */
    public static ClockedTopics of(
            Broker broker,
            Topics topics,
            List<String> inputs,
            Set<String> awaited,
            String id,
            boolean resuming,
            boolean drain,
            boolean failOnDataLoss) {
        broker.requireTopics(
                inputs.stream().filter(topic -> !awaited.contains(topic)).toArray(String[]::new));
        Map<String, OffsetRange> offsets = new LinkedHashMap<>();
        Map<String, Integer> partitions = new HashMap<>();
        for (String topic : inputs) {
            if (awaited.contains(topic)) {
                offsets.put(topic, new OffsetRange(Map.of(), drain ? Map.of() : null));
                partitions.put(topic, 0);
            } else {
                offsets.put(topic, OffsetRange.of(broker, topic, resuming ? null : id, drain));
                partitions.put(topic, broker.endOffsets(topic).size());
            }
        }
        return new ClockedTopics(
                topics,
                id,
                offsets,
                partitions,
                inputs.stream()
                        .map(topic -> awaited.contains(topic) ? StateFolder.NO_TOPIC : broker.idOf(topic))
                        .collect(Collectors.joining(" ")),
                drain ? System.currentTimeMillis() : Long.MAX_VALUE,
                failOnDataLoss);
    }

    public @Nullable Set<Integer> drainMarks() {
        return drainTime == Long.MAX_VALUE ? null : Set.of(DRAINED);
    }

    /** {@link InputMessage} rows. A backlog of one topic is read no further than {@code wait} ahead of the others. */
    public DataStream<Row> read(
            StreamExecutionEnvironment env, String topic, String uid, Duration wait, RunFolder run) {
        Topics own = topics.reading(topic);
        OffsetRange range = requireNonNull(offsets.get(topic));
        DataLoss loss = new DataLoss(failOnDataLoss, new RunListener(run));
        long end = drainTime;
        boolean first = topic.equals(offsets.keySet().iterator().next());
        int count = requireNonNull(partitions.get(topic));
        DrainableSource source = new DrainableSource(
                own,
                id,
                range,
                first ? run : null,
                (properties, context) -> new ClockedReader(own, properties, context, range, end, count == 0, loss));
        return env.fromSource(
                        count == 0 ? new AwaitedTopicSource(source, own) : source,
                        WatermarkStrategy.<Row>noWatermarks()
                                .withWatermarkAlignment(
                                        "topics", Comparators.max(wait, LEAST_DRIFT), BETWEEN_ALIGNMENTS),
                        "Kafka " + topic,
                        FlinkTypes.row(InputMessage.SCHEMA))
                .uid(uid)
                // A reader without a partition would have no time.
                .setParallelism(Math.min(env.getParallelism(), Math.max(1, count)));
    }

    /** Sends on {@link OutputMessage} rows, exactly once. */
    public void write(DataStream<Row> letters, int batchBytes, RunFolder run) {
        letters.sinkTo(GuardedSink.of(
                        topics,
                        id,
                        ScoringPolicy.Guarantee.EXACTLY_ONCE,
                        batchBytes,
                        run,
                        new DataLoss(failOnDataLoss, new RunListener(run))))
                .name("Kafka " + topics.dead())
                .uid("dead-letters")
                .setParallelism(letters.getParallelism());
    }
}
