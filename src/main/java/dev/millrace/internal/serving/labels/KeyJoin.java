package dev.millrace.internal.serving.labels;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import dev.millrace.data.Row;
import dev.millrace.internal.learning.Outcome;
import dev.millrace.internal.serving.kafka.InputMessage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Decides what becomes of one key's messages. It takes them in the order of their time, and only up to a time by which all
 * have come. So the results do not depend on the order of their arrival, nor on how often it is asked.
 *
 * <p>Each message takes the first partner that waits, or else waits itself. Messages that wait never match each other, so
 * taking them again changes nothing, and the state need not tell them from new ones.
 *
 * <p>With a missing label, every event leaves at the end of its wait. Events with a label would otherwise run ahead of the others,
 * and be all that a new job sees for one waiting time.
 */
final class KeyJoin {
    /** Beyond this many of a kind, the oldest stops waiting. */
    static final int MOST_WAITING = 100;

    /** The same for labels that wait only because scoring is behind. */
    private static final int MOST_OVERDUE = 10_000;

    /** Why a label has found no event. */
    enum Refusal {
        LATE,
        DUPLICATE,
        UNMATCHED
    }

    interface Results {
        /** Gets a {@link Pair}. */
        void pair(Row pair);

        void refuse(Arrival label, Refusal why);

        void countUnlabelled();

        /** A message has left the state. */
        void countGone(Arrival arrival);

        /** A message that has left goes on waiting as another kind. */
        void countAgain(Arrival arrival);
    }

    private final JoinRules rules;
    private final KeyState known;
    private final Results results;
    private final @Nullable ScoringProgress scoring;
    private final List<Arrival> waiting = new ArrayList<>(2);

    /** Labels whose waiting time is over, but whose prediction may still come. Oldest first. */
    private final Deque<Arrival> overdue = new ArrayDeque<>(0);

    /** With the progress of scoring, a label waits on for as long as a prediction may come that it matches. */
    KeyJoin(JoinRules rules, KeyState known, @Nullable ScoringProgress scoring, Results results) {
        this.rules = rules;
        this.known = known;
        this.scoring = scoring;
        this.results = results;
    }

    void decideUpTo(long now) {
        known.messages.sort(Arrival.ORDER);
        List<Arrival> later = new ArrayList<>(0);
        for (Arrival each : known.messages) {
            if (each.time() > now) {
                later.add(each);
            } else {
                endWaits(each.time() - 1);
                take(each);
            }
        }
        endWaits(now);
        if (scoring != null && now >= rules.drainTime()) {
            correctAll(now);
        }
        known.messages.clear();
        known.messages.addAll(overdue);
        known.messages.addAll(waiting);
        known.messages.addAll(later);
    }

    /** When there is next something to decide or to forget, if all up to {@code now} is decided. The largest number for never. */
    static long nextDecision(JoinRules rules, KeyState known, long now) {
        long last = Math.max(known.matched, known.expired);
        if (known.messages.isEmpty()) {
            return last != KeyState.NEVER && last + rules.waitMillis() > now
                    ? last + rules.waitMillis()
                    : Long.MAX_VALUE;
        }
        long next = Long.MAX_VALUE;
        for (Arrival each : known.messages) {
            long end = rules.endOfWait(each);
            next = Math.min(next, end > now ? end : Math.max(now, now + ScoringProgress.PERIOD));
            if (rules.predictions()
                    && each.kind() == Arrival.LABEL
                    && rules.drainTime() > now
                    && known.messages.size() > 1) {
                next = Math.min(next, rules.drainTime());
            }
            if (each.time() > now && known.messages.size() > 1) {
                next = Math.min(next, each.time());
            }
        }
        return next;
    }

    private void take(Arrival arrival) {
        Arrival partner = switch (arrival.kind()) {
            case Arrival.EVENT -> first(Arrival.LABEL, label -> rules.matches(arrival, label));
            case Arrival.LABEL -> eventFor(arrival);
            case Arrival.COPY -> first(Arrival.SETTLED, served -> rules.areTwins(arrival, served));
            case Arrival.SETTLED -> first(Arrival.COPY, copy -> rules.areTwins(copy, arrival));
            default -> null;
        };
        if (partner == null) {
            await(arrival, arrival.time());
            return;
        }
        remove(partner);
        results.countGone(arrival);
        switch (arrival.kind()) {
            case Arrival.EVENT -> pair(arrival, partner, arrival.time());
            case Arrival.LABEL -> pair(partner, arrival, arrival.time());
            case Arrival.COPY -> settleCopy(arrival, partner.labelIfAny(), arrival.time());
            default -> settleCopy(partner, arrival.labelIfAny(), arrival.time());
        }
    }

    /**
     * The first that waits, or else one that has waited in vain. Where keys repeat, the label may be that of a prediction which is still to
     * come, so it is taken for late only once it has given that up.
     */
    private @Nullable Arrival eventFor(Arrival label) {
        Arrival open = first(Arrival.EVENT, event -> rules.matches(event, label));
        return open != null || (scoring != null && scoring.keysRepeat()) ? open : keptFor(label);
    }

    /** The key's last event before the label, if that has got the missing label. */
    private @Nullable Arrival keptFor(Arrival label) {
        return waiting.stream()
                .filter(each -> each.isEvent() && rules.timeOf(each) <= label.time())
                .max(Comparator.comparingLong(rules::timeOf).thenComparing(Arrival.ORDER))
                .filter(last -> last.kind() == Arrival.KEPT && rules.isLate(last, label))
                .orElse(null);
    }

    /** A drain has had every prediction that there is, so no label need wait for another. */
    private void correctAll(long now) {
        for (Arrival label : ImmutableList.copyOf(Iterables.concat(overdue, waiting))) {
            Arrival kept = label.kind() == Arrival.LABEL ? keptFor(label) : null;
            if (kept != null) {
                remove(label);
                remove(kept);
                pair(kept, label, now);
            }
        }
    }

    /** An event that has its label leaves its place, if an earlier event of the key may be kept. */
    private void leavePlace(Arrival event, long now) {
        if (rules.missingLabel() != null
                && rules.lateMillis() > 0
                && waiting.stream().anyMatch(each -> each.kind() == Arrival.KEPT || each.kind() == Arrival.EVENT)) {
            awaitAgain(event.placeAlone(), now);
        }
    }

    private void awaitAgain(Arrival arrival, long now) {
        results.countAgain(arrival);
        await(arrival, now);
    }

    private void await(Arrival arrival, long now) {
        waiting.add(arrival);
        if (waiting.size() > MOST_WAITING) {
            List<Arrival> alike = waiting.stream()
                    .filter(each -> each.kind() == arrival.kind())
                    .toList();
            if (alike.size() > MOST_WAITING) {
                giveUp(Collections.min(alike, Arrival.ORDER), now);
            }
        }
    }

    private void pair(Arrival event, Arrival label, long now) {
        known.matched = Math.max(known.matched, now);
        if (event.kind() == Arrival.KEPT) {
            results.pair(Pair.of(Outcome.CORRECTED, now, label.label(), event, label.message()));
            correctCopy(event, label.label(), now);
            leavePlace(event, now);
        } else if (rules.missingLabel() == null) {
            settle(event, label.label(), label.message(), now);
        } else {
            results.pair(Pair.of(Outcome.ANNOUNCED, now, label.label(), event, label.message()));
            awaitAgain(event.labelledBy(label), now);
        }
    }

    private void settle(Arrival event, String label, Row labelMessage, long now) {
        results.pair(Pair.of(Outcome.LABELLED, now, label, event, labelMessage));
        leaveForCopy(event, label, now);
        leavePlace(event, now);
    }

    private void settleMissing(Arrival event, String missing, long now) {
        results.pair(Pair.of(Outcome.UNLABELLED, now, missing, event, null));
        if (rules.lateMillis() > 0) {
            awaitAgain(event.as(Arrival.KEPT), now);
        }
        leaveForCopy(event, null, now);
    }

    /** A prediction leaves its label behind, for the shadow's prediction of the same event. Null stands for the missing label. */
    private void leaveForCopy(Arrival event, @Nullable String label, long now) {
        if (rules.predictions()) {
            if (label != null) {
                correctCopy(event, label, now);
            }
            take(Arrival.of("", Arrival.SETTLED, label, new InputMessage(event.message()).eventTimeAlone(now)));
        }
    }

    private void settleCopy(Arrival copy, @Nullable String label, long now) {
        String given = label != null ? label : rules.missingLabel();
        if (given != null) {
            results.pair(Pair.of(Outcome.COPIED, now, given, copy, null));
        }
        if (given != null && label == null && rules.lateMillis() > 0) {
            awaitAgain(copy.as(Arrival.KEPT_COPY), now);
        }
    }

    private void correctCopy(Arrival event, String label, long now) {
        Arrival missing = first(Arrival.SETTLED, each -> each.labelIfAny() == null && rules.areTwins(each, event));
        if (missing != null) {
            waiting.set(waiting.indexOf(missing), Arrival.of("", Arrival.SETTLED, label, missing.message()));
        }
        Arrival copy = first(Arrival.KEPT_COPY, each -> rules.areTwins(each, event));
        if (copy != null) {
            remove(copy);
            results.pair(Pair.of(Outcome.CORRECTED, now, label, copy, null));
        }
    }

    private void endWaits(long now) {
        for (Arrival next = firstToEnd(now); next != null; next = firstToEnd(now)) {
            if (scoring != null && next.kind() == Arrival.LABEL) {
                waiting.remove(next);
                overdue.add(next);
            } else {
                giveUp(next, rules.endOfWait(next));
            }
        }
        while (scoring != null
                && !overdue.isEmpty()
                && (overdue.size() > MOST_OVERDUE || rules.endOfWait(overdue.element()) < scoring.passed(now))) {
            giveUp(overdue.element(), now);
        }
    }

    private @Nullable Arrival firstToEnd(long now) {
        Arrival first = null;
        long firstEnd = Long.MAX_VALUE;
        for (Arrival each : waiting) {
            long end = rules.endOfWait(each);
            if (end <= now && end < firstEnd) {
                first = each;
                firstEnd = end;
            }
        }
        return first;
    }

    private void giveUp(Arrival arrival, long now) {
        Arrival late = scoring != null && arrival.kind() == Arrival.KEPT
                ? first(Arrival.LABEL, label -> arrival.equals(keptFor(label)))
                : null;
        remove(arrival);
        if (late != null) {
            remove(late);
            pair(arrival, late, now);
            return;
        }
        String missing = arrival.isReplayed() ? null : rules.missingLabel();
        Arrival kept = arrival.kind() == Arrival.LABEL && scoring != null ? keptFor(arrival) : null;
        if (kept != null) {
            remove(kept);
            pair(kept, arrival, now);
        } else if (arrival.kind() == Arrival.LABEL) {
            results.refuse(arrival, refusalOf(arrival));
        } else if (arrival.kind() == Arrival.EVENT) {
            known.expired = Math.max(known.expired, now);
            results.countUnlabelled();
            if (missing != null) {
                settleMissing(arrival, missing, now);
            }
        } else if (arrival.kind() == Arrival.LABELLED) {
            settle(arrival, arrival.label(), arrival.labelMessage(), now);
        } else if (arrival.kind() == Arrival.KEPT) {
            known.expired = Math.max(known.expired, now);
        } else if (arrival.kind() == Arrival.COPY) {
            Arrival served = first(Arrival.LABELLED, event -> rules.areTwins(arrival, event));
            // The live version may have refused the event, which leaves its label waiting.
            Arrival labelled = served != null ? served : first(Arrival.LABEL, label -> rules.matches(arrival, label));
            if (labelled != null || missing != null) {
                settleCopy(arrival, labelled == null ? null : labelled.label(), now);
            }
        }
    }

    private Refusal refusalOf(Arrival label) {
        if (Math.max(known.matched, known.expired) < label.time() - rules.waitMillis()) {
            return Refusal.UNMATCHED;
        }
        return known.expired >= known.matched ? Refusal.LATE : Refusal.DUPLICATE;
    }

    private @Nullable Arrival first(int kind, Predicate<Arrival> fits) {
        for (Arrival each : kind == Arrival.LABEL ? Iterables.concat(overdue, waiting) : waiting) {
            if (each.kind() == kind && fits.test(each)) {
                return each;
            }
        }
        return null;
    }

    private void remove(Arrival arrival) {
        if (!waiting.remove(arrival)) {
            overdue.remove(arrival);
        }
        results.countGone(arrival);
    }
}
