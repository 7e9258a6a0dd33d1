package dev.millrace.internal.serving.labels;

import com.google.common.collect.Iterables;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The messages of one key that wait, in the order in which they began to wait. A label is <em>overdue</em> once its waiting
 * time is over while its prediction may still come. An overdue label can still be found as a partner.
 */
final class WaitingMessages {
    private final List<Arrival> inTime = new ArrayList<>(2);
    private final Deque<Arrival> overdue = new ArrayDeque<>(0);
    private final KeyJoin.Results results;

    WaitingMessages(KeyJoin.Results results) {
        this.results = results;
    }

    void add(Arrival arrival) {
        inTime.add(arrival);
    }

    /** Takes a message out, and counts it as gone. */
    void remove(Arrival arrival) {
        if (!inTime.remove(arrival)) {
            overdue.remove(arrival);
        }
        results.countGone(arrival);
    }

    void replace(Arrival old, Arrival replacement) {
        inTime.set(inTime.indexOf(old), replacement);
    }

    void markOverdue(Arrival label) {
        inTime.remove(label);
        overdue.add(label);
    }

    int overdueCount() {
        return overdue.size();
    }

    /** Fails if no label is overdue. */
    Arrival oldestOverdue() {
        return overdue.element();
    }

    /** The messages that are not overdue. */
    Stream<Arrival> inTime() {
        return inTime.stream();
    }

    /** Appends all messages to a list, the overdue labels first. */
    void appendTo(List<Arrival> messages) {
        messages.addAll(overdue);
        messages.addAll(inTime);
    }

    @Nullable
    Arrival first(ArrivalKind kind, Predicate<Arrival> fits) {
        for (Arrival each : kind == ArrivalKind.LABEL ? Iterables.concat(overdue, inTime) : inTime) {
            if (each.kind() == kind && fits.test(each)) {
                return each;
            }
        }
        return null;
    }

    /** The oldest message of a kind, if more than {@code most} of that kind wait. Overdue labels do not count. */
    @Nullable
    Arrival oldestBeyond(int most, ArrivalKind kind) {
        if (inTime.size() <= most) {
            return null;
        }
        List<Arrival> alike =
                inTime.stream().filter(each -> each.kind() == kind).toList();
        return alike.size() > most ? Collections.min(alike, Arrival.ORDER) : null;
    }

    /** The message whose wait ends first, if that is no later than {@code now}. Overdue labels do not count. */
    @Nullable
    Arrival firstToEnd(JoinRules rules, long now) {
        Arrival first = null;
        long firstEnd = Long.MAX_VALUE;
        for (Arrival each : inTime) {
            long end = rules.endOfWait(each);
            if (end <= now && end < firstEnd) {
                first = each;
                firstEnd = end;
            }
        }
        return first;
    }
}
