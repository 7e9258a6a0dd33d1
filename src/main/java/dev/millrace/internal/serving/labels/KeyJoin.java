package dev.millrace.internal.serving.labels;

import dev.millrace.data.Row;
import dev.millrace.internal.learning.Outcome;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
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
    private final WaitingMessages waiting;
    private final ShadowCopies copies;

    /** With the progress of scoring, a label waits on for as long as a prediction may come that it matches. */
    KeyJoin(JoinRules rules, KeyState known, @Nullable ScoringProgress scoring, Results results) {
        this.rules = rules;
        this.known = known;
        this.scoring = scoring;
        this.results = results;
        waiting = new WaitingMessages(results);
        copies = new ShadowCopies(rules, waiting, results, this::await);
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
        waiting.appendTo(known.messages);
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
                    && each.kind() == ArrivalKind.LABEL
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
        switch (arrival.kind()) {
            case EVENT ->
                pairOrAwait(arrival, waiting.first(ArrivalKind.LABEL, label -> rules.matches(arrival, label)));
            case LABEL -> pairOrAwait(arrival, eventFor(arrival));
            case COPY, SETTLED -> copies.take(arrival);
            case LABELLED, KEPT, KEPT_COPY, KEPT_PLACE -> await(arrival, arrival.time());
        }
    }

    private void pairOrAwait(Arrival arrival, @Nullable Arrival partner) {
        if (partner == null) {
            await(arrival, arrival.time());
            return;
        }
        waiting.remove(partner);
        results.countGone(arrival);
        if (arrival.kind() == ArrivalKind.EVENT) {
            pair(arrival, partner, arrival.time());
        } else {
            pair(partner, arrival, arrival.time());
        }
    }

    /**
     * The first that waits, or else one that has waited in vain. Where keys repeat, the label may be that of a prediction which is still to
     * come, so it is taken for late only once it has given that up.
     */
    private @Nullable Arrival eventFor(Arrival label) {
        Arrival open = waiting.first(ArrivalKind.EVENT, event -> rules.matches(event, label));
        return open != null || (scoring != null && scoring.keysRepeat()) ? open : keptFor(label);
    }

    /** The key's last event before the label, if that has got the missing label. */
    private @Nullable Arrival keptFor(Arrival label) {
        return waiting.inTime()
                .filter(each -> each.isEvent() && rules.timeOf(each) <= label.time())
                .max(Comparator.comparingLong(rules::timeOf).thenComparing(Arrival.ORDER))
                .filter(last -> last.kind() == ArrivalKind.KEPT && rules.isLate(last, label))
                .orElse(null);
    }

    /** A drain has had every prediction that there is, so no label need wait for another. */
    private void correctAll(long now) {
        List<Arrival> all = new ArrayList<>();
        waiting.appendTo(all);
        for (Arrival label : all) {
            Arrival kept = label.kind() == ArrivalKind.LABEL ? keptFor(label) : null;
            if (kept != null) {
                waiting.remove(label);
                waiting.remove(kept);
                pair(kept, label, now);
            }
        }
    }

    /** An event that has its label leaves its place, if an earlier event of the key may be kept. */
    private void leavePlace(Arrival event, long now) {
        if (rules.missingLabel() != null
                && rules.lateMillis() > 0
                && waiting.inTime()
                        .anyMatch(each -> each.kind() == ArrivalKind.KEPT || each.kind() == ArrivalKind.EVENT)) {
            awaitAgain(event.placeAlone(), now);
        }
    }

    private void awaitAgain(Arrival arrival, long now) {
        results.countAgain(arrival);
        await(arrival, now);
    }

    private void await(Arrival arrival, long now) {
        waiting.add(arrival);
        Arrival surplus = waiting.oldestBeyond(MOST_WAITING, arrival.kind());
        if (surplus != null) {
            giveUp(surplus, now);
        }
    }

    private void pair(Arrival event, Arrival label, long now) {
        known.matched = Math.max(known.matched, now);
        if (event.kind() == ArrivalKind.KEPT) {
            results.pair(Pair.of(Outcome.CORRECTED, now, label.label(), event, label.message()));
            copies.correct(event, label.label(), now);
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
        copies.leaveLabel(event, label, now);
        leavePlace(event, now);
    }

    private void settleMissing(Arrival event, String missing, long now) {
        results.pair(Pair.of(Outcome.UNLABELLED, now, missing, event, null));
        if (rules.lateMillis() > 0) {
            awaitAgain(event.as(ArrivalKind.KEPT), now);
        }
        copies.leaveLabel(event, null, now);
    }

    private void endWaits(long now) {
        for (Arrival next = waiting.firstToEnd(rules, now); next != null; next = waiting.firstToEnd(rules, now)) {
            if (scoring != null && next.kind() == ArrivalKind.LABEL) {
                waiting.markOverdue(next);
            } else {
                giveUp(next, rules.endOfWait(next));
            }
        }
        while (scoring != null
                && waiting.overdueCount() > 0
                && (waiting.overdueCount() > MOST_OVERDUE
                        || rules.endOfWait(waiting.oldestOverdue()) < scoring.passed(now))) {
            giveUp(waiting.oldestOverdue(), now);
        }
    }

    private void giveUp(Arrival arrival, long now) {
        // A label finds a kept event only while that event waits, so this comes before the removal.
        Arrival lateLabel = scoring != null && arrival.kind() == ArrivalKind.KEPT
                ? waiting.first(ArrivalKind.LABEL, label -> arrival.equals(keptFor(label)))
                : null;
        waiting.remove(arrival);
        if (lateLabel != null) {
            waiting.remove(lateLabel);
            pair(arrival, lateLabel, now);
            return;
        }
        switch (arrival.kind()) {
            case EVENT -> giveUpEvent(arrival, now);
            case LABEL -> giveUpLabel(arrival, now);
            case COPY -> copies.giveUp(arrival, now);
            case LABELLED -> settle(arrival, arrival.label(), arrival.labelMessage(), now);
            case KEPT -> known.expired = Math.max(known.expired, now);
            case SETTLED, KEPT_COPY, KEPT_PLACE -> {}
        }
    }

    private void giveUpEvent(Arrival event, long now) {
        known.expired = Math.max(known.expired, now);
        results.countUnlabelled();
        String missing = rules.missingLabel();
        if (missing != null && !event.isReplayed()) {
            settleMissing(event, missing, now);
        }
    }

    private void giveUpLabel(Arrival label, long now) {
        Arrival kept = scoring != null ? keptFor(label) : null;
        if (kept == null) {
            results.refuse(label, refusalOf(label));
        } else {
            waiting.remove(kept);
            pair(kept, label, now);
        }
    }

    private Refusal refusalOf(Arrival label) {
        if (Math.max(known.matched, known.expired) < label.time() - rules.waitMillis()) {
            return Refusal.UNMATCHED;
        }
        return known.expired >= known.matched ? Refusal.LATE : Refusal.DUPLICATE;
    }
}
