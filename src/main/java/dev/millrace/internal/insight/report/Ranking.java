package dev.millrace.internal.insight.report;

import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Rows in bins of their score, the highest first. A cut is a number of bins, whose rows count as positive. */
final class Ranking {
    /** Below this share, a class is rare. */
    private static final double RARE = 0.1;

    private final List<TwoClassTally.Bin> bins;
    private final double[] rows;
    private final double[] positives;
    private final double[] probabilities;

    Ranking(TwoClassTally tally) {
        bins = tally.bins();
        rows = runningSums(TwoClassTally.Bin::rows);
        positives = runningSums(TwoClassTally.Bin::positives);
        probabilities = runningSums(TwoClassTally.Bin::probabilities);
    }

    private double[] runningSums(ToDoubleFunction<TwoClassTally.Bin> amount) {
        double[] sums = new double[bins.size() + 1];
        for (int i = 0; i < bins.size(); i++) {
            sums[i + 1] = sums[i] + amount.applyAsDouble(bins.get(i));
        }
        return sums;
    }

    /** The cut that takes all rows. */
    int all() {
        return bins.size();
    }

    /** The rows between two cuts, as one bin. */
    TwoClassTally.Bin between(int upper, int lower) {
        double found = positives[lower] - positives[upper];
        return new TwoClassTally.Bin(
                bins.get(lower - 1).from(),
                found,
                rows[lower] - rows[upper] - found,
                lower == upper + 1 ? bins.get(upper).probabilities() : probabilities[lower] - probabilities[upper]);
    }

    double rows(int cut) {
        return rows[cut];
    }

    double positives(int cut) {
        return positives[cut];
    }

    double share(int cut) {
        return rows[cut] / rows[all()];
    }

    double precision(int cut) {
        return positives[cut] / rows[cut];
    }

    double recall(int cut) {
        return positives[cut] / positives[all()];
    }

    double falsePositiveRate(int cut) {
        return (rows[cut] - positives[cut]) / (rows[all()] - positives[all()]);
    }

    double f1(int cut) {
        return 2 * positives[cut] / (rows[cut] + positives[all()]);
    }

    double positiveRate() {
        return precision(all());
    }

    boolean hasBothClasses() {
        return positiveRate() > 0 && positiveRate() < 1;
    }

    boolean positivesAreFewer() {
        return positiveRate() <= 0.5;
    }

    /** The share of the class that has fewer rows. */
    double smallerShare() {
        return Math.min(positiveRate(), 1 - positiveRate());
    }

    boolean hasRareClass() {
        return smallerShare() < RARE;
    }

    /** The cut that comes nearest to a share of the rows, counted from the end at which the class with fewer rows belongs. */
    int nearestToShare(double share) {
        double wanted = positivesAreFewer() ? share : 1 - share;
        return best(cut -> -Math.abs(share(cut) - wanted));
    }

    /** The cut that finds a share of the class with fewer rows, and takes as few other rows as it can. */
    int finding(double share) {
        if (positivesAreFewer()) {
            return best(cut -> recall(cut) >= share ? -cut : Double.NEGATIVE_INFINITY);
        }
        return best(cut -> 1 - falsePositiveRate(cut) >= share ? cut : Double.NEGATIVE_INFINITY);
    }

    int best(IntToDoubleFunction merit) {
        return IntStream.rangeClosed(0, all())
                .boxed()
                .max(Comparator.comparingDouble(merit::applyAsDouble))
                .orElseThrow();
    }
}
