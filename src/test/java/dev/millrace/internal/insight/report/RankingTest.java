package dev.millrace.internal.insight.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The thresholds and the groups that follow from scores of many shapes. */
class RankingTest {
    private static final int ROWS = 50_000;

    /** Rows whose labels are drawn by their probability. */
    private record Rows(double[] scores, Ranking ranking, ScoreKind kind) {
        static Rows of(ScoreKind kind, ToDoubleFunction<Random> logOdds) {
            Random random = new Random(1);
            TwoClassTally tally = new TwoClassTally(4096);
            double[] scores = new double[ROWS];
            for (int i = 0; i < ROWS; i++) {
                double odds = logOdds.applyAsDouble(random);
                double probability = 1 / (1 + Math.exp(-odds));
                scores[i] = kind == ScoreKind.MARGIN ? 1000 * odds : probability;
                tally.add(random.nextDouble() < probability, kind.toUnit(scores[i]));
            }
            return new Rows(scores, new Ranking(tally), kind);
        }

        /** The rows of each threshold that tells some rows from the others. */
        List<Long> flagged() {
            return Thresholds.choose(ranking, kind).stream()
                    .map(least -> Arrays.stream(scores)
                            .filter(score -> score >= least.doubleValue())
                            .count())
                    .filter(rows -> rows > 0 && rows < ROWS)
                    .distinct()
                    .toList();
        }

        /** The column "rows" of the table of quantiles. */
        List<Integer> groups() {
            return Pattern.compile("%</td><td class=n>([\\d,]+)")
                    .matcher(new QuantileGroups(ranking).table(true).markup())
                    .results()
                    .map(found -> Integer.valueOf(found.group(1).replace(",", "")))
                    .toList();
        }
    }

    @ParameterizedTest
    @CsvSource({"-7, 1.3", "7, 1.3", "0, 2", "-6.2, 0.001", "0, 30"})
    void rareCommonBalancedNarrowAndCertainScoresAllGetManyThresholdsAndGroups(double mean, double spread) {
        for (ScoreKind kind : ScoreKind.values()) {
            Rows rows = Rows.of(kind, random -> mean + spread * random.nextGaussian());
            assertThat(rows.flagged()).hasSizeBetween(8, 16);
            assertThat(rows.groups()).hasSizeBetween(8, 15).allMatch(size -> size > 0);
            assertThat(rows.groups().stream().mapToInt(size -> size).sum()).isEqualTo(ROWS);
        }
    }

    @Test
    void groupsAreTenthsOrElseSmallestWhereTheRareClassIs() {
        assertThat(Rows.of(ScoreKind.PROBABILITY, Random::nextGaussian).groups())
                .hasSize(10)
                .allMatch(size -> Math.abs(size - ROWS / 10) < 100);
        assertThat(Rows.of(ScoreKind.PROBABILITY, random -> random.nextGaussian() - 7)
                        .groups()
                        .get(0))
                .isBetween(20, 60);
        assertThat(Iterables.getLast(Rows.of(ScoreKind.PROBABILITY, random -> random.nextGaussian() + 7)
                        .groups()))
                .isBetween(20, 60);
    }

    @Test
    void eachOfAFewScoresIsAGroupAndEachGapHasAThreshold() {
        double[] leaves = {Double.NEGATIVE_INFINITY, -7, -6.99, Math.log(0.25), 0, Double.POSITIVE_INFINITY};
        Rows rows = Rows.of(ScoreKind.PROBABILITY, random -> leaves[random.nextInt(leaves.length)]);
        assertThat(rows.groups()).hasSize(6);
        assertThat(rows.flagged()).hasSize(5);
        assertThat(Thresholds.choose(rows.ranking(), rows.kind())).allMatch(least -> least.scale() <= 5);
    }

    @Test
    void oneScoreHasNoThreshold() {
        Rows rows = Rows.of(ScoreKind.PROBABILITY, random -> -6);
        assertThat(rows.groups()).containsExactly(ROWS);
        assertThat(rows.flagged()).isEmpty();
    }
}
