package dev.millrace.internal.serving.labels;

import static dev.millrace.internal.serving.labels.ArrivalKind.COPY;
import static dev.millrace.internal.serving.labels.ArrivalKind.EVENT;
import static dev.millrace.internal.serving.labels.ArrivalKind.LABEL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.serving.labels.JoinHarness.Message;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The join's limits, and the cases that its model leaves out. */
class JoinOperatorTest {
    private static final long MINUTE = 60_000;
    private static final long DAY = 24 * 60 * MINUTE;
    private static final JoinRules LEARN = new JoinRules(10 * MINUTE, DAY, null, false, Long.MAX_VALUE);
    private static final JoinRules MONITOR = new JoinRules(10 * MINUTE, DAY, null, true, Long.MAX_VALUE);

    private static Message message(int id, ArrivalKind kind, long time) {
        return new Message(id, "k", kind, time, -1);
    }

    @Test
    void aKeyThatEveryMessageHasLosesNoPairWhenItsEventsAreReadFirst() throws Exception {
        try (JoinHarness join = new JoinHarness(LEARN)) {
            List<String> expected = new ArrayList<>();
            for (int i = 1; i <= 2000; i++) {
                join.add(message(i, EVENT, 10 * i));
                expected.add(i + " gets L" + i + " at " + (10 * i + 5));
            }
            join.restart();
            for (int i = 1; i <= 2000; i++) {
                join.add(message(i, LABEL, 10 * i + 5));
                if (i % 300 == 0) {
                    join.advance(10 * i);
                }
            }
            join.advance(DAY);
            assertThat(join.results()).isEqualTo(expected.stream().sorted().toList());
            assertThat(join.holdsNothing()).isTrue();
        }
    }

    @Test
    void beyondAHundredEventsOfAKeyTheOldestStopsWaiting() throws Exception {
        try (JoinHarness join = new JoinHarness(LEARN)) {
            join.add(message(0, LABEL, 500));
            for (int i = 1; i <= 102; i++) {
                join.add(message(i, EVENT, i));
            }
            join.advance(DAY);
            assertThat(join.results()).containsExactly("3 gets L0 at 500");
        }
    }

    @Test
    void messagesFromBeforeARestartsTimeArePairedInTheOrderOfTheirOwn() throws Exception {
        try (JoinHarness join = new JoinHarness(LEARN)) {
            join.advance(DAY - 1);
            join.restart();
            join.add(message(1, LABEL, 40), message(2, LABEL, 20), message(3, EVENT, 10), message(4, EVENT, 30));
            join.advance(DAY);
            assertThat(join.results()).containsExactly("3 gets L2 at " + DAY, "4 gets L1 at " + DAY);
        }
    }

    @Test
    void aLabelThatIsWrittenNowWithItsOldTimestampJudgesItsPrediction() throws Exception {
        try (JoinHarness join = new JoinHarness(MONITOR)) {
            join.add(new Message(1, "k", EVENT, DAY, MINUTE));
            join.advance(DAY + MINUTE);
            join.add(message(2, LABEL, 2 * MINUTE));
            join.advance(DAY + 2 * MINUTE);
            assertThat(join.results()).containsExactly("1 gets L2");
        }
    }

    @Test
    void aLabelWaitsThroughAnOutageAndEndsOnceScoringHasPassedIt() throws Exception {
        try (JoinHarness join = new JoinHarness(MONITOR)) {
            join.add(message(1, LABEL, MINUTE));
            for (int period = 0; period < 3; period++) {
                assertThat(join.results()).isEmpty();
                long now = 30 * DAY + period * ScoringProgress.PERIOD;
                join.add(new Message(2, "other", EVENT, now, now));
                join.advance(now);
                join.restart();
            }
            assertThat(join.results()).containsExactly("1 is unmatched");
        }
    }

    @Test
    void aKeyMayHaveManyLabelsDuringAnOutage() throws Exception {
        try (JoinHarness join = new JoinHarness(MONITOR)) {
            List<String> expected = new ArrayList<>();
            for (int i = 1; i <= 1200; i++) {
                join.add(message(i, LABEL, i * MINUTE + 5));
                expected.add(i + " gets L" + i);
            }
            join.advance(DAY);
            for (int i = 1; i <= 1200; i++) {
                join.add(new Message(i, "k", EVENT, DAY + 1, i * MINUTE));
            }
            join.advance(DAY + 1);
            assertThat(join.results()).isEqualTo(expected.stream().sorted().toList());
        }
    }

    @Test
    void aProducerWhoseClockIsAlwaysBehindKeepsALabelForAWeek() throws Exception {
        try (JoinHarness join = new JoinHarness(MONITOR)) {
            join.add(message(1, LABEL, MINUTE));
            for (long now = MINUTE; now < 8 * DAY; now += ScoringProgress.PERIOD) {
                join.add(new Message(2, "other", EVENT, now, 1));
                join.advance(now);
                if (now < 7 * DAY) {
                    assertThat(join.results()).isEmpty();
                }
            }
            assertThat(join.results()).containsExactly("1 is unmatched");
        }
    }

    @Test
    void predictionsThatNameNoEventTimeGoByTheirOwnAndAShadowsNeedsNoServedOne() throws Exception {
        try (JoinHarness join = new JoinHarness(MONITOR)) {
            join.add(message(1, EVENT, 10), message(2, LABEL, 20), message(3, COPY, 30));
            join.add(new Message(4, "refused", COPY, 10, 5), new Message(5, "refused", LABEL, 20, -1));
            join.advance(DAY);
            assertThat(join.results()).containsExactly("1 gets L2", "3 gets L2", "4 gets L5");
        }
    }

    @Test
    void aDrainGivesTheMissingLabelAtOnceToAPredictionOfAnOldEvent() throws Exception {
        try (JoinHarness join = new JoinHarness(new JoinRules(10 * MINUTE, DAY, "none", true, 2 * DAY))) {
            join.add(new Message(1, "old", EVENT, DAY, MINUTE), new Message(2, "new", EVENT, DAY, DAY - MINUTE));
            join.advance(DAY + 1);
            assertThat(join.results()).containsExactly("1 gets none");
        }
    }

    @Test
    void withAMissingLabelEventsLeaveInTheirOrderAlsoWhenTheWatermarkLeaps() throws Exception {
        try (JoinHarness join = new JoinHarness(new JoinRules(100, DAY, "none", false, Long.MAX_VALUE))) {
            join.add(
                    new Message(1, "a", EVENT, 10, -1),
                    new Message(2, "b", EVENT, 20, -1),
                    new Message(3, "c", EVENT, 30, -1));
            join.add(new Message(4, "b", LABEL, 21, -1), new Message(5, "a", LABEL, 125, -1));
            join.advance(2 * DAY);
            assertThat(join.inOrder())
                    .containsExactly(
                            "1 gets none at 110", "2 gets L4 at 120", "1 later gets L5 at 125", "3 gets none at 130");
            assertThat(join.holdsNothing()).isTrue();
        }
    }

    @ParameterizedTest
    @CsvSource({"1, -5, false", "1, 5, false", "300, -5, false", "300, 5, false", "300, 5, true", "1, -5, true"})
    void aLateLabelJudgesAPredictionAndItsShadowWheneverTheyWereScored(long scored, long shadowLater, boolean drain)
            throws Exception {
        try (JoinHarness join =
                new JoinHarness(new JoinRules(10 * MINUTE, DAY, "none", true, drain ? 400 * MINUTE : Long.MAX_VALUE))) {
            join.add(
                    new Message(1, "k", EVENT, scored * MINUTE, 7),
                    new Message(2, "k", COPY, scored * MINUTE + shadowLater, 7),
                    message(3, LABEL, 60 * MINUTE));
            join.advance(30 * MINUTE);
            join.restart();
            // Scoring goes on, and so passes the label.
            for (int period = 0; period < 4 && !drain; period++) {
                long now = 400 * MINUTE + period * ScoringProgress.PERIOD;
                join.add(new Message(9, "other" + period, EVENT, now, now));
                join.advance(now);
            }
            join.advance(3 * DAY);
            Map<String, String> last = new HashMap<>();
            join.inOrder().forEach(result -> last.put(result.substring(0, 1), result.replaceFirst(".* ", "")));
            assertThat(last).containsEntry("1", "L3").containsEntry("2", "L3");
            assertThat(join.results())
                    .filteredOn(result -> result.matches("[12] gets.*"))
                    .hasSize(2);
            assertThat(join.holdsNothing()).isTrue();
        }
    }

    @Test
    void whenTheHeapHasNoRoomTheOldestEventsGoAlsoAfterARestart() throws Exception {
        try (JoinHarness join = new JoinHarness(new JoinRules(10, DAY, "none", false, Long.MAX_VALUE), null, 1300L)) {
            for (int i = 1; i <= 6; i++) {
                join.add(new Message(i, "k" + i, EVENT, 100 * i, -1));
                join.advance(100 * i + 50);
                join.restart();
            }
            join.add(new Message(13, "k3", LABEL, 1000, -1), new Message(14, "k4", LABEL, 1000, -1));
            join.advance(2 * DAY);
            assertThat(join.results())
                    .filteredOn(result -> !result.contains("none"))
                    .containsExactly("13 is unmatched", "4 later gets L14 at 1000");
            assertThat(join.holdsNothing()).isTrue();
        }
    }

    /** The snapshot has its watermark at 200. Prediction 1 and its copy 2 are kept for a late label, and prediction 3 has got label 4. */
    @Test
    void aSnapshotOfFormat3GoesOnWhereItStopped() throws Exception {
        JoinRules rules = new JoinRules(100, DAY, "none", true, Long.MAX_VALUE);
        try (JoinHarness join = new JoinHarness(
                rules, OperatorSnapshotUtil.readStateHandle("src/test/resources/formats/3/join.snapshot"))) {
            join.add(new Message(5, "a", LABEL, 300, -1));
            join.advance(2 * DAY);
            assertThat(join.results()).containsExactly("1 later gets L5", "2 later gets L5", "3 gets L4");
        }
    }

    /**
     * The snapshot has its watermark at one day. It holds label 1 of the key "waits", the label 3 that a prediction of "settled"
     * has got, 600 predictions of "busy" that the watermark has not passed, and the progress of scoring.
     */
    @Test
    void aSnapshotOfFormat2GoesOnWhereItStopped() throws Exception {
        String fixture = "src/test/resources/formats/2/join.snapshot";
        try (JoinHarness join = new JoinHarness(MONITOR, OperatorSnapshotUtil.readStateHandle(fixture))) {
            join.add(new Message(4, "waits", EVENT, DAY + 1, MINUTE), new Message(5, "settled", COPY, DAY + 1, DAY));
            join.add(new Message(6, "busy", LABEL, DAY + 601, -1));
            join.advance(DAY + 601);
            assertThat(join.results()).containsExactly("1501 gets L6", "4 gets L1", "5 gets L3");
        }
    }
}
