package dev.millrace.internal.learning;

import static java.util.Objects.requireNonNull;

import dev.millrace.internal.learning.model.GatedLearner;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** Learns from events at once, and from late labels at the pace of the events. {@code learn} and {@code backtest} share it. */
final class ExampleLearner {
    private final GatedLearner gated;
    private final int missing;
    private final @Nullable RecentLabels recent;
    private LateLabels late;
    private long undone;

    /** @param missing the class of the missing label; -1 if there is none */
    ExampleLearner(GatedLearner gated, int missing, LateLabels.@Nullable Saved saved, @Nullable RecentLabels recent) {
        this.gated = gated;
        this.missing = missing;
        this.recent = recent;
        late = lateLabels(saved == null ? LateLabels.Saved.NEW : saved);
    }

    GatedLearner gated() {
        return gated;
    }

    void learn(Example example) {
        if (example.outcome() == Outcome.CORRECTED) {
            if (missing >= 0 && example.label() != missing && example.weight() > 0) {
                late.add(example);
            }
            return;
        }
        GatedLearner.Guesses guesses =
                gated.learn(requireNonNull(example.features()), example.label(), example.weight());
        if (recent != null) {
            recent.add(guesses, example.label());
        }
        long burst = gated.takeUndone();
        undone += burst;
        if (burst > 0) {
            late = lateLabels(LateLabels.Saved.NEW);
        } else if (missing >= 0) {
            late.see(example, 1 - guesses.learner()[missing], example.label() == missing);
        }
    }

    /** The live model's probability that an example has another class than the missing one. */
    double chance(Example example) {
        Vector features = example.features();
        return features == null || missing < 0 ? 0 : 1 - gated.liveProbabilities(features)[missing];
    }

    /** How many labels have been undone with a burst since the last call. */
    long takeUndone() {
        long count = undone;
        undone = 0;
        return count;
    }

    long waitingLateLabels() {
        return late.count();
    }

    LateLabels.Saved saveLateLabels() {
        return late.save();
    }

    private LateLabels lateLabels(LateLabels.Saved saved) {
        return new LateLabels(saved, features -> 1 - gated.probabilities(features)[missing], this::correct);
    }

    private void correct(Example label) {
        GatedLearner.Guesses guesses =
                gated.correct(requireNonNull(label.features()), missing, label.label(), label.weight());
        if (recent != null) {
            recent.correct(guesses, missing, label.label());
        }
    }
}
