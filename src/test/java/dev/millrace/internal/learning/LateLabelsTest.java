package dev.millrace.internal.learning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.collect.Lists;
import dev.millrace.data.Vectors;
import dev.millrace.internal.learning.model.Ftrl;
import dev.millrace.internal.learning.model.FtrlRates;
import dev.millrace.internal.learning.model.FtrlState;
import dev.millrace.internal.learning.model.GatedLearner;
import dev.millrace.internal.storage.saved.ModelData;
import dev.millrace.support.Conversions;
import dev.millrace.support.Conversions.Click;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.function.Predicate;
import org.apache.flink.ml.linalg.Vector;
import org.junit.jupiter.api.Test;

/** The learner's probabilities must stay right however the late labels are spread among the events. */
class LateLabelsTest {
    private static final long HOUR = Conversions.HOUR;
    private static final long DAY = 24 * HOUR;
    private static final List<Click> SAMPLE = new Conversions(9, 0.05, 0).take(4000, 0, 1);

    private final Conversions clicks = new Conversions(1, 0.05, 0.4);
    private ExampleLearner learner;

    /** It starts from a model that has had all labels. */
    LateLabelsTest() {
        Ftrl start = new Ftrl(FtrlState.empty(new FtrlRates(0.1, 1, 0, 0, true), Conversions.WIDTH, 1));
        clicks.take(50_000, 0, 1).forEach(each -> start.learn(each.features(), each.converts() ? 1 : 0, 1));
        learner = new ExampleLearner(new GatedLearner(GatedLearner.Saved.of(start.state()), 3000), 0, null, null);
    }

    /** As the join gives them, with a wait of an hour. The function says when a late label is delivered. */
    private static List<Example> joined(List<Click> all, LongUnaryOperator delivery) {
        List<Example> examples = new ArrayList<>();
        for (Click each : all) {
            boolean inTime = each.converts() && each.delay() <= HOUR;
            examples.add(new Example(
                    inTime ? Outcome.LABELLED : Outcome.UNLABELLED,
                    each.time() + HOUR,
                    each.time(),
                    0,
                    each.features(),
                    inTime ? 1 : 0,
                    1));
            if (each.converts() && !inTime) {
                examples.add(new Example(
                        Outcome.CORRECTED,
                        delivery.applyAsLong(each.time() + each.delay()),
                        each.time(),
                        0,
                        each.features(),
                        1,
                        1));
            }
        }
        examples.sort(Comparator.comparingLong(Example::time));
        return examples;
    }

    /** The learner's mean probability over the true one. */
    private double level(Predicate<Click> among) {
        return SAMPLE.stream()
                        .filter(among)
                        .mapToDouble(each -> learner.gated().probabilities(each.features())[1])
                        .sum()
                / SAMPLE.stream().filter(among).mapToDouble(Click::chance).sum();
    }

    /** At each of the hours after a time, for as long as events come. */
    private DoubleSummaryStatistics levelsAfter(long start, List<Example> examples) {
        DoubleSummaryStatistics levels = new DoubleSummaryStatistics();
        long next = start;
        for (Example each : examples) {
            learner.learn(each);
            if (each.time() >= next && each.outcome() != Outcome.CORRECTED) {
                next += HOUR;
                levels.accept(level(click -> true));
            }
        }

        return levels;
    }

    @Test
    void aSteadyStreamIsCalibratedAlsoWhereMostLabelsAreLate() {
        assertThat(levelsAfter(DAY, joined(clicks.take(400_000, 0, 1000), time -> time))
                        .getAverage())
                .isCloseTo(1, within(0.03));
        assertThat(level(click -> click.site() % 2 == 1)).isCloseTo(1, within(0.12));
        assertThat(level(click -> click.site() % 2 == 0)).isCloseTo(1, within(0.12));
        assertThat(learner.gated().isAlarmed()).isFalse();
    }

    @Test
    void aDaysLateLabelsDoNotOutweighTheFewEventsOfTheNight() {
        List<Click> all = new ArrayList<>();
        for (long time = 0; time < 5 * DAY; time += time % DAY < DAY / 2 ? 400 : 8000) {
            all.add(clicks.next(time));
        }
        DoubleSummaryStatistics levels = levelsAfter(DAY, joined(all, time -> time));
        assertThat(levels.getMin()).isGreaterThan(0.8);
        assertThat(levels.getMax()).isLessThan(1.2);
    }

    @Test
    void labelsThatComeOnceADayAreSpreadOverTheNext() {
        DoubleSummaryStatistics levels =
                levelsAfter(3 * DAY, joined(clicks.take(700_000, 0, 1000), time -> (time / DAY + 1) * DAY));
        assertThat(levels.getAverage()).isCloseTo(1, within(0.05));
        assertThat(levels.getMax()).isLessThan(1.25);
    }

    @Test
    void labelsThatComeAfterTheLastEventLiftTheModelToTheTrueRateAndNoFurther() {
        var unused = levelsAfter(0, joined(clicks.take(100_000, 0, 1000), time -> 3 * DAY + time / 1000));
        assertThat(level(click -> true)).isCloseTo(1, within(0.05));
        assertThat(learner.gated().isAlarmed()).isFalse();
    }

    @Test
    void aRestoredLearnerEndsWithTheSameModel() throws IOException {
        List<Example> examples = joined(clicks.take(30_000, 0, 1000), time -> (time / HOUR + 1) * HOUR);
        GatedLearner.Saved start = learner.gated().save();
        examples.forEach(learner::learn);
        FtrlState unbroken = learner.gated().state();

        learner = new ExampleLearner(new GatedLearner(start, 3000), 0, null, null);
        for (List<Example> part : Lists.partition(examples, 1777)) {
            part.forEach(learner::learn);
            var late = (LateLabels.Saved)
                    ModelData.read(ModelData.write(learner.saveLateLabels()), LateLabels.Saved.class);
            learner = new ExampleLearner(new GatedLearner(learner.gated().save(), 3000), 0, late, null);
        }
        assertThat(learner.gated().state().z()).isEqualTo(unbroken.z());
    }

    @Test
    void moreLabelsThanFitAreThinnedAndStillAllCount() {
        joined(clicks.take(5000, 0, 1000), time -> time).stream()
                .filter(each -> each.outcome() != Outcome.CORRECTED)
                .forEach(learner::learn);
        int[] learned = {0};
        LateLabels late = new LateLabels(learner.saveLateLabels(), features -> 1e9, label -> learned[0]++);
        Vector wide = Vectors.dense(new double[100_000]);
        for (int i = 0; i < 100; i++) {
            late.add(new Example(Outcome.CORRECTED, DAY, 0, 0, wide, 1, 1));
        }
        assertThat(late.save().waiting()).hasSizeLessThan(15);
        assertThat(late.count() + learned[0]).isEqualTo(100);
    }
}
