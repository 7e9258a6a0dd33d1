package dev.millrace.internal.learning.model;

import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** A learner, the weights that are live, and the gate between them. For one thread at a time. */
public final class GatedLearner {
    /** In a checkpoint, which holds these components by name. The changes are what the learner has beyond the live model. */
    public record Saved(FtrlState live, FtrlState changes, LabelGate.Saved gate) {
        /** A learner that starts as the live model. */
        public static Saved of(FtrlState live) {
            return new Saved(live, new Ftrl(live).changes(), LabelGate.Saved.NEW);
        }

        /** The same learner beside another live model. */
        public Saved withLive(FtrlState other) {
            Ftrl learner = new Ftrl(live);
            learner.overwrite(changes);
            return new Saved(other, learner.state(), LabelGate.Saved.NEW);
        }

        public Saved withRates(FtrlRates rates) {
            return new Saved(live.withRates(rates), changes.withRates(rates), gate);
        }
    }

    /** The probabilities that the two models gave a row, before its label was learned from. */
    public record Guesses(double[] learner, double[] live) {}

    private final Ftrl live;
    private final LabelGate gate;
    private Ftrl learner;
    private long undone;

    /** @param patience for how many labels a contradiction must last to be taken as a real change */
    public GatedLearner(Saved saved, int patience) {
        live = new Ftrl(saved.live());
        learner = new Ftrl(saved.live());
        learner.overwrite(saved.changes());
        gate = new LabelGate(Math.max(2, saved.live().sets()), patience, saved.gate());
    }

    public Guesses learn(Vector features, int label, double weight) {
        Guesses guesses = new Guesses(learner.learn(features, label, weight), live.probabilities(features));
        if (weight > 0 && gate.see(guesses.learner()[label], guesses.live()[label])) {
            FtrlState back = live.state();
            undone += learner.changes().labels() - back.labels();
            learner = new Ftrl(back);
            gate.restartComparison();
        }
        return guesses;
    }

    /** As {@link Ftrl#correct}. */
    public Guesses correct(Vector features, int from, int to, double weight) {
        Guesses guesses = new Guesses(learner.probabilities(features), live.probabilities(features));
        learner.correct(features, from, to, weight);
        gate.seeCorrection(guesses, from, to);
        return guesses;
    }

    public double[] probabilities(Vector features) {
        return learner.probabilities(features);
    }

    /** Why the learner's model may not go live now; null if it may. */
    public @Nullable String objection() {
        return gate.objection();
    }

    /** Whether the labels are taken to be a burst of wrong ones. */
    public boolean isAlarmed() {
        return gate.isAlarmed();
    }

    /** How many labels have been undone with a burst since the last call. */
    public long takeUndone() {
        long count = undone;
        undone = 0;
        return count;
    }

    /** The learner's model has gone live. It takes time only for the features that have changed. */
    public void promote() {
        live.overwrite(learner.changes());
        learner.forgetChanges();
        gate.restartComparison();
    }

    public double[] liveProbabilities(Vector features) {
        return live.probabilities(features);
    }

    public FtrlState state() {
        return learner.state();
    }

    public Saved save() {
        return new Saved(live.state(), learner.changes(), gate.save());
    }
}
