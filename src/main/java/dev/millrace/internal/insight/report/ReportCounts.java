package dev.millrace.internal.insight.report;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.DataType;
import dev.millrace.data.Row;
import dev.millrace.internal.base.Tallies;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.insight.Explanation;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.pipeline.Dataset;
import java.io.Serializable;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** What a report needs of scored rows, beyond their metrics. */
public final class ReportCounts implements Serializable {
    /** The rows of each pair of true and predicted class. */
    final Map<List<Integer>, Long> cells = new HashMap<>();

    /** For each feature, the rows in which it had each name. */
    final Map<Integer, Map<String, Long>> names = new HashMap<>();

    /** By class and feature, the sum of the magnitudes of {@link Explanation#AMOUNTS}. A linear model has them all under class 0. */
    final Map<List<Integer>, Double> magnitudes = new HashMap<>();

    /** The rows of each cluster. */
    final Map<Integer, Long> clusters = new TreeMap<>();

    /** Null unless the model is a classifier. */
    @Nullable
    ScoreCounts scores;

    long rows;

    /** The rows have the columns of {@link Explanation#forReport} if the model can explain itself. */
    public static ReportCounts of(Dataset data, PredictionColumns predictor, boolean linear) {
        boolean explained = data.schema().has(Explanation.NAMES);
        ReportCounts all = data.aggregate(
                ReportCounts::new,
                (counted, row) -> {
                    counted.rows++;
                    if (predictor.classifies()) {
                        int label = (int) row.getDouble(requireNonNull(predictor.label()));
                        counted.cells.merge(List.of(label, (int) row.getDouble(predictor.prediction())), 1L, Long::sum);
                    } else if (predictor.isDiscrete()) {
                        counted.clusters.merge((int) row.getDouble(predictor.prediction()), 1L, Long::sum);
                    }
                    if (explained) {
                        counted.explained(
                                row,
                                linear || !predictor.isDiscrete() ? 0 : (int) row.getDouble(predictor.prediction()));
                    }
                },
                ReportCounts::merge);
        all.scores = predictor.classifies() ? ScoreCounts.of(data, predictor) : null;
        return all;
    }

    private void explained(Row row, int k) {
        int[] features = row.getVector(Explanation.PRESENT).toSparse().indices;
        List<String> given = row.getList(Explanation.NAMES, DataType.STRING);
        for (int i = 0; i < features.length; i++) {
            names.computeIfAbsent(features[i], unused -> new HashMap<>(2)).merge(given.get(i), 1L, Long::sum);
        }
        if (row.get(Explanation.AMOUNTS) instanceof Vector amounts) {
            VectorEntries.forEach(
                    VectorEntries.nonZero(amounts),
                    (feature, amount) -> magnitudes.merge(List.of(k, feature), Math.abs(amount), Double::sum));
        }
    }

    /** A feature's commonest name, since several terms may hash to it. */
    String nameOf(int feature) {
        Map<String, Long> given = new TreeMap<>(names.getOrDefault(feature, Map.of("feature " + feature, 0L)));
        return Text.brief(
                Collections.max(given.entrySet(), Map.Entry.comparingByValue()).getKey());
    }

    /** Those in which the feature is not zero. */
    long rowsWith(int feature) {
        return names.getOrDefault(feature, Map.of()).values().stream().reduce(0L, Long::sum);
    }

    private ReportCounts merge(ReportCounts other) {
        rows += other.rows;
        Tallies.add(cells, other.cells);
        Tallies.add(clusters, other.clusters);
        other.magnitudes.forEach((feature, sum) -> magnitudes.merge(feature, sum, Double::sum));
        other.names.forEach((feature, counts) -> names.merge(feature, counts, Tallies::add));
        return this;
    }
}
