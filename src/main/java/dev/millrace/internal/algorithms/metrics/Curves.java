package dev.millrace.internal.algorithms.metrics;

import com.google.common.primitives.Doubles;
import dev.millrace.data.Row;
import dev.millrace.internal.algorithms.sums.FixedPoint;
import dev.millrace.pipeline.Dataset;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.flink.ml.linalg.Vector;

/** The areas under the ROC and precision-recall curves, as Spark computes them. */
public record Curves(double areaUnderROC, double areaUnderPR) implements Serializable {
    /** One worker's rows: sixteen bytes each. A negative row has a negative weight. */
    private record Points(double[] scores, double[] weights) implements Serializable {}

    /** With bins, neighbouring scores are merged so that about that many points remain. A label above 0.5 is class 1. */
    public static Curves of(
            Dataset data, ScoredColumns scored, String labelCol, String scoreCol, int bins, int positiveClass) {
        Points points = data.partitions()
                .aggregate(
                        rows -> {
                            DoubleStream.Builder scores = DoubleStream.builder();
                            DoubleStream.Builder weights = DoubleStream.builder();
                            for (Row row : rows) {
                                // Adding 0.0 turns -0.0 into 0.0.
                                scores.add(0.0
                                        + (row.get(scoreCol) instanceof Vector
                                                ? scored.element(row, scoreCol, positiveClass)
                                                : scored.number(row, scoreCol)));
                                int ownClass = scored.number(row, labelCol) > 0.5 ? 1 : 0;
                                weights.add(ownClass == positiveClass ? scored.weight(row) : -scored.weight(row));
                            }
                            return new Points(
                                    scores.build().toArray(), weights.build().toArray());
                        },
                        (a, b) -> new Points(
                                Doubles.concat(a.scores(), b.scores()), Doubles.concat(a.weights(), b.weights())));
        double heaviest = Arrays.stream(points.weights()).map(Math::abs).max().orElse(0);
        scored.requireRows(heaviest);

        double[] sorted = points.scores().clone();
        Arrays.sort(sorted);
        double[] distinct = IntStream.range(0, sorted.length)
                .filter(i -> i == 0 || sorted[i] != sorted[i - 1])
                .mapToDouble(i -> sorted[i])
                .toArray();
        int group = bins == 0 ? 1 : Math.max(1, distinct.length / bins);
        double[] positive = new double[(distinct.length + group - 1) / group];
        double[] negative = new double[positive.length];
        double scale = FixedPoint.unit(heaviest);
        // Adding the weights in ascending order makes each sum the same whatever the order of the rows.
        if (Arrays.stream(points.weights()).anyMatch(weight -> Math.abs(weight) != heaviest)) {
            MathArrays.sortInPlace(points.weights(), points.scores());
        }
        for (int i = 0; i < sorted.length; i++) {
            int bin = (distinct.length - 1 - Arrays.binarySearch(distinct, points.scores()[i])) / group;
            (points.weights()[i] > 0 ? positive : negative)[bin] += Math.abs(points.weights()[i]) * scale;
        }
        return areas(positive, negative);
    }

    /** From the weights at each threshold, highest first. Both arrays are overwritten. */
    public static Curves areas(double[] positive, double[] negative) {
        for (int i = 1; i < positive.length; i++) {
            positive[i] += positive[i - 1];
            negative[i] += negative[i - 1];
        }
        double recall = 0;
        double fallOut = 0;
        double precision = precision(positive[0], negative[0]);
        double roc = 0;
        double pr = 0;
        for (int i = 0; i < positive.length; i++) {
            double nextRecall = share(positive[i], positive[positive.length - 1]);
            double nextFallOut = share(negative[i], negative[negative.length - 1]);
            double nextPrecision = precision(positive[i], negative[i]);
            roc += (nextFallOut - fallOut) * (recall + nextRecall) / 2;
            pr += (nextRecall - recall) * (precision + nextPrecision) / 2;
            recall = nextRecall;
            fallOut = nextFallOut;
            precision = nextPrecision;
        }
        return new Curves(roc + (1 - fallOut) * (recall + 1) / 2, pr);
    }

    private static double precision(double positive, double negative) {
        return positive + negative == 0 ? 1 : positive / (positive + negative);
    }

    private static double share(double part, double whole) {
        return whole == 0 ? 0 : part / whole;
    }
}
