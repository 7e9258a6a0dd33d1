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
 *   <li>No later message goes back before it, or only a few do, after many that do not. The clock moves to it.
 *   <li>It is one of a few that are ahead of clearly more that follow. The message gets the time of those.
 *   <li>It is in doubt. The message keeps it, and the clock stays, so that a wrong guess harms no other message.
 * </ul>
 */
final class PartitionClock {
    private static final int MOST_HELD = 256;
    private static final long MOST_BYTES = 4 << 20;
    private static final int FEW = 8;
    private static final int CLEARLY_MORE = 3;

    /** A timestamp that is further ahead of the wall clock says nothing of its message's time. */
    private static final long FURTHEST_AHEAD = Duration.ofHours(1).toMillis();

    /** The stamp is the message's timestamp, but no later than when it was read. */
    private record Held(InputMessage message, long stamp, int bytes) {}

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
        boolean endsInFuture = first.message().time() - stamp > FURTHEST_AHEAD && held.size() < FEW && time > 0;
        if (stamp <= time || endsInFuture) {
            return time;
        }
        Followers next = inOrder > held.size() ? new Followers(0, 0, 0, stamp) : followersOf(stamp);
        if (next.earlier() == 0 || (next.agreeing() >= FEW && next.earlier() < FEW)) {
            lastWasInDoubt = false;
            time = stamp;
            return stamp;
        } else if (!lastWasInDoubt && next.agreeing() < FEW && next.opposing() > next.agreeing() + CLEARLY_MORE) {
            return next.earliest();
        }
        lastWasInDoubt = true;
        return stamp;
    }

    /**
     * What the held messages say of a stamp. Those that are not after the clock say nothing.
     *
     * @param agreeing how many in a row, from the next one on, are not before it
     * @param opposing how many in a row, after those, are before it
     * @param earlier how many in all are before it
     * @param earliest the least stamp of the first few of those
     */
    private record Followers(int agreeing, int opposing, int earlier, long earliest) {}

    private Followers followersOf(long stamp) {
        int agreeing = 0;
        int opposing = 0;
        int earlier = 0;
        long earliest = stamp;
        boolean inRow = true;
        for (Held each : held) {
            if (each.stamp() >= stamp) {
                agreeing += earlier == 0 ? 1 : 0;
                inRow = earlier == 0;
            } else if (each.stamp() > time) {
                earlier++;
                opposing += inRow ? 1 : 0;
                earliest = earlier <= FEW ? Math.min(earliest, each.stamp()) : earliest;
            }
        }
        return new Followers(agreeing, opposing, earlier, earliest);
    }
}
