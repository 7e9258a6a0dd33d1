package dev.millrace.internal.insight.report;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.Row;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.pipeline.Dataset;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** A classifier's rows by their scores. For two classes, each is counted as the positive one, by its own score. */
final class ScoreCounts implements Serializable {
    private static final int BINS = 4096;

    private final String label;
    private final String prediction;
    private final @Nullable String column;
    private final ScoreKind kind;
    private final TwoClassTally[] byClass = {new TwoClassTally(BINS), new TwoClassTally(BINS)};
    private final TwoClassTally byConfidence = new TwoClassTally(BINS);
    private final List<List<Thresholds.Counted>> thresholds = new ArrayList<>();

    private ScoreCounts(PredictionColumns predictor) {
        label = requireNonNull(predictor.label());
        prediction = predictor.prediction();
        column = columnOf(predictor);
        kind = predictor.probability() != null ? ScoreKind.PROBABILITY : ScoreKind.MARGIN;
    }

    static ScoreCounts of(Dataset data, PredictionColumns predictor) {
        ScoreCounts counts = data.aggregate(() -> new ScoreCounts(predictor), ScoreCounts::add, ScoreCounts::merge);
        for (int k = 0; k < 2; k++) {
            Ranking ranking = counts.ranking(k);
            List<Thresholds.Counted> counted = count(data, predictor, k, Thresholds.choose(ranking, counts.kind));
            counts.thresholds.add(Thresholds.distinct(counted, (long) ranking.rows(ranking.all()), counts.kind));
        }
        return counts;
    }

    ScoreKind kind() {
        return kind;
    }

    /** Empty unless there are two classes. A label that is no class is not the positive one. */
    Ranking ranking(int positive) {
        return new Ranking(byClass[positive]);
    }

    /** The right predictions among more than two classes, by the probability of the predicted class. */
    Ranking byConfidence() {
        return new Ranking(byConfidence);
    }

    List<Thresholds.Counted> thresholds(int positive) {
        return thresholds.get(positive);
    }

    private static @Nullable String columnOf(PredictionColumns predictor) {
        return predictor.probability() != null ? predictor.probability() : predictor.raw();
    }

    private void add(Row row) {
        if (column == null || !(row.get(column) instanceof Vector scores)) {
            return;
        }
        double truth = row.getDouble(label);
        if (scores.size() == 2) {
            for (int k = 0; k < 2; k++) {
                byClass[k].add(truth == k, kind.toUnit(scores.get(k)));
            }
        } else if (kind == ScoreKind.PROBABILITY) {
            double predicted = row.getDouble(prediction);
            byConfidence.add(truth == predicted, scores.get((int) predicted));
        }
    }

    private ScoreCounts merge(ScoreCounts other) {
        Arrays.setAll(byClass, k -> byClass[k].add(other.byClass[k]));
        byConfidence.add(other.byConfidence);
        return this;
    }

    private static List<Thresholds.Counted> count(
            Dataset data, PredictionColumns predictor, int positive, List<BigDecimal> chosen) {
        if (chosen.isEmpty()) {
            return List.of();
        }
        String scored = requireNonNull(columnOf(predictor));
        String truth = requireNonNull(predictor.label());
        double[] least = chosen.stream()
                .mapToDouble(threshold -> Double.parseDouble(threshold.toPlainString()))
                .toArray();
        long[] sums = data.aggregate(
                () -> new long[2 * least.length],
                (sum, row) -> {
                    double score = row.get(scored) instanceof Vector scores ? scores.get(positive) : Double.NaN;
                    int found = row.getDouble(truth) == positive ? 1 : 0;
                    for (int i = least.length - 1; i >= 0 && score >= least[i]; i--) {
                        sum[2 * i]++;
                        sum[2 * i + 1] += found;
                    }
                },
                (a, b) ->
                        IntStream.range(0, a.length).mapToLong(i -> a[i] + b[i]).toArray());
        return IntStream.range(0, least.length)
                .mapToObj(i -> new Thresholds.Counted(chosen.get(i), sums[2 * i], sums[2 * i + 1]))
                .toList();
    }
}
