package dev.millrace.internal.serving.labels;

import com.google.common.collect.ComparisonChain;
import dev.millrace.internal.learning.LabelFeed;
import dev.millrace.internal.learning.Outcome;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/**
 * Puts what the parallel subtasks send into the order of its time, so that every run takes a backlog in the same order. It holds a
 * bounded amount: past that, the oldest leaves before the watermark has passed it.
 */
public final class TimeOrder<T extends LabelFeed.Entry> {
    private static final long MOST_BYTES = 16 << 20;

    /** The partition and the offset settle ties. */
    public record Placed<T extends LabelFeed.Entry>(T entry, long time, int partition, long offset)
            implements Comparable<Placed<T>> {
        @Override
        public int compareTo(Placed<T> other) {
            return ComparisonChain.start()
                    .compare(time, other.time)
                    .compareTrueFirst(entry.outcome() == Outcome.ANNOUNCED, other.entry.outcome() == Outcome.ANNOUNCED)
                    .compareFalseFirst(entry.outcome() == Outcome.CORRECTED, other.entry.outcome() == Outcome.CORRECTED)
                    .compare(partition, other.partition)
                    .compare(offset, other.offset)
                    .result();
        }
    }

    private final PriorityQueue<Placed<T>> waiting = new PriorityQueue<>();
    private final Map<Integer, Long> lastTimes = new HashMap<>();
    private final boolean byOffset;
    private final Consumer<T> receiver;
    private long bytes;

    /** With {@code byOffset}, a partition's entries arrive in its order, and keep that although clocks start anew at a restart. */
    public TimeOrder(boolean byOffset, Consumer<T> receiver) {
        this.byOffset = byOffset;
        this.receiver = receiver;
    }

    public void add(Placed<T> given) {
        long time = byOffset ? lastTimes.merge(given.partition(), given.time(), Math::max) : given.time();
        waiting.add(
                time == given.time() ? given : new Placed<>(given.entry(), time, given.partition(), given.offset()));
        bytes += given.entry().bytes();
        releaseUpTo(Long.MIN_VALUE);
    }

    public void releaseUpTo(long watermark) {
        while (!waiting.isEmpty() && (bytes > MOST_BYTES || waiting.element().time() <= watermark)) {
            T next = waiting.remove().entry();
            bytes -= next.bytes();
            receiver.accept(next);
        }
    }

    /** In order. */
    public List<Placed<T>> waiting() {
        return waiting.stream().sorted().toList();
    }
}
