package dev.millrace.internal.serving.labels;

import dev.millrace.internal.serving.kafka.InputMessage;
import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Which messages of a key belong together, and how long each waits.
 *
 * @param waitMillis the waiting time
 * @param lateMillis how much longer an event that has got the missing label is kept for its own
 * @param missingLabel the label of an event that gets none; null if such an event is only counted
 * @param predictions whether the events are predictions, which may come long after the events that they were made for
 * @param drainTime the last watermark, if the job ends when it has read what was there at its start; else the largest number
 */
record JoinRules(long waitMillis, long lateMillis, @Nullable String missingLabel, boolean predictions, long drainTime)
        implements Serializable {
    /**
     * A prediction goes by the timestamp of its event. That is compared with the label's own timestamp too, since a label
     * that was written with an old one has got a later time from its partition's clock. A group's time comes from a field,
     * which may have nothing to do with Kafka's timestamps, so when it was scored counts as well.
     */
    boolean matches(Arrival event, Arrival label) {
        if (!predictions) {
            return areNear(event.time(), label.time());
        }
        return areNear(event.eventTime(), label.time())
                || areNear(event.eventTime(), label.stamp())
                || areNear(event.eventArrival(), label.time())
                || (event.isOfGroup() && areNear(event.time(), label.time()));
    }

    /** Whether a later label has come soon enough for an event that has got the missing label. */
    boolean isLate(Arrival kept, Arrival label) {
        return missingLabel != null && label.time() <= timeOf(kept) + waitMillis + lateMillis;
    }

    /** For a prediction, when its event came. */
    long timeOf(Arrival event) {
        return predictions ? event.eventArrival() : event.time();
    }

    /** Whether a shadow's prediction and a served one are of the same event. Those of release 0.2 do not name its time. */
    boolean areTwins(Arrival copy, Arrival served) {
        Long own = new InputMessage(copy.message()).eventTime();
        Long other = new InputMessage(served.message()).eventTime();
        return (own == null || other == null) ? areNear(copy.time(), served.time()) : Objects.equals(own, other);
    }

    /**
     * The last time at which a message can find its partner. In a drain, all labels are there already, so a prediction of an
     * old event need not wait for them.
     */
    long endOfWait(Arrival arrival) {
        if (arrival.isKept()) {
            // A copy must outlast its event, which may be corrected at the last moment.
            return arrival.time() + (arrival.kind() == ArrivalKind.KEPT_COPY ? 2 : 1) * waitMillis + lateMillis;
        }
        return drainTime < Long.MAX_VALUE && predictions && arrival.isOpen() && !arrival.isOfGroup()
                ? Math.max(arrival.time(), Math.max(arrival.eventTime(), arrival.eventArrival()) + waitMillis)
                : arrival.time() + waitMillis;
    }

    private boolean areNear(long first, long second) {
        return first >= second - waitMillis && first <= second + waitMillis;
    }
}
