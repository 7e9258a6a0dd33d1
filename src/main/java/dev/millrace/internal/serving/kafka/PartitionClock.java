package dev.millrace.internal.serving.kafka;

import dev.millrace.data.Row;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * The time of one partition, and of each of its messages. No message that is still to leave gets a time before {@link #time}.
 *
 * <p>A timestamp that is far ahead looks like the end of a real gap, until the next messages go back. So a message is held
 * until many more have come, or the partition has been read to its end. Then one of these holds for its timestamp:
 *
 * <ul>
 *   <li>It is not after the clock. The message gets the clock's time.
 *   <li>No later message goes back before it, or those that do are rare, or a steady minority. The clock moves to it.
 *   <li>It is in the future, or ahead of most that follow. The message gets the time of those.
 *   <li>It is in doubt. The message keeps it, and the clock stays, so that a wrong guess harms no other message.
 * </ul>
 */
final class PartitionClock {
    private static final int MOST_HELD = 256;
    private static final long MOST_BYTES = 4 << 20;
    private static final int FEW = 8;
    private static final int SEVERAL = 3;

    /** A timestamp that is further ahead of the wall clock says nothing of its message's time. */
    private static final long FURTHEST_AHEAD = Duration.ofHours(1).toMillis();

    /** The stamp is the message's timestamp, but no later than when it was read. */
    private record Held(InputMessage message, long stamp, int bytes) {
        boolean isInFuture() {
            return message.time() - stamp > FURTHEST_AHEAD;
        }
    }

    private final Queue<Held> held = new ArrayDeque<>();
    private long bytes;
    private long time;
    private long newestStamp;

    /** How many of the newest messages have come in the order of their stamps. */
    private long inOrder;

    private boolean lastWasInDoubt;

    PartitionClock(long start) {
        time = start;
    }

    long time() {
        return time;
    }

    /** The offset from which the partition must be read again, if the messages that are held are lost. */
    OptionalLong firstHeld() {
        return held.isEmpty()
                ? OptionalLong.empty()
                : OptionalLong.of(held.element().message().offset());
    }

    /** Takes the next message, and sends on any whose time is now decided. */
    void add(InputMessage message, long now, Consumer<Row> out) {
        byte[] value = message.value();
        Held next = new Held(message, Math.min(message.time(), now), value == null ? 0 : value.length);
        inOrder = next.stamp() >= newestStamp ? inOrder + 1 : 1;
        newestStamp = next.stamp();
        held.add(next);
        bytes += next.bytes();
        while (held.size() > MOST_HELD || (bytes > MOST_BYTES && held.size() > 2 * FEW)) {
            release(out);
        }
    }

    /** All that the partition had at some moment has been added. Sends on what is held, and moves on to that moment. */
    void reachEnd(long moment, Consumer<Row> out) {
        while (!held.isEmpty()) {
            release(out);
        }
        time = Math.max(time, moment);
    }

    private void release(Consumer<Row> out) {
        Held first = held.remove();
        bytes -= first.bytes();
        out.accept(first.message().at(decideTime(first)));
    }

    private long decideTime(Held first) {
        long stamp = first.stamp();
        if (stamp <= time || (first.isInFuture() && held.size() < FEW && time > 0)) {
            return time;
        }
        Followers next = inOrder > held.size() ? Followers.NONE : followersOf(stamp);
        if (next.earlier() == 0 || (!first.isInFuture() && next.confirm())) {
            lastWasInDoubt = false;
            time = stamp;
            return stamp;
        } else if (first.isInFuture() || (!lastWasInDoubt && next.refute(stamp))) {
            return next.earliest();
        }
        lastWasInDoubt = true;
        return stamp;
    }

    /**
     * What the held messages say of a stamp. Those that are not after the clock say nothing.
     *
     * @param earlier how many are before it
     * @param runs in how many runs those come
     * @param between how many that are not before it come before the last of those
     * @param after how many come after the last of those
     * @param earliest the least stamp of the first few that are before it
     * @param latest the greatest stamp that is before it
     * @param resumed the stamp that comes after the last of those
     */
    private record Followers(int earlier, int runs, int between, int after, long earliest, long latest, long resumed) {
        static final Followers NONE = new Followers(0, 0, 0, 0, 0, 0, 0);

        /** The earlier ones are rare, or they keep coming and are fewer, as those of one producer with a wrong clock are. */
        boolean confirm() {
            return between >= FEW * earlier || (between > earlier && between >= 2 * FEW && runs >= SEVERAL);
        }

        /** Most are earlier. Either they work their way up to the stamp, or the partition does not come back to it. */
        boolean refute(long stamp) {
            boolean approach = stamp - latest < latest - earliest;
            boolean comesBack = after >= FEW && resumed - stamp <= 2 * (latest - earliest) + (stamp - latest) / FEW;
            return earlier > 2 * between + SEVERAL && (approach || (!comesBack && earlier >= FEW));
        }
    }

    private Followers followersOf(long stamp) {
        int earlier = 0;
        int runs = 0;
        int between = 0;
        int after = 0;
        long earliest = stamp;
        long latest = time;
        long resumed = stamp;
        for (Held each : held) {
            if (each.stamp() >= stamp) {
                resumed = after == 0 ? each.stamp() : resumed;
                after += each.isInFuture() ? 0 : 1;
            } else if (each.stamp() > time) {
                runs += earlier++ == 0 || after > 0 ? 1 : 0;
                between += after;
                after = 0;
                earliest = earlier <= FEW ? Math.min(earliest, each.stamp()) : earliest;
                latest = Math.max(latest, each.stamp());
            }
        }
        return new Followers(earlier, runs, between, after, earliest, latest, resumed);
    }
}
