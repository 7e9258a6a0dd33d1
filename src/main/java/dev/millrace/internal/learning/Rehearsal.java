package dev.millrace.internal.learning;

import static java.util.Objects.requireNonNull;

import dev.millrace.internal.learning.model.Ftrl;
import dev.millrace.internal.learning.model.FtrlState;
import dev.millrace.internal.learning.model.GatedLearner;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Plays labelled rows through a learner and its gate, and scores each with the model that would have been live.
 *
 * <p>Invariant: an event is scored with only the labels whose time is before its own. One thread plays all events.
 */
public final class Rehearsal {
    /**
     * A row of the input.
     *
     * @param label as it is written; null if it has none, and so the missing label
     * @param index its class; -1 if the label is none
     * @param time in epoch milliseconds, or else its number
     * @param labelTime null if the label never comes
     */
    public record Event(
            Vector features,
            double weight,
            @Nullable String label,
            int index,
            long time,
            @Nullable Long labelTime) {}

    /** How long an event waits for its label, and how much longer it is kept for a late one. */
    public record Waits(long waitMillis, long lateMillis) {}

    /** What has become of the labels. */
    public static final class Counts {
        long versions;
        long refused;
        long corrected;
        long dropped;
        long skipped;

        /** How many versions would have been added. */
        public long versions() {
            return versions;
        }

        /** How many of those the gate has kept from going live. */
        public long refused() {
            return refused;
        }

        /** The late labels that have replaced the missing label. */
        public long corrected() {
            return corrected;
        }

        /** The labels that have come too far from their event. */
        public long dropped() {
            return dropped;
        }

        /** The events that were skipped while the labels had stopped. */
        public long skipped() {
            return skipped;
        }
    }

    private record Pending(Example example, long number) {}

    private final LearningPolicy policy;
    private final @Nullable Waits waits;
    private final Consumer<String> warnings;
    private final int missing;
    private final Ftrl frozen;
    private final ExampleLearner learner;
    private final LabelFeed<Example> feed;
    private final ToIntFunction<double[]> decision;
    private final Counts counts = new Counts();
    private final PriorityQueue<Pending> pending = new PriorityQueue<>(
            Comparator.comparingLong((Pending each) -> each.example().time()).thenComparingLong(Pending::number));

    /** Labels that are no class have numbers below zero. */
    private final Map<String, Integer> unknown = new HashMap<>();

    private @Nullable Integer lastLabel;
    private long scheduled;
    private long learned;
    private boolean unpublished;
    private long now = Long.MIN_VALUE;
    private long lastExample = Long.MAX_VALUE;
    private long nextVersion = Long.MIN_VALUE;

    /** Without waits, times are the numbers of rows, and any label comes in time. */
    public Rehearsal(
            ExamplePlan start,
            ToIntFunction<double[]> decision,
            LearningPolicy policy,
            @Nullable Waits waits,
            Consumer<String> warnings) {
        this.policy = policy;
        this.waits = waits;
        this.warnings = warnings;
        missing = start.missing();
        FtrlState state = start.pipeline().state();
        frozen = new Ftrl(state);
        learner = new ExampleLearner(
                new GatedLearner(GatedLearner.Saved.of(state), policy.patience()), missing, null, null);
        this.decision = decision;
        feed = new LabelFeed<>(
                "the input",
                policy.patience(),
                LabelFeed.Saved.NEW,
                List.of(),
                new LabelFeed.Receiver<>(this::learn, () -> counts.skipped++, warnings));
    }

    /** Scores an event into each of the totals, with what is known before its time. Events come in the order of their time. */
    public void play(Event event, RehearsalTotals... totals) {
        advanceTo(event.time() - 1);
        now = event.time();
        int truth = truthOf(event);
        if (totals.length > 0) {
            double[] served = learner.gated().liveProbabilities(event.features());
            double[] first = frozen.probabilities(event.features());
            for (RehearsalTotals each : totals) {
                each.add(truth, decision.applyAsInt(served), served, decision.applyAsInt(first), first, lastLabel);
            }
        }
        schedule(event, truth);
    }

    private int truthOf(Event event) {
        if (event.label() == null) {
            return missing;
        }
        return event.index() >= 0
                ? event.index()
                : unknown.computeIfAbsent(event.label(), label -> -1 - unknown.size());
    }

    /** The input has ended. Labels that would come later stay unknown. */
    public Counts finish() {
        advanceTo(now);
        feed.flush();
        if (!feed.isStopped() && !feed.status().isEmpty()) {
            warnings.accept("at the end, there were " + feed.status().strip());
        }
        return counts;
    }

    /** By the rules of the join, for a key that only this event has. */
    private void schedule(Event event, int truth) {
        Long came = event.labelTime();
        if (waits == null) {
            schedule(event.label() == null ? Outcome.UNLABELLED : Outcome.LABELLED, requireNonNull(came), event, truth);
            return;
        }
        long end = event.time() + waits.waitMillis();
        boolean comes = came != null && event.label() != null;
        long delay = comes ? requireNonNull(came) - event.time() : Long.MAX_VALUE;
        long joined = event.time() + Math.max(0, comes ? delay : 0);
        if (Math.abs(delay) <= waits.waitMillis()) {
            if (missing >= 0 && truth >= 0) {
                schedule(Outcome.ANNOUNCED, joined, event, truth);
            }
            schedule(Outcome.LABELLED, missing >= 0 ? end : joined, event, truth);
            return;
        }
        if (missing >= 0) {
            schedule(Outcome.UNLABELLED, end, event, missing);
        }
        if (missing >= 0 && delay > 0 && delay <= waits.waitMillis() + waits.lateMillis()) {
            schedule(Outcome.CORRECTED, joined, event, truth);
        } else if (comes) {
            counts.dropped++;
        }
    }

    private void schedule(Outcome outcome, long time, Event event, int label) {
        Outcome exact = outcome == Outcome.LABELLED && missing >= 0 && label == missing ? Outcome.CONFIRMED : outcome;
        pending.add(new Pending(
                new Example(exact, time, event.time(), 0, event.features(), label, event.weight()), scheduled++));
    }

    private void advanceTo(long time) {
        while (!pending.isEmpty() && pending.element().example().time() <= time) {
            Example next = pending.remove().example();
            passTime(next.time());
            lastExample = next.time();
            if (next.outcome() != Outcome.ANNOUNCED) {
                lastLabel = next.label();
            }
            if (next.label() >= 0 && missing >= 0) {
                feed.add(next, () -> learner.chance(next));
            } else if (next.label() >= 0) {
                learn(next);
            }
        }
        passTime(time);
    }

    /** What the timers of the learning job do. */
    private void passTime(long time) {
        if (waits == null) {
            return;
        }
        if (time - waits.waitMillis() >= lastExample) {
            feed.flush();
        }
        long period = policy.everyTime().toMillis();
        if (period > 0 && time >= nextVersion) {
            nextVersion = time - Math.floorMod(time, period) + period;
            publish();
        }
    }

    private void learn(Example example) {
        learner.learn(example);
        unpublished = true;
        counts.corrected += example.outcome() == Outcome.CORRECTED ? 1 : 0;
        if (policy.everyLabels() > 0 && ++learned % policy.everyLabels() == 0) {
            publish();
        }
    }

    private void publish() {
        if (!unpublished) {
            return;
        }
        unpublished = false;
        counts.versions++;
        if (learner.gated().objection() == null) {
            learner.gated().promote();
        } else {
            counts.refused++;
        }
    }
}
