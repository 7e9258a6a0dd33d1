package dev.millrace.internal.learning.model;

import org.jspecify.annotations.Nullable;

/**
 * Decides whether what has been learned may go live. It sees the loss of the learner and of the live model on each label,
 * before either has learned from it.
 *
 * <p>Comparing the two is not enough: on flipped labels the learner soon beats the live model. So the gate also watches
 * for labels that contradict what has been learned, which is when the learner's loss is above that of guessing evenly. It
 * sums that excess, and never lets the sum fall below zero (Page's CUSUM).
 *
 * <pre>
 *  OPEN ── the sum stays high for 150 labels ─▶ ALARMED ── the labels go on for the patience ─▶ ADAPTING
 *   ▲                                              │                                               │
 *   ├── the live model is right again; undo ◀──────┘                                               │
 *   └── the learner is right again ◀───────────────────────────────────────────────────────────────┘
 * </pre>
 */
public final class LabelGate {
    /** A calibrated model's sum passes a level with a chance of at most e to the minus that level. */
    private static final double DOUBT = 10;

    /** A learner gets over a mere change of visitors in fewer labels than this. */
    private static final int LONGEST_DOUBT = 150;

    /** By how much a model's losses must lie below guessing, in all, for it to count as right again. */
    private static final double TRUST = 20;

    /** Keeps one odd label from deciding anything. */
    private static final double LARGEST_EXCESS = 6;

    /** What each label leaves of the comparison so far. */
    private static final double MEMORY = 1 - 1.0 / 2000;

    private static final double STANDARD_ERRORS = 2;

    private enum Phase {
        OPEN,
        ALARMED,
        ADAPTING
    }

    /** The gate in a checkpoint, which holds these components by name. */
    public record Saved(String phase, double evidence, long labels, double difference, double squares) {
        static final Saved NEW = new Saved(Phase.OPEN.name(), 0, 0, 0, 0);
    }

    private final double guessing;
    private final int patience;
    private Phase phase;

    /** While open, the sum against the learner; else that in favour of the model that is awaited. */
    private double evidence;

    /** While open, the labels in a row with the sum above {@link #DOUBT}; else those since the phase began. */
    private long labels;

    /** The learner's loss less the live model's, and the squares of that, summed since the live model changed. */
    private double difference;

    private double squares;

    /** With a patience of 0, labels are always believed. */
    LabelGate(int classes, int patience, Saved saved) {
        guessing = Math.log(classes);
        this.patience = patience;
        phase = Phase.valueOf(saved.phase());
        evidence = saved.evidence();
        labels = saved.labels();
        difference = saved.difference();
        squares = saved.squares();
    }

    /** Takes each model's probability of the true class. Returns true if a burst has ended, and is to be undone. */
    boolean see(double learner, double live) {
        compare(excess(learner) - excess(live));
        if (phase == Phase.OPEN) {
            evidence = patience == 0 ? 0 : Math.max(0, evidence + excess(learner));
            labels = evidence > DOUBT ? labels + 1 : 0;
            if (labels >= LONGEST_DOUBT) {
                enter(Phase.ALARMED);
            }
            return false;
        }
        boolean alarmed = phase == Phase.ALARMED;
        evidence = Math.max(0, evidence - excess(alarmed ? live : learner));
        labels++;
        if (evidence > TRUST) {
            enter(Phase.OPEN);
            return alarmed;
        } else if (alarmed && labels + LONGEST_DOUBT >= patience) {
            enter(Phase.ADAPTING);
        }
        return false;
    }

    /** A label that changes a row's class is bound to surprise both models. So it counts only in their comparison. */
    void seeCorrection(GatedLearner.Guesses guesses, int from, int to) {
        compare(excess(guesses.learner()[to])
                - excess(guesses.learner()[from])
                - excess(guesses.live()[to])
                + excess(guesses.live()[from]));
    }

    private void compare(double gap) {
        difference = MEMORY * difference + gap;
        squares = MEMORY * MEMORY * squares + gap * gap;
    }

    /** Why the learner's model may not go live now; null if it may. */
    @Nullable
    String objection() {
        if (phase == Phase.ALARMED || (phase == Phase.OPEN && evidence > DOUBT)) {
            return "recent labels contradict what had been learned";
        }
        return difference > 1 + STANDARD_ERRORS * Math.sqrt(squares)
                ? "its log loss on recent labels is above the live version's"
                : null;
    }

    boolean isAlarmed() {
        return phase == Phase.ALARMED;
    }

    /** The learner and the live model are now the same, or the live model is another. */
    void restartComparison() {
        difference = 0;
        squares = 0;
    }

    Saved save() {
        return new Saved(phase.name(), evidence, labels, difference, squares);
    }

    private void enter(Phase next) {
        phase = next;
        evidence = 0;
        labels = 0;
    }

    private double excess(double probability) {
        return Math.min(LARGEST_EXCESS, -Math.log(probability) - guessing);
    }
}
