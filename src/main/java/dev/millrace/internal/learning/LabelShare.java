package dev.millrace.internal.learning;

import java.util.function.DoubleSupplier;

/**
 * Which share of the events gets a label, and the evidence that this share has collapsed or recovered.
 *
 * <p>The evidence is Page's CUSUM: the logarithm of the odds between the usual share and a fifth of it, summed over the events, and
 * never below zero. So it goes by the labels that are missing, and takes the same 20 or so to be sure at any share.
 */
final class LabelShare {
    private static final double COLLAPSE = 5;
    private static final double LARGEST_SHARE = 0.9;
    /** With fewer labels, the share is a guess. */
    private static final int FEW = 10;
    /** The share is that of between this many labels and half as many. */
    private static final int MEMORY = 2000;

    /** Savepoints hold these components by name. */
    record Saved(double labels, double late, double events, long allLabels, double evidence, long run) {
        static final Saved NEW = new Saved(0, 0, 0, 0, 0, 0);
    }

    private double labels;
    private double late;
    private double events;
    private long allLabels;
    private double evidence;
    /** The events since the evidence was zero. */
    private long run;

    LabelShare(Saved saved) {
        labels = saved.labels();
        late = saved.late();
        events = saved.events();
        allLabels = saved.allLabels();
        evidence = saved.evidence();
        run = saved.run();
    }

    /** An event that has been believed. */
    void count(boolean labelled) {
        events++;
        labels += labelled ? 1 : 0;
        allLabels += labelled ? 1 : 0;
        if (Math.max(labels, late) > MEMORY) {
            labels /= 2;
            late /= 2;
            events /= 2;
        }
    }

    void countLate() {
        late++;
    }

    boolean isKnown() {
        return Math.max(labels, late / 2) >= FEW;
    }

    boolean isSettled() {
        return labels >= MEMORY / 2.0;
    }

    /** Late labels are less regular, and a model may overrate the share, so either counts half. */
    double expected(DoubleSupplier byModel) {
        return isKnown() ? Math.max(labels, late / 2) / Math.max(1, events) : byModel.getAsDouble() / 2;
    }

    /** Adds to the evidence for a collapse, or else for a recovery. */
    void weigh(boolean labelled, double expected, boolean forCollapse) {
        double share = Math.min(LARGEST_SHARE, expected);
        double against = labelled ? -Math.log(COLLAPSE) : Math.log((1 - share / COLLAPSE) / (1 - share));
        evidence = Math.max(0, evidence + (forCollapse ? against : -against));
        run = evidence == 0 ? 0 : run + 1;
    }

    double evidence() {
        return evidence;
    }

    long run() {
        return run;
    }

    /** Each label is a chance for a false alarm. A level that rises with their number keeps all those chances together below 1%. */
    double proof() {
        return Math.max(12, 8 + Math.log1p((double) allLabels));
    }

    /** Whether these events have got a tenth fewer labels than usual, or less, and chance cannot explain that. */
    boolean isShort(long someLabels, long someEvents) {
        double expected = labels / events * someEvents;
        double missing = expected - someLabels;
        return labels >= FEW
                && missing > expected / 10
                && missing * missing > 2 * proof() * expected * (1 + expected / labels);
    }

    void clearEvidence() {
        evidence = 0;
        run = 0;
    }

    /** From now on, this is the usual share. */
    void believe(long someLabels, long someEvents) {
        labels = someLabels;
        late = 0;
        events = someEvents;
    }

    Saved save() {
        return new Saved(labels, late, events, allLabels, evidence, run);
    }
}
