package dev.millrace.internal.algorithms.metrics;

import com.google.common.base.Preconditions;
import com.google.common.primitives.Doubles;
import dev.millrace.internal.algorithms.columns.Probabilities;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The rows of two classes, by the probability that a model gave the positive one, in bounded memory.
 *
 * <p>The bins are equally wide in log-odds, so they tell 0.001 from 0.002 as well as 0.3 from 0.5. Only those in use are kept, and
 * all become twice as wide whenever there are too many. So the bins do not depend on the order of the rows, or on how tallies are merged.
 * The areas count the rows of a bin as ties. All other figures are exact.
 */
public final class TwoClassTally implements Serializable {
    /** The names of {@link #metrics}. */
    public static final List<String> METRICS =
            List.of("areaUnderROC", "areaUnderPR", "meanProbability", "positiveRate", "logLoss", "baselineLogLoss");

    private static final long serialVersionUID = 1;
    /** The narrowest bins are two to the minus this wide. */
    private static final int FINEST = 20;

    /** The rows from one probability up to the next bin's, and the sum of their probabilities. */
    public record Bin(double from, double positives, double negatives, double probabilities) {
        public double rows() {
            return positives + negatives;
        }
    }

    /** The stored form, whose components are stored by name. Each bin is its number, and then the three sums of {@link Bin}. */
    public record Saved(int mostBins, int doublings, double loss, double[][] bins) {}

    private final int mostBins;
    private HashMap<Integer, double[]> sums = new HashMap<>();
    private int doublings;
    private double loss;

    public TwoClassTally(int mostBins) {
        Preconditions.checkArgument(mostBins >= 2, "a tally needs two bins");
        this.mostBins = mostBins;
    }

    public static TwoClassTally of(Saved saved) {
        TwoClassTally tally = new TwoClassTally(saved.mostBins());
        tally.doublings = saved.doublings();
        tally.loss = saved.loss();
        for (double[] bin : saved.bins()) {
            tally.addTo((int) bin[0], bin[1], bin[2], bin[3]);
        }
        return tally;
    }

    public Saved save() {
        double[][] bins = new TreeMap<>(sums)
                .entrySet().stream()
                        .map(bin -> Doubles.concat(new double[] {bin.getKey()}, bin.getValue()))
                        .toArray(double[][]::new);
        return new Saved(mostBins, doublings, loss, bins);
    }

    /** The probability is that of the positive class, whichever class the row has. */
    public void add(boolean positive, double probability) {
        loss += Probabilities.logLoss(positive ? probability : 1 - probability);
        addTo(binOf(probability), positive ? 1 : 0, positive ? 0 : 1, probability);
        widenTo(doublings);
    }

    /** Takes back a row, if the tally has one like it. */
    public void remove(boolean positive, double probability) {
        double[] sum = sums.get(binOf(probability));
        if (sum != null && sum[positive ? 0 : 1] >= 1) {
            sum[positive ? 0 : 1]--;
            sum[2] -= probability;
            loss -= Probabilities.logLoss(positive ? probability : 1 - probability);
            if (sum[0] + sum[1] == 0) {
                sums.remove(binOf(probability));
            }
        }
    }

    public TwoClassTally add(TwoClassTally other) {
        widenTo(other.doublings);
        int shift = doublings - other.doublings;
        other.sums.forEach((bin, sum) -> addTo(bin >> shift, sum[0], sum[1], sum[2]));
        loss += other.loss;
        widenTo(doublings);
        return this;
    }

    /** The same rows, with the other class as the positive one. */
    public TwoClassTally swapped() {
        TwoClassTally other = new TwoClassTally(mostBins);
        other.doublings = doublings;
        other.loss = loss;
        sums.forEach((bin, sum) -> other.addTo(-bin - 1, sum[1], sum[0], sum[0] + sum[1] - sum[2]));
        return other;
    }

    /** Those that have rows, the most probable first. */
    public List<Bin> bins() {
        return new TreeMap<>(sums)
                .descendingMap().entrySet().stream()
                        .map(bin -> new Bin(
                                1 / (1 + Math.exp(-Math.scalb((double) bin.getKey(), doublings - FINEST))),
                                bin.getValue()[0],
                                bin.getValue()[1],
                                bin.getValue()[2]))
                        .toList();
    }

    /** Without rows there are none. The areas need rows of both classes. */
    public Map<String, Double> metrics() {
        List<Bin> bins = bins();
        double[] positive = bins.stream().mapToDouble(Bin::positives).toArray();
        double[] negative = bins.stream().mapToDouble(Bin::negatives).toArray();
        double positives = Arrays.stream(positive).sum();
        double rows = positives + Arrays.stream(negative).sum();
        Map<String, Double> metrics = new LinkedHashMap<>();
        if (positives > 0 && positives < rows) {
            Curves curves = Curves.areas(positive, negative);
            metrics.put("areaUnderROC", curves.areaUnderROC());
            metrics.put("areaUnderPR", curves.areaUnderPR());
        }
        if (rows > 0) {
            metrics.put(
                    "meanProbability",
                    bins.stream().mapToDouble(Bin::probabilities).sum() / rows);
            metrics.put("positiveRate", positives / rows);
            metrics.put("logLoss", loss / rows);
            metrics.put("baselineLogLoss", baselineLogLoss(positives, rows - positives));
        }
        return metrics;
    }

    /** The log loss of giving every row each class's share of these rows. No model that ignores the features does better. */
    public static double baselineLogLoss(double... rowsByClass) {
        double rows = Arrays.stream(rowsByClass).sum();
        return Arrays.stream(rowsByClass)
                .filter(count -> count > 0)
                .map(count -> count / rows * Math.log(rows / count))
                .sum();
    }

    private int binOf(double probability) {
        double odds = Math.max(Probabilities.LEAST, probability) / Math.max(Probabilities.LEAST, 1 - probability);
        return (int) Math.floor(Math.scalb(Math.log(odds), FINEST)) >> doublings;
    }

    private void addTo(int bin, double positives, double negatives, double probabilities) {
        double[] sum = sums.computeIfAbsent(bin, unused -> new double[3]);
        sum[0] += positives;
        sum[1] += negatives;
        sum[2] += probabilities;
    }

    private void widenTo(int leastDoublings) {
        while (doublings < leastDoublings || sums.size() > mostBins) {
            Map<Integer, double[]> narrow = sums;
            sums = new HashMap<>();
            doublings++;
            narrow.forEach((bin, sum) -> addTo(bin >> 1, sum[0], sum[1], sum[2]));
        }
    }
}
