package dev.millrace.internal.insight.report;

import com.google.common.collect.Streams;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * Chooses the thresholds that a report lists. They are short decimals, and the rows from each one up are counted in a pass of their
 * own. So the figures are those that the threshold gives as it is printed.
 */
final class Thresholds {
    private static final double[] FOUND = {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99};
    private static final double[] TAKEN = {0.01, 0.1, 0.5};
    /** For the sake of a shorter decimal, a threshold may take this share of rows more. */
    private static final double SLACK = 0.05;

    private static final int MOST_DECIMALS = 20;

    /** The rows whose score is at least the threshold, and the positives among them. */
    record Counted(BigDecimal threshold, long rows, long positives) implements Serializable {}

    private Thresholds() {}

    /** The highest first. They step through the class with fewer rows, and include the usual one and that of the best F1. */
    static List<BigDecimal> choose(Ranking ranking, ScoreKind kind) {
        if (!ranking.hasBothClasses()) {
            return List.of();
        }
        IntStream cuts = ranking.all() <= FOUND.length + TAKEN.length
                ? IntStream.range(0, ranking.all())
                : Streams.concat(
                        Arrays.stream(FOUND).mapToInt(ranking::finding),
                        Arrays.stream(TAKEN).mapToInt(ranking::nearestToShare),
                        IntStream.of(ranking.best(ranking::f1)));
        SortedSet<BigDecimal> chosen = new TreeSet<>(Comparator.reverseOrder());
        chosen.add(kind.usualThreshold());
        cuts.filter(cut -> cut > 0 && cut < ranking.all()).forEach(cut -> chosen.add(shortest(ranking, cut, kind)));
        return List.copyOf(chosen);
    }

    /** Without those that take no row or all rows. Of several that take the same rows, the usual or else the highest stays. */
    static List<Counted> distinct(List<Counted> counted, long allRows, ScoreKind kind) {
        Map<Long, Counted> byRows = new TreeMap<>();
        for (Counted each : counted) {
            if (each.rows() > 0
                    && each.rows() < allRows
                    && (!byRows.containsKey(each.rows()) || each.threshold().compareTo(kind.usualThreshold()) == 0)) {
                byRows.put(each.rows(), each);
            }
        }
        return List.copyOf(byRows.values());
    }

    private static BigDecimal shortest(Ranking ranking, int cut, ScoreKind kind) {
        double taken = ranking.rows(cut);
        double most = taken + SLACK * Math.min(taken, ranking.rows(ranking.all()) - taken);
        int tooFar = cut + 1;
        while (ranking.rows(tooFar) <= most) {
            tooFar++;
        }
        TwoClassTally.Bin below = ranking.between(tooFar - 1, tooFar);
        double floor = kind.score(below.probabilities() / below.rows());
        BigDecimal exact = BigDecimal.valueOf(kind.score(ranking.between(0, cut).from()));
        return IntStream.rangeClosed(2, MOST_DECIMALS)
                .mapToObj(decimals -> exact.setScale(decimals, RoundingMode.FLOOR))
                // A mean of equal scores may be a little less than they are.
                .filter(rounded -> rounded.doubleValue() > floor + 1e-9 * (exact.doubleValue() - floor))
                .findFirst()
                .orElse(exact);
    }
}
