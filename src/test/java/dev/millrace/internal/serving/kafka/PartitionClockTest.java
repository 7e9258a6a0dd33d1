package dev.millrace.internal.serving.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PartitionClockTest {
    private static final long HOUR = 3_600_000;
    private static final long NOW = 1_800_000_000_000L;
    private static final long START = NOW - 100 * HOUR;

    private final List<InputMessage> sent = new ArrayList<>();
    private PartitionClock clock = new PartitionClock(0);

    /** The time of the clock before it last sent something. No message may get an earlier one. */
    private long promised;

    private final Consumer<Row> out = row -> {
        sent.add(new InputMessage(row));
        assertThat(new InputMessage(row).time()).isGreaterThanOrEqualTo(promised);
        promised = clock.time();
    };

    private void add(long... stamps) {
        for (int i = 0; i < stamps.length; i++) {
            Object[] values = {null, null, 0, (long) i, List.of(), stamps[i], null};
            clock.add(new InputMessage(Row.wrap(InputMessage.SCHEMA, values)), NOW, out);
        }
    }

    private long[] timesOf(long... stamps) {
        sent.clear();
        clock = new PartitionClock(0);
        promised = 0;
        add(stamps);
        clock.reachEnd(NOW, out);
        return sent.stream().mapToLong(InputMessage::time).toArray();
    }

    private static long[] regular(int count) {
        return LongStream.range(0, count).map(i -> START + i * 10_000).toArray();
    }

    @Test
    void oddTimestampsChangeNoOtherMessagesTimeWhereverTheyAre() {
        long[] shifts = {24_000 * HOUR, 50 * HOUR, HOUR, 45_000, -45_000, -HOUR, -24_000 * HOUR, -2 * START};
        for (int count : new int[] {2, 3, 5, 20, 400}) {
            for (int run = 1; run <= Math.min(3, count - 1); run++) {
                for (int first = 0; first + run <= count; first += first < 12 || first > count - 16 ? 1 : 13) {
                    for (long shift : shifts) {
                        long[] stamps = regular(count);
                        for (int i = first; i < first + run; i++) {
                            stamps[i] += shift;
                        }
                        long[] times = timesOf(stamps);
                        assertThat(Arrays.stream(times).max().orElseThrow()).isLessThanOrEqualTo(NOW);
                        System.arraycopy(stamps, first, times, first, run);
                        assertThat(Arrays.equals(times, stamps))
                                .as("%d of %d from %d on, shifted by %d", run, count, first, shift)
                                .isTrue();
                    }
                }
            }
        }
    }

    @Test
    void anOddMessageGetsItsNeighboursTimeAndKeepsItsTimestamp() {
        long[] stamps = regular(600);
        long[] expected = stamps.clone();
        stamps[0] += 50 * HOUR;
        expected[0] = expected[1];
        stamps[100] = 1;
        expected[100] = expected[99];
        stamps[599] = Long.MAX_VALUE;
        expected[599] = expected[598];
        assertThat(timesOf(stamps)).isEqualTo(expected);
        assertThat(sent.stream().mapToLong(InputMessage::stamp).toArray()).isEqualTo(stamps);
    }

    @Test
    void aProducerWhoseClockIsBehindGetsItsNeighboursTimesAndHarmsNone() {
        for (int count : new int[] {100, 3000}) {
            for (double share : new double[] {0.02, 0.1, 0.2, 0.35, 0.5}) {
                Random random = new Random(count);
                long[] right =
                        LongStream.range(0, count).map(i -> START + i * 40).toArray();
                long[] stamps = Arrays.stream(right)
                        .map(stamp -> stamp > START && random.nextDouble() < share ? stamp - HOUR / 4 : stamp)
                        .toArray();

                long[] times = timesOf(stamps);

                for (int i = 0; i < count; i++) {
                    if (stamps[i] == right[i] || share < 0.4) {
                        assertThat(times[i])
                                .as("%d of %d, with %s behind", i, count, share)
                                .isBetween(stamps[i] == right[i] ? right[i] : right[i] - 1000, right[i]);
                    }
                }
            }
        }
    }

    @Test
    void aRunOfOddTimestampsAtEitherEndHarmsNoOtherMessage() {
        int[][] runs = {{1, 5, 300}, {3, 10, 300}, {8, 30, 300}, {300, 10, 5}, {0, 20, 7}};
        for (int[] run : runs) {
            for (long shift : new long[] {24_000 * HOUR, 50 * HOUR, -HOUR}) {
                long[] stamps = regular(run[0] + run[1] + run[2]);
                Arrays.setAll(stamps, i -> stamps[i] + (i >= run[0] && i < run[0] + run[1] ? shift : 0));

                long[] times = timesOf(stamps);

                System.arraycopy(stamps, run[0], times, run[0], run[1]);
                assertThat(times)
                        .as("%s, shifted by %d", Arrays.toString(run), shift)
                        .isEqualTo(stamps);
            }
        }
    }

    @Test
    void aLongRunOfTimestampsThatAreAheadLeavesTheClockAlone() {
        long[] stamps = regular(1000);
        Arrays.fill(stamps, 300, 500, NOW - HOUR);
        assertThat(timesOf(stamps)).isEqualTo(stamps);
    }

    @Test
    void realGapsMoveTheClockBeforeThePartitionEnds() {
        long[] stamps = regular(1000);
        Arrays.setAll(stamps, i -> stamps[i] + (i > 300 ? 20 * HOUR : 0) + (i > 301 ? 20 * HOUR : 0));
        add(stamps);
        int held = (int) clock.firstHeld().orElseThrow();
        assertThat(held).isEqualTo(sent.size()).isGreaterThan(700);
        assertThat(clock.time()).isEqualTo(stamps[held - 1]);
        assertThat(timesOf(stamps)).isEqualTo(stamps);
        assertThat(clock.firstHeld()).isEmpty();
    }

    @Test
    void theClockKeepsUpWithProducersThatAreOutOfStep() {
        Random random = new Random(1);
        long[] stamps = Arrays.stream(regular(5000))
                .map(stamp -> stamp - random.nextInt(300_000))
                .toArray();
        add(stamps);
        assertThat(clock.time()).isGreaterThan(stamps[sent.size()] - 600_000);
    }
}
