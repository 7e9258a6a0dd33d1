package dev.millrace.internal.learning;

import static java.util.Objects.requireNonNull;

import dev.millrace.internal.base.Draws;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.apache.flink.ml.linalg.Vector;

/**
 * Sets the pace at which late labels are learned. For one thread at a time.
 *
 * <p>A late label only ever takes probability away from the missing class. That is right on average, but the labels belong to
 * earlier events: at night, or when a day's labels come in one batch, they would outweigh the events that are being learned. So each
 * event earns credit for as many late labels as an event like it usually has, and a late label waits for that credit. It also goes
 * ahead if the model expects fewer labels than have really come.
 *
 * <p>A <b>chance</b> here is the model's probability of any other class than the missing one. All sums go by the rows' weights.
 */
final class LateLabels {

    /** For how many labels credit can be saved up. */
    private static final int BURST = 3;

    private static final int SAMPLES = 256;
    private static final int LABELS_BETWEEN_LOOKS = 16;
    /** The sums are halved when they hold this many late labels, and span this many of their mean delays. */
    private static final int MEMORY = 2000;

    private static final int MEMORY_DELAYS = 8;
    private static final long MOST_BYTES = 16 << 20;

    /** An event, and the chance that it had when it was learned. */
    record Sample(Vector features, double weight, double chance) {}

    /** A label that stands for several, since too many were waiting. */
    record Waiting(Example label, int copies) {}

    /** Savepoints hold these components by name. */
    record Saved(
            double[] sums,
            long first,
            long last,
            long now,
            long waitMillis,
            boolean halved,
            double credit,
            int sinceLook,
            boolean afterLabel,
            List<Sample> samples,
            List<Waiting> waiting) {
        static final Saved NEW =
                new Saved(new double[DELAYS + 1], 0, 0, 0, 0, false, BURST, 0, false, List.of(), List.of());
    }

    private static final int EVENTS = 0;
    private static final int CHANCE = 1;
    private static final int IN_TIME_WEIGHT = 2;
    private static final int LATE = 3;
    private static final int LATE_WEIGHT = 4;
    /** Beyond the waiting time. */
    private static final int DELAYS = 5;

    private final ToDoubleFunction<Vector> chanceNow;
    private final Consumer<Example> learner;
    private final double[] sums;
    /** Drawn evenly from the events in the sums. */
    private final List<Sample> samples;

    private final Deque<Waiting> waiting = new ArrayDeque<>();
    /** The times of the first and the last event in the sums, and of the last event or label. */
    private long first;

    private long last;
    private long now;
    private long waitMillis;
    private boolean halved;
    private double credit;
    private int sinceLook;
    private boolean afterLabel;
    private long bytes;
    private long count;

    LateLabels(Saved saved, ToDoubleFunction<Vector> chanceNow, Consumer<Example> learner) {
        this.chanceNow = chanceNow;
        this.learner = learner;
        sums = saved.sums().clone();
        samples = new ArrayList<>(saved.samples());
        first = saved.first();
        last = saved.last();
        now = saved.now();
        waitMillis = saved.waitMillis();
        halved = saved.halved();
        credit = saved.credit();
        sinceLook = saved.sinceLook();
        afterLabel = saved.afterLabel();
        saved.waiting().forEach(this::await);
    }

    /** An event that has just been learned, with the missing class or else another. */
    void see(Example event, double chance, boolean missing) {
        first = sums[EVENTS] == 0 ? event.time() : first;
        last = Math.max(last, event.time());
        now = Math.max(now, last);
        waitMillis = event.time() - event.eventTime();
        afterLabel = false;
        sums[EVENTS]++;
        sums[CHANCE] += event.weight() * chance;
        sums[IN_TIME_WEIGHT] += missing ? 0 : event.weight();
        int slot = samples.size() < SAMPLES
                ? samples.size()
                : (int) (Draws.uniform((long) sums[EVENTS], first) * sums[EVENTS]);
        if (slot < SAMPLES) {
            Sample sample = new Sample(requireNonNull(event.features()), event.weight(), chance);
            if (slot < samples.size()) {
                samples.set(slot, sample);
            } else {
                samples.add(sample);
            }
        }
        if (sums[LATE] > 0 && sums[CHANCE] > 0) {
            credit += event.weight() * chance * sums[LATE_WEIGHT] / (sums[CHANCE] * matured());
            releaseOnCredit();
            credit = Math.min(credit, BURST * sums[LATE_WEIGHT] / sums[LATE]);
            forget();
        }
    }

    void add(Example label) {
        now = Math.max(now, label.time());
        sums[LATE]++;
        sums[LATE_WEIGHT] += label.weight();
        sums[DELAYS] += Math.max(0, label.time() - label.eventTime() - waitMillis);
        await(new Waiting(label, 1));
        releaseOnCredit();
        // Asking the model costs as much as learning all the samples.
        if (afterLabel || ++sinceLook >= LABELS_BETWEEN_LOOKS) {
            sinceLook = 0;
            while (!waiting.isEmpty() && expectsTooFew()) {
                var unused = release();
            }
        }
        afterLabel = true;
        if (bytes > MOST_BYTES) {
            keepEveryOther();
        }
    }

    /** The labels that wait. */
    long count() {
        return count;
    }

    Saved save() {
        return new Saved(
                sums.clone(),
                first,
                last,
                now,
                waitMillis,
                halved,
                credit,
                sinceLook,
                afterLabel,
                List.copyOf(samples),
                List.copyOf(waiting));
    }

    /** About which share of the events in the sums is old enough to have had its late labels. */
    private double matured() {
        double old = now - sums[DELAYS] / sums[LATE] - first;
        return halved || last <= first ? 1 : Math.max(0.1, Math.min(1, old / (last - first)));
    }

    private void forget() {
        if (sums[LATE] > MEMORY && last - first > MEMORY_DELAYS * sums[DELAYS] / sums[LATE]) {
            double matured = matured();
            Arrays.setAll(sums, i -> sums[i] / 2 / (i >= LATE ? matured : 1));
            first += (last - first) / 2;
            halved = true;
        }
    }

    /** The samples tell by which factor the chances have moved since their events were learned. */
    private boolean expectsTooFew() {
        double then = 0;
        double present = 0;
        for (Sample each : samples) {
            then += each.weight() * each.chance();
            present += each.weight() * chanceNow.applyAsDouble(each.features());
        }
        return sums[CHANCE] * present < (sums[IN_TIME_WEIGHT] + sums[LATE_WEIGHT]) * then;
    }

    private void releaseOnCredit() {
        while (credit > 0 && !waiting.isEmpty()) {
            credit -= release();
        }
    }

    /** Returns the label's weight. */
    private double release() {
        Waiting next = take();
        if (next.copies() > 1) {
            await(new Waiting(next.label(), next.copies() - 1));
        }
        learner.accept(next.label());
        return next.label().weight();
    }

    private void keepEveryOther() {
        for (int pairs = waiting.size() / 2; pairs > 0; pairs--) {
            Waiting kept = take();
            await(new Waiting(kept.label(), kept.copies() + take().copies()));
        }
    }

    private void await(Waiting label) {
        waiting.add(label);
        bytes += label.label().bytes();
        count += label.copies();
    }

    private Waiting take() {
        Waiting next = waiting.remove();
        bytes -= next.label().bytes();
        count -= next.copies();
        return next;
    }
}
