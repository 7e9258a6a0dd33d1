package dev.millrace.internal.learning;

import dev.millrace.internal.base.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a feed of labels that has stopped from passing for events of the missing class. For one thread at a time.
 *
 * <p>It takes events in the order in which their waits end, with a label or without. It holds each until some label has come at a
 * time by which the event's own would have come too, since only that shows that the feed was working. So the events that
 * prove a stop have not been passed on when it is found. While the feed is stopped, events with a label are skipped too, because
 * those alone would tilt a model the other way.
 *
 * <pre>
 *  FLOWING ── too few labels ─▶ STOPPED ── labels at the usual share, or at a lower one for the patience ─▶ FLOWING
 * </pre>
 */
public final class LabelFeed<T extends LabelFeed.Entry> {
    /** The name of the gauge that is 1 while the feed is stopped, and of the count of the events that are skipped for that. */
    public static final String STOPPED = "labelsStopped";

    public static final String SKIPPED = "eventsWhileStopped";

    private static final long NEVER = Long.MIN_VALUE;
    /** With more evidence than this, events are held. As much for a recovery ends a stop. */
    private static final double DOUBT = 5;
    /** Fewer events than this never make a stop. */
    private static final int SHORTEST_RUN = 150;
    /** A lower share is believed after no fewer labels. */
    private static final int LEAST_PATIENCE = 20;

    private static final long MOST_BYTES = 16 << 20;
    private static final int MOST_STOPS = 100;

    public interface Entry {
        Outcome outcome();

        /** For a label that is announced, when it came. */
        long time();

        long eventTime();

        /** About what it takes of the heap. */
        long bytes();
    }

    /** Gets the entries that are believed, a call for each that is skipped, and the warnings. */
    public record Receiver<T>(Consumer<T> believed, Runnable skipped, Consumer<String> warnings) {}

    /** The times of the first and the last event that a stop has skipped. */
    record Span(long from, long to) {}

    /** Savepoints hold these components by name. */
    record Stop(long ignoredUpTo, long labels, long events) {}

    /** All but the entries that are held. Savepoints hold these components by name. */
    public record Saved(
            LabelShare.Saved share,
            @Nullable Stop stop,
            long lastLabel,
            long longestDelay,
            long silence,
            double usualSilence,
            List<Span> skipped) {
        public static final Saved NEW = new Saved(LabelShare.Saved.NEW, null, NEVER, 0, 0, 0, List.of());
    }

    private final String source;

    private final int patience;
    private final Receiver<T> receiver;
    private final LabelShare share;
    private final Deque<T> held = new ArrayDeque<>();
    private final List<Span> skipped;
    private long heldBytes;
    private long heldEvents;
    private long heldLabels;
    /** Null while labels flow. */
    private @Nullable Stop stop;

    private long lastLabel;
    /** Of the labels that have come in time. */
    private long longestDelay;
    /** The events since a label came, and about the most that there have lately been. Some feeds deliver in batches. */
    private long silence;

    private double usualSilence;

    /** The source says where labels come from, as in "the topic clicks". */
    public LabelFeed(String source, int patience, Saved saved, Iterable<T> entries, Receiver<T> receiver) {
        this.source = source;

        this.patience = Math.max(LEAST_PATIENCE, patience);
        this.receiver = receiver;
        share = new LabelShare(saved.share());
        stop = saved.stop();
        lastLabel = saved.lastLabel();
        longestDelay = saved.longestDelay();
        silence = saved.silence();
        usualSilence = saved.usualSilence();
        skipped = new ArrayList<>(saved.skipped());
        entries.forEach(this::hold);
    }

    /** Until some labels have come, what is expected goes by the model's chance that an event has another class than the missing one. */
    public void add(T entry, DoubleSupplier chance) {
        switch (entry.outcome()) {
            case ANNOUNCED -> {
                longestDelay = Math.max(longestDelay, entry.time() - entry.eventTime());
                labelCame(entry.time());
            }
            case COPIED -> hold(entry);
            case CONFIRMED -> {
                labelCame(entry.eventTime());
                hold(entry);
            }
            case CORRECTED -> {
                hold(entry);
                watchLate(entry);
            }
            case LABELLED, UNLABELLED -> {
                silence++;
                usualSilence = Math.max(0, usualSilence - 0.05);
                if (entry.outcome() == Outcome.LABELLED) {
                    labelCame(entry.eventTime());
                }
                hold(entry);
                if (stop == null) {
                    watchForStop(entry, share.expected(chance));
                } else if (entry.eventTime() > stop.ignoredUpTo()) {
                    watchForReturn(entry, share.expected(chance), stop);
                }
            }
        }
        while (!held.isEmpty() && (heldBytes > MOST_BYTES || isDecided(held.element()))) {
            pass(stop == null);
        }
    }

    /** No more events are coming for now. Those that are held go on, unless labels seem to be missing. */
    public void flush() {
        while (stop == null && !held.isEmpty() && !isInDoubt()) {
            pass(true);
        }
    }

    /** A person has disowned the labels so far, so what is held is skipped. With {@code believed}, those to come are sound at whatever share. */
    public void startAnew(boolean believed) {
        skipAll();
        share.clearEvidence();
        if (believed && stop != null) {
            share.believe(stop.labels(), stop.events());
            stop = null;
        }
    }

    /** For a job that no longer has a missing label. Of what is held, the events that have a label of their own go on. */
    public void retire() {
        stop = null;
        share.clearEvidence();
        while (!held.isEmpty()) {
            pass(held.element().outcome() != Outcome.UNLABELLED);
        }
    }

    public boolean isStopped() {
        return stop != null;
    }

    /** A line for the client, after a line break; empty if there is nothing to say. */
    public String status() {
        if (stop != null) {
            return "\nwarning: the labels from " + source
                    + " have stopped, so events are skipped until they come again";
        }
        return isInDoubt()
                ? "\n" + Text.count(heldEvents, "event") + " held back, since fewer labels than usual come from "
                        + source
                : "";
    }

    public List<T> held() {
        return List.copyOf(held);
    }

    public Saved save() {
        return new Saved(share.save(), stop, lastLabel, longestDelay, silence, usualSilence, List.copyOf(skipped));
    }

    private void labelCame(long time) {
        if (time <= lastLabel) {
            return;
        }
        lastLabel = time;
        if (stop == null) {
            usualSilence = Math.max(usualSilence, (double) silence);
        } else if (stop.ignoredUpTo() == Long.MAX_VALUE) {
            // Earlier events may have lost their labels.
            stop = new Stop(time - 1, 0, 0);
        }
        silence = 0;
    }

    /** Labels that take long to come fade away slowly when their feed stops. So in an unusual silence, a small shortfall is enough. */
    private void watchForStop(T entry, double expected) {
        share.weigh(entry.outcome() == Outcome.LABELLED, expected, true);
        boolean collapsed = share.evidence() > share.proof() && share.run() >= SHORTEST_RUN;
        boolean fading = isSilent() && share.isShort(heldLabels, heldEvents);
        if (collapsed || fading) {
            warn("have stopped: the last " + Text.count(heldEvents, "event")
                    + " got "
                    + Text.count(heldLabels, "label")
                    + (share.isKnown()
                            ? ", where about " + Math.round(expected * heldEvents) + " were"
                            : ", far fewer than")
                    + " expected. Until labels come again, events are skipped and do not get the missing label");
            stop = new Stop(isCovered(entry) ? NEVER : Long.MAX_VALUE, 0, 0);
            share.clearEvidence();
            skipped.add(new Span(entry.eventTime(), entry.eventTime()));
            if (skipped.size() > MOST_STOPS) {
                skipped.remove(0);
            }
            skipAll();
        }
    }

    /** A late label is a sign of life, unless others have come since. */
    private void watchLate(T entry) {
        if (entry.time() < lastLabel || entry.time() == NEVER) {
            return;
        }
        labelCame(entry.time());
        if (stop == null) {
            share.weigh(true, 0, true);
        } else if (stop.events() > 0) {
            watchForReturn(entry, 0, stop);
        }
    }

    private void watchForReturn(T entry, double expected, Stop before) {
        boolean labelled = entry.outcome() != Outcome.UNLABELLED;
        Stop now = new Stop(
                before.ignoredUpTo(), before.labels() + (labelled ? 1 : 0), before.events() + (isEvent(entry) ? 1 : 0));
        stop = now;
        share.weigh(labelled, expected, false);
        if (share.evidence() > DOUBT) {
            warn("have come back, so events count again, after " + Text.count(now.events(), "event") + " with "
                    + Text.count(now.labels(), "label")
                    + (heldLabels == 0
                            ? ". The labels come after the waiting time, so give a longer --label-wait"
                            : ""));
        } else if (now.labels() >= (share.isKnown() ? patience : LEAST_PATIENCE)) {
            warn("have come at a lower share than expected for " + Text.count(now.labels(), "label")
                    + ", which is now believed. Check that their feed is whole");
            share.believe(now.labels(), now.events());
        } else {
            return;
        }
        share.clearEvidence();
        stop = null;
    }

    private void warn(String text) {
        receiver.warnings().accept("the labels from " + source + " " + text);
    }

    /** During a stop, events are held from where a recovery may have begun. */
    private boolean isDecided(T first) {
        return stop != null
                ? share.evidence() == 0
                : share.evidence() <= DOUBT && (first.outcome() == Outcome.CORRECTED || isCovered(first));
    }

    private boolean isInDoubt() {
        return share.evidence() > DOUBT && share.run() >= SHORTEST_RUN;
    }

    private boolean isSilent() {
        return silence > Math.max(SHORTEST_RUN, 2 * usualSilence);
    }

    private boolean isCovered(T entry) {
        return entry.eventTime() + longestDelay <= lastLabel;
    }

    private void hold(T entry) {
        held.add(entry);
        count(entry, 1);
    }

    private void skipAll() {
        while (!held.isEmpty()) {
            pass(false);
        }
    }

    /** A correction goes where its event has gone. */
    private void pass(boolean believed) {
        T entry = held.remove();
        count(entry, -1);
        long time = entry.eventTime();
        if (entry.outcome() == Outcome.CORRECTED
                ? skipped.stream().noneMatch(span -> span.from() <= time && time <= span.to())
                : believed) {
            // The usual share must not follow labels that are fading.
            if (isEvent(entry) && !(isSilent() && share.isSettled())) {
                share.count(entry.outcome() == Outcome.LABELLED);
            } else if (entry.outcome() == Outcome.CORRECTED && stop == null) {
                share.countLate();
            }
            receiver.believed().accept(entry);
        } else if (entry.outcome() != Outcome.CORRECTED) {
            if (stop != null) {
                Span last = skipped.get(skipped.size() - 1);
                skipped.set(skipped.size() - 1, new Span(Math.min(last.from(), time), Math.max(last.to(), time)));
            }
            receiver.skipped().run();
        }
    }

    private void count(T entry, int sign) {
        heldBytes += sign * entry.bytes();
        heldEvents += isEvent(entry) ? sign : 0;
        heldLabels += entry.outcome() == Outcome.LABELLED ? sign : 0;
    }

    private static boolean isEvent(Entry entry) {
        return entry.outcome() == Outcome.LABELLED || entry.outcome() == Outcome.UNLABELLED;
    }
}
