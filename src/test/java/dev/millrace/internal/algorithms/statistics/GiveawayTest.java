package dev.millrace.internal.algorithms.statistics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class GiveawayTest {
    private static final int ROWS = 2000;

    private final Random random = new Random(1);

    /** The labels must ascend. Each row of class 0 stands for {@code common} rows. */
    private static Giveaway.@Nullable Rule ruleOf(
            IntToDoubleFunction label, IntToDoubleFunction value, double common, boolean classes) {
        double[] labels = IntStream.range(0, ROWS).mapToDouble(label).toArray();
        return new Giveaway(
                        Ranks.of(labels),
                        Arrays.stream(labels)
                                .map(each -> each == 0 ? common : 1)
                                .toArray(),
                        classes)
                .ruleOf(Ranks.of(IntStream.range(0, ROWS).mapToDouble(value).toArray()), true);
    }

    private static Giveaway.@Nullable Rule ofRareClass(IntToDoubleFunction value) {
        return ruleOf(row -> row < 1800 ? 0 : 1, value, 55, true);
    }

    @Test
    void aRareClassIsGivenAwayByPresenceValueOrRangeDespiteAFewFaultyRows() {
        assertThat(ofRareClass(row -> row < 1802 ? Double.NaN : row)).isEqualTo(Giveaway.Rule.PRESENCE);
        assertThat(ofRareClass(row -> row < 1800 ? 0 : random.nextGaussian())).isEqualTo(Giveaway.Rule.VALUE);
        assertThat(ofRareClass(row -> random.nextDouble() - (row < 1800 ? 0 : 1)))
                .isEqualTo(Giveaway.Rule.RANGE);
    }

    @Test
    void beingRightOnNearlyAllRowsIsNoGiveawayWhereAClassIsRare() {
        assertThat(ofRareClass(row -> 7)).isNull();
        assertThat(ofRareClass(row -> row < 1790 ? 0 : 1)).isNull();
        assertThat(ofRareClass(row -> row < 1850 ? 0 : 1)).isNull();
    }

    @Test
    void aCodeOfManyClassesIsAGiveawayAndAnIdIsNot() {
        assertThat(ruleOf(row -> row - row % 20, row -> (row - row % 20) * 37 % 101, 1, true))
                .isEqualTo(Giveaway.Rule.VALUE);
        assertThat(ruleOf(row -> row < 1000 ? 0 : 1, row -> random.nextDouble(), 1, true))
                .isNull();
        assertThat(ruleOf(row -> row < 1000 ? 0 : 1, row -> (row - row % 4) * 7919 % 2003, 1, true))
                .isNull();
    }

    @Test
    void aNumberIsGivenAwayByAnyMonotoneFunctionOfItButNotByACloseFit() {
        assertThat(ruleOf(row -> row, row -> Math.exp(-row / 100.0), 1, false)).isEqualTo(Giveaway.Rule.ORDER);
        assertThat(ruleOf(row -> row, row -> row % 9 == 0 ? Double.NaN : Math.rint(Math.sqrt(row)), 1, false))
                .isEqualTo(Giveaway.Rule.ORDER);
        assertThat(ruleOf(row -> row, row -> row + 5 * random.nextGaussian(), 1, false))
                .isNull();
        assertThat(ruleOf(row -> row, row -> row < 1000 ? 0 : 1, 1, false)).isNull();
        assertThat(ruleOf(row -> Math.max(0, row - 1990), row -> random.nextDouble(), 1, false))
                .isNull();
    }
}
