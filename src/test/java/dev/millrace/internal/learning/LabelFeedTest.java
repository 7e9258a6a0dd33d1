package dev.millrace.internal.learning;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import dev.millrace.data.Vectors;
import dev.millrace.internal.storage.saved.ModelData;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.LongToDoubleFunction;
import java.util.function.LongUnaryOperator;
import org.apache.flink.ml.linalg.Vector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LabelFeedTest {
    private static final long WAIT = 100_000;

    /** What has been believed. */
    private final List<Example> passed = new ArrayList<>();

    private final List<String> warnings = new ArrayList<>();
    private final Random random = new Random(1);
    private long skipped;
    private LabelFeed<Example> feed = feedOf(LabelFeed.Saved.NEW, List.of());

    private LabelFeed<Example> feedOf(LabelFeed.Saved saved, List<Example> held) {
        return new LabelFeed<>(
                "the test", 3000, saved, held, new LabelFeed.Receiver<>(passed::add, () -> skipped++, warnings::add));
    }

    private static Example example(Outcome outcome, long time, long eventTime) {
        return new Example(outcome, time, eventTime, 0, null, 0, 1);
    }

    /** An event in each millisecond. The function gives the time at which a label that is sent arrives; a negative one loses it. */
    private void play(int events, LongToDoubleFunction rate, long longestDelay, LongUnaryOperator delivery)
            throws IOException {
        List<Example> all = new ArrayList<>();
        for (long time = 0; time < events; time++) {
            long came = random.nextDouble() < rate.applyAsDouble(time)
                    ? delivery.applyAsLong(time + random.nextLong(longestDelay))
                    : -1;
            boolean inTime = came >= 0 && came <= time + WAIT;
            all.add(example(inTime ? Outcome.LABELLED : Outcome.UNLABELLED, time + WAIT, time));
            if (came >= 0) {
                all.add(example(inTime ? Outcome.ANNOUNCED : Outcome.CORRECTED, came, time));
            }
        }
        all.sort(Comparator.comparingLong(Example::time));
        for (List<Example> part : Lists.partition(all, 33_333)) {
            part.forEach(each -> feed.add(each, () -> rate.applyAsDouble(0)));
            feed = feedOf(
                    (LabelFeed.Saved) ModelData.read(ModelData.write(feed.save()), LabelFeed.Saved.class), feed.held());
        }
        feed.flush();
    }

    private long count(Outcome outcome, long from, long to) {
        return passed.stream()
                .filter(each -> each.outcome() == outcome && each.eventTime() >= from && each.eventTime() < to)
                .count();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.002, 0.05, 0.5, 1})
    void aSoundFeedLosesNothingAndKeepsTheOrder(double rate) throws IOException {
        play(600_000, time -> rate, WAIT, time -> time);

        assertThat(warnings).isEmpty();
        assertThat(passed).hasSize(600_000).isSortedAccordingTo(Comparator.comparingLong(Example::eventTime));
    }

    @Test
    void neitherBatchesNorARateThatHalvesAndDoublesPassForAStop() throws IOException {
        play(900_000, time -> 0.03 + 0.01 * Math.sin(time / 60_000.0), 1000, time -> (time / 50_000 + 1) * 50_000);

        assertThat(warnings).isEmpty();
        assertThat(skipped).isZero();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.002, 0.05, 0.9})
    void noEventOfAnOutageIsBelievedAndThoseAfterItAre(double rate) throws IOException {
        play(900_000, time -> rate, 100, time -> time >= 300_000 && time < 600_000 ? -1 : time);

        assertThat(count(Outcome.UNLABELLED, 300_000, 600_000)).isZero();
        assertThat(count(Outcome.UNLABELLED, 0, 295_000) + count(Outcome.LABELLED, 0, 295_000))
                .isEqualTo(295_000);
        assertThat(count(Outcome.UNLABELLED, 610_000, 900_000) + count(Outcome.LABELLED, 610_000, 900_000))
                .isEqualTo(290_000);
        assertThat(passed.size() + skipped).isEqualTo(900_000);
        assertThat(warnings)
                .satisfiesExactly(
                        stop -> assertThat(stop).startsWith("the labels from the test have stopped"),
                        back -> assertThat(back).contains("have come back"));
    }

    /** More events wait than the feed can hold, and they lose ever more of their labels. */
    @Test
    void labelsThatFadeAwayAreNoticedBeforeMuchIsLost() throws IOException {
        Vector wide = Vectors.dense(new double[100]);
        List<Example> all = new ArrayList<>();
        for (long time = 0; time < 400_000; time++) {
            long came = time + random.nextLong(WAIT);
            boolean labelled = random.nextDouble() < 0.2 && came < 300_000;
            all.add(new Example(labelled ? Outcome.LABELLED : Outcome.UNLABELLED, time + WAIT, time, 0, wide, 0, 1));
            if (labelled) {
                all.add(Example.announcing(came, time));
            }
        }
        all.stream().sorted(Comparator.comparingLong(Example::time)).forEach(each -> feed.add(each, () -> 0.2));

        assertThat(feed.isStopped()).isTrue();
        assertThat(passed.get(passed.size() - 1).eventTime()).isBetween(190_000L, 210_000L);
    }

    @Test
    void labelsThatWereOnlyHeldUpDoNotCorrectEventsThatWereSkipped() throws IOException {
        play(900_000, time -> 0.01, 100, time -> time >= 300_000 && time < 600_000 ? 600_000 : time);

        assertThat(count(Outcome.CORRECTED, 0, 900_000)).isZero();
        assertThat(feed.isStopped()).isFalse();
    }

    @Test
    void aTrickleIsAStopUntilItHasLastedForThePatience() throws IOException {
        play(900_000, time -> time < 100_000 ? 0.2 : 0.01, 100, time -> time);

        assertThat(count(Outcome.UNLABELLED, 100_100, 380_000)).isLessThan(1000);
        assertThat(count(Outcome.UNLABELLED, 500_000, 900_000)).isGreaterThan(390_000);
        assertThat(warnings.get(warnings.size() - 1))
                .contains("lower share than expected for 3,000 labels, which is now believed");
    }

    @Test
    void aFeedThatNeverWorkedIsJudgedByTheModel() throws IOException {
        play(20_000, time -> 0.003, 100, time -> -1);

        assertThat(passed).isEmpty();
        assertThat(feed.status()).contains("have stopped");
    }

    @Test
    void aNewJobSaysThatATrickleIsLessThanTheModelExpects() throws IOException {
        play(50_000, time -> time == 0 ? 0.1 : 0.005, 100, time -> time);

        assertThat(warnings)
                .satisfiesExactly(
                        stop -> assertThat(stop).contains("have stopped"),
                        low -> assertThat(low).contains("lower share than expected for 20 labels"));
    }

    @Test
    void labelsThatAllComeAfterTheWaitEndAStopAndCanStopInTurn() throws IOException {
        play(1_200_000, time -> 0.02, 100, time -> {
            if (time < 100_000) {
                return time;
            }
            return time < 900_000 ? time + 3 * WAIT / 2 : -1;
        });

        assertThat(count(Outcome.UNLABELLED, 300_000, 800_000)).isEqualTo(500_000);
        assertThat(count(Outcome.CORRECTED, 300_000, 800_000)).isBetween(9500L, 10_500L);
        assertThat(count(Outcome.UNLABELLED, 960_000, 1_200_000)).isZero();
        assertThat(warnings).hasSize(3).anyMatch(text -> text.contains("give a longer --label-wait"));
    }

    @Test
    void labelsOfTheMissingClassDoNotHideAStopOfTheOthers() {
        for (int i = 0; i < 20_000; i++) {
            Outcome other = i < 10_000 && i % 10 == 1 ? Outcome.LABELLED : Outcome.UNLABELLED;
            feed.add(example(i % 3 == 0 ? Outcome.CONFIRMED : other, i, i), () -> 0.1);
        }

        assertThat(feed.isStopped()).isTrue();
        assertThat(passed).hasSizeBetween(9900, 10_100);
    }

    @Test
    void aPersonCanEndAStop() throws IOException {
        play(200_000, time -> time < 100_000 ? 0.2 : 0.005, 100, time -> time);
        assertThat(feed.isStopped()).isTrue();

        feed.startAnew(false);
        assertThat(feed.isStopped()).isTrue();
        feed.startAnew(true);
        for (int i = 0; i < 10_000; i++) {
            feed.add(
                    example(i % 200 == 199 ? Outcome.LABELLED : Outcome.UNLABELLED, 400_000 + i, 400_000 + i),
                    () -> 0.2);
        }
        feed.flush();
        assertThat(count(Outcome.UNLABELLED, 400_000, 500_000)).isEqualTo(9950);
    }
}
