package dev.millrace.internal.serving.kafka;

import dev.millrace.data.Row;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.util.Collector;

/**
 * Gives a message whose timestamp is behind most of those before it in its partition their time instead. The scorer holds no message back,
 * so unlike a {@link PartitionClock} it looks only at earlier ones. Their median is right while fewer than half are odd.
 *
 * <p>A message's time only ever moves forward, and only to a timestamp that one of the last 31 messages of its
 * partition has. Those timestamps are in no state, so they start anew at a restart.
 */
final class ArrivalTimes extends InputMessage.Reader {
    private static final int KEPT = 31;

    /** The shortest waiting time. Less makes no difference to a join. */
    private static final long LEAST_MILLIS = 1000;

    private static final class Recent {
        final long[] stamps = new long[KEPT];
        long count;
    }

    private final Map<Integer, Recent> partitions = new HashMap<>();

    @Override
    void send(Row row, Collector<Row> out) {
        InputMessage message = new InputMessage(row);
        Recent recent = partitions.computeIfAbsent(message.partition(), unused -> new Recent());
        long stamp = message.time();
        int known = (int) Math.min(recent.count, KEPT);
        int later = 0;
        for (long each : recent.stamps) {
            later += each - LEAST_MILLIS > stamp ? 1 : 0;
        }
        if (2 * later > known && known > 0) {
            long[] sorted = Arrays.copyOf(recent.stamps, known);
            Arrays.sort(sorted);
            out.collect(message.arrivedAt(sorted[known / 2]));
        } else {
            out.collect(row);
        }
        recent.stamps[(int) (recent.count++ % KEPT)] = stamp;
    }
}
