package dev.millrace.internal.serving.labels;

import dev.millrace.internal.learning.Outcome;
import dev.millrace.internal.serving.kafka.InputMessage;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The part of a {@link KeyJoin} that gives a copy, which is a shadow's prediction, the label of the served prediction for the
 * same event. A copy never uses a label up, so the label stays for the served prediction.
 *
 * <p>Either prediction may come first. A copy waits for the served prediction to be settled, and a served prediction that is
 * settled leaves its label behind as {@link ArrivalKind#SETTLED}.
 */
final class ShadowCopies {
    private final JoinRules rules;
    private final WaitingMessages waiting;
    private final KeyJoin.Results results;
    private final ObjLongConsumer<Arrival> await;

    /** {@code await} makes a message wait from a given time, within the join's limit on how many messages wait. */
    ShadowCopies(JoinRules rules, WaitingMessages waiting, KeyJoin.Results results, ObjLongConsumer<Arrival> await) {
        this.rules = rules;
        this.waiting = waiting;
        this.results = results;
        this.await = await;
    }

    /** Takes a copy, or the label that a served prediction has left behind. */
    void take(Arrival arrival) {
        boolean isCopy = arrival.kind() == ArrivalKind.COPY;
        Arrival partner = isCopy
                ? waiting.first(ArrivalKind.SETTLED, served -> rules.areTwins(arrival, served))
                : waiting.first(ArrivalKind.COPY, copy -> rules.areTwins(copy, arrival));
        if (partner == null) {
            await.accept(arrival, arrival.time());
            return;
        }
        waiting.remove(partner);
        results.countGone(arrival);
        if (isCopy) {
            settle(arrival, partner.labelIfAny(), arrival.time());
        } else {
            settle(partner, arrival.labelIfAny(), arrival.time());
        }
    }

    /** A served prediction has been settled with this label. Null stands for the missing label. */
    void leaveLabel(Arrival event, @Nullable String label, long now) {
        if (rules.predictions()) {
            if (label != null) {
                correct(event, label, now);
            }
            take(Arrival.of("", ArrivalKind.SETTLED, label, new InputMessage(event.message()).eventTimeAlone(now)));
        }
    }

    /** Puts an event's label in the place of the missing label, whether the event's copy has come or is still to come. */
    void correct(Arrival event, String label, long now) {
        Arrival missing =
                waiting.first(ArrivalKind.SETTLED, each -> each.labelIfAny() == null && rules.areTwins(each, event));
        if (missing != null) {
            waiting.replace(missing, Arrival.of("", ArrivalKind.SETTLED, label, missing.message()));
        }
        Arrival copy = waiting.first(ArrivalKind.KEPT_COPY, each -> rules.areTwins(each, event));
        if (copy != null) {
            waiting.remove(copy);
            results.pair(Pair.of(Outcome.CORRECTED, now, label, copy, null));
        }
    }

    /** A copy has stopped waiting before its served prediction was settled. */
    void giveUp(Arrival copy, long now) {
        Arrival served = waiting.first(ArrivalKind.LABELLED, event -> rules.areTwins(copy, event));
        // The live version may have refused the event, which leaves its label waiting.
        Arrival labelled =
                served != null ? served : waiting.first(ArrivalKind.LABEL, label -> rules.matches(copy, label));
        if (labelled != null) {
            settle(copy, labelled.label(), now);
        } else if (!copy.isReplayed()) {
            settle(copy, null, now);
        }
    }

    /** Without a label, the copy gets the missing label, if the job has one. */
    private void settle(Arrival copy, @Nullable String label, long now) {
        String given = label != null ? label : rules.missingLabel();
        if (given == null) {
            return;
        }
        results.pair(Pair.of(Outcome.COPIED, now, given, copy, null));
        if (label == null && rules.lateMillis() > 0) {
            Arrival kept = copy.as(ArrivalKind.KEPT_COPY);
            results.countAgain(kept);
            await.accept(kept, now);
        }
    }
}
