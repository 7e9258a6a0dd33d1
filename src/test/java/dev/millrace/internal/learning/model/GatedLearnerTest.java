package dev.millrace.internal.learning.model;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.storage.saved.ModelData;
import dev.millrace.support.LabelledWords;
import java.io.IOException;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class GatedLearnerTest {
    private static final int PATIENCE = 3000;

    /** A trained model that goes on learning, and is offered to the gate after every 50 labels. */
    private static final class Run {
        final LabelledWords words;
        final List<LabelledWords.Example> heldOut;
        final GatedLearner learner;
        double worst = 1;
        int refused;

        Run(int classes, double signal, double alpha, int trained) {
            words = new LabelledWords(classes * 31L + trained, classes, signal);
            heldOut = words.take(500);
            Ftrl start = new Ftrl(FtrlState.empty(
                    new FtrlRates(alpha, 1, 0, 0, true), LabelledWords.WIDTH, classes == 2 ? 1 : classes));
            words.take(trained).forEach(each -> start.learn(each.features(), each.label(), 1));
            learner = new GatedLearner(GatedLearner.Saved.of(start.state()), PATIENCE);
        }

        double accuracy(IntUnaryOperator truth) {
            return heldOut.stream()
                            .filter(each -> Probabilities.argmax(learner.liveProbabilities(each.features()))
                                    == truth.applyAsInt(each.label()))
                            .count()
                    / 500.0;
        }

        Run feed(int count, IntUnaryOperator labels) {
            for (int i = 0; i < count / 50; i++) {
                words.take(50).forEach(each -> learner.learn(each.features(), labels.applyAsInt(each.label()), 1));
                if (learner.objection() == null) {
                    learner.promote();
                    worst = Math.min(worst, accuracy(label -> label));
                } else {
                    refused++;
                }
            }
            return this;
        }
    }

    static Stream<Arguments> streams() {
        return Lists.cartesianProduct(
                        List.<Object>of(2, 3, 6),
                        List.<Object>of(0.4, 0.7),
                        List.<Object>of(0.1, 0.4),
                        List.<Object>of(1000, 20_000))
                .stream()
                .map(each -> Arguments.of(each.toArray()));
    }

    @ParameterizedTest
    @MethodSource("streams")
    void aBurstOfFlippedLabelsNeverGoesLiveAndLearningGoesOnAfterIt(
            int classes, double signal, double alpha, int trained) {
        for (int burst : List.of(100, 500, 2500)) {
            Run run = new Run(classes, signal, alpha, trained);
            double before = run.accuracy(label -> label);
            run.feed(burst, label -> (label + 1) % classes).feed(1000, label -> label);
            run.refused = 0;
            run.feed(1000, label -> label);
            assertThat(run.worst).as("burst of " + burst).isGreaterThan(before - 0.06);
            assertThat(run.refused).as("burst of " + burst).isLessThan(10);
        }
    }

    @ParameterizedTest
    @MethodSource("streams")
    void aSteadyStreamIsRarelyHeld(int classes, double signal, double alpha, int trained) {
        assertThat(new Run(classes, signal, alpha, trained).feed(10_000, label -> label).refused)
                .isLessThan(30);
    }

    @Test
    void labelsOfOneClassAloneAreABurstToo() {
        Run run = new Run(2, 0.7, 0.1, 20_000);
        double before = run.accuracy(label -> label);
        assertThat(run.feed(2000, label -> 0).feed(500, label -> label).worst).isGreaterThan(before - 0.06);
    }

    @Test
    void aChangeThatOutlastsThePatienceIsBelieved() {
        Run run = new Run(2, 0.7, 0.4, 2000).feed(PATIENCE - 100, label -> 1 - label);
        assertThat(run.accuracy(label -> 1 - label)).isLessThan(0.2);
        assertThat(run.feed(500, label -> 1 - label).accuracy(label -> 1 - label))
                .isGreaterThan(0.9);
    }

    @Test
    void aLearnerThatHarmsAGoodModelIsHeldBack() {
        Run run = new Run(2, 0.4, 0.1, 20_000);
        FtrlState good = run.learner.state();
        GatedLearner wild = new GatedLearner(
                GatedLearner.Saved.of(FtrlState.of(good.coefficients(), new FtrlRates(5, 1, 0, 0, true))), 0);
        run.words.take(300).forEach(each -> wild.learn(each.features(), each.label(), 1));
        assertThat(wild.objection()).contains("log loss");
    }

    @Test
    void savingAndRestoringAtAnyMomentChangesNothing() throws IOException {
        Run steady = new Run(3, 0.7, 0.4, 1000);
        GatedLearner restored = new GatedLearner(steady.learner.save(), PATIENCE);
        for (int i = 0; i < 2000; i++) {
            LabelledWords.Example next = steady.words.next();
            for (GatedLearner each : List.of(steady.learner, restored)) {
                each.learn(next.features(), i > 500 && i < 1000 ? (next.label() + 1) % 3 : next.label(), 1);
                if (i % 50 == 0 && each.objection() == null) {
                    each.promote();
                }
            }
            if (i % 37 == 0) {
                restored = new GatedLearner(
                        (GatedLearner.Saved) ModelData.read(ModelData.write(restored.save()), GatedLearner.Saved.class),
                        PATIENCE);
            }
        }
        assertThat(ModelData.write(restored.save())).isEqualTo(ModelData.write(steady.learner.save()));
    }
}
