package dev.millrace.internal.learning;

import com.google.common.primitives.Doubles;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Sums over the rows that a {@link Rehearsal} has scored, for the versions that were live and for the first one. */
public final class RehearsalTotals {

    private static final int BINS = 1 << 16;

    private static final class Sums {
        final TwoClassTally tally = new TwoClassTally(BINS);
        long right;
        long flagged;
        long hits;
        double loss;
    }

    private final Sums served = new Sums();
    private final Sums frozen = new Sums();
    private final Map<Integer, Long> byLabel = new HashMap<>();
    private final int positive;
    private long rows;
    private long afterALabel;
    private long lastLabelRight;

    /** @param positive the positive one of two classes; -1 if there are more */
    public RehearsalTotals(int positive) {
        this.positive = positive;
    }

    /** A label that is no class is below zero. The last label is null until one has come. */
    void add(
            int label,
            int guess,
            double[] probabilities,
            int frozenGuess,
            double[] frozenProbabilities,
            @Nullable Integer lastLabel) {
        rows++;
        byLabel.merge(label, 1L, Long::sum);
        add(served, label, guess, probabilities);
        add(frozen, label, frozenGuess, frozenProbabilities);
        if (lastLabel != null) {
            afterALabel++;
            lastLabelRight += lastLabel == label ? 1 : 0;
        }
    }

    public long rows() {
        return rows;
    }

    /** Those that apply, in the order in which they are printed. Those of two classes leave out the rows whose label is neither. */
    public Map<String, Double> metrics() {
        Map<String, Double> own = metricsOf(served);
        Map<String, Double> first = metricsOf(frozen);
        Map<String, Double> metrics = new LinkedHashMap<>();
        own.forEach((name, value) -> {
            if (name.equals("positiveRate") || name.equals("baselineLogLoss")) {
                return;
            }
            metrics.put(name, value);
            metrics.put("frozen" + StringUtils.capitalize(name), first.get(name));
            switch (name) {
                case "accuracy" -> metrics.put("lastLabelAccuracy", (double) lastLabelRight / afterALabel);
                case "logLoss" ->
                    metrics.put("baselineLogLoss", TwoClassTally.baselineLogLoss(Doubles.toArray(byLabel.values())));
                case "meanProbability" -> metrics.put("positiveRate", own.get("positiveRate"));
                default -> {}
            }
        });
        metrics.values().removeIf(value -> !Double.isFinite(value));
        return metrics;
    }

    private Map<String, Double> metricsOf(Sums sums) {
        Map<String, Double> metrics = new LinkedHashMap<>();
        metrics.put("accuracy", (double) sums.right / rows);
        metrics.put("logLoss", sums.loss / rows);
        sums.tally.metrics().forEach(metrics::putIfAbsent);
        if (positive >= 0) {
            metrics.put("positivePrecision", (double) sums.hits / sums.flagged);
            metrics.put("positiveRecall", (double) sums.hits / byLabel.getOrDefault(positive, 0L));
        }
        return metrics;
    }

    private void add(Sums sums, int label, int guess, double[] probabilities) {
        sums.right += guess == label ? 1 : 0;
        sums.flagged += guess == positive ? 1 : 0;
        sums.hits += guess == positive && label == positive ? 1 : 0;
        sums.loss += Probabilities.logLoss(label < 0 ? 0 : probabilities[label]);
        if (positive >= 0 && label >= 0) {
            sums.tally.add(label == positive, probabilities[positive]);
        }
    }
}
