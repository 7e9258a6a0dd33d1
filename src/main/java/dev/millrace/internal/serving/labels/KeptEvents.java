package dev.millrace.internal.serving.labels;

import dev.millrace.internal.serving.kafka.InputMessage;
import java.util.Comparator;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * The events that are kept for a late label, oldest first, where the state is on the heap. They are nearly all events, for far
 * longer than the waiting time. So they get a share of the heap, and beyond that the oldest go early.
 *
 * <p>Only the task's thread uses it. It is in no snapshot, and is built again from the state at a restart. An
 * event that gets its late label stays in the count all the same, until its time has passed or room is needed.
 */
final class KeptEvents {
    private static final int SHARE_OF_HEAP = 8;
    /** For the key, its timer, its entries in Flink's maps and here, and the message's other fields. */
    private static final int BYTES_BESIDE = 400;

    record Kept(String key, long time, int bytes) {}

    private final PriorityQueue<Kept> events = new PriorityQueue<>(Comparator.comparingLong(Kept::time));
    private final long mostBytes;
    private long bytes;

    KeptEvents(long mostBytes) {
        this.mostBytes = mostBytes;
    }

    /** For one of the subtasks that share this process. */
    static long usualBytes(int subtasks) {
        return Runtime.getRuntime().maxMemory() / SHARE_OF_HEAP / subtasks;
    }

    void add(String key, Arrival event) {
        byte[] value = new InputMessage(event.message()).value();
        Kept kept = new Kept(key, event.time(), BYTES_BESIDE + (value == null ? 0 : value.length));
        events.add(kept);
        bytes += kept.bytes();
    }

    /** Forgets those up to a time, which have left the state. Returns the next that must leave it early, if any must. */
    @Nullable
    Kept nextToDrop(long goneUpTo) {
        while (!events.isEmpty() && events.element().time() <= goneUpTo) {
            var unused = removeOldest();
        }
        return bytes > mostBytes ? removeOldest() : null;
    }

    private Kept removeOldest() {
        Kept oldest = events.remove();
        bytes -= oldest.bytes();
        return oldest;
    }
}
