package dev.millrace.internal.algorithms.metrics;

import dev.millrace.internal.algorithms.sums.ExactSum;
import dev.millrace.internal.algorithms.sums.FixedPoint;
import dev.millrace.internal.algorithms.sums.WeightTotals;
import dev.millrace.pipeline.Dataset;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Spark's regression metrics, by name. Values are scaled before they are squared, and centred before their spread is taken. */
public final class Residuals {
    public static final List<String> NAMES = List.of("rmse", "mse", "r2", "mae", "var");

    private interface Terms extends Serializable {
        double[] of(double label, double prediction);
    }

    private record Columns(ScoredColumns scored, String label, String prediction) implements Serializable {}

    private record Sums(WeightTotals weights, ExactSum[] terms) implements Serializable {
        double mean(int term) {
            return terms[term].value() / weights.total();
        }

        Sums merge(Sums other) {
            weights.merge(other.weights);
            Arrays.setAll(terms, i -> terms[i].merge(other.terms[i]));
            return this;
        }
    }

    private Residuals() {}

    /** With {@code throughOrigin}, r2 compares with predicting 0 rather than the mean. */
    public static Map<String, Double> of(
            Dataset data, ScoredColumns scored, String labelCol, String predictionCol, boolean throughOrigin) {
        Columns columns = new Columns(scored, labelCol, predictionCol);
        double[] largest = largest(data, columns);
        scored.requireRows(largest[0]);
        double perWeight = FixedPoint.unit(largest[0]);
        double perLabel = FixedPoint.unit(largest[1]);
        double perError = FixedPoint.unit(largest[2]);
        double perEither = Math.min(perLabel, perError);
        Sums first = sums(data, columns, perWeight, (label, prediction) -> new double[] {
            label * perLabel,
            square(label * perLabel),
            Math.abs(label - prediction) * perError,
            square((label - prediction) * perError)
        });
        double mean = first.mean(0) / perLabel;
        Sums second = sums(data, columns, perWeight, (label, prediction) -> new double[] {
            (label - mean) * perLabel,
            square((label - mean) * perLabel),
            (prediction - mean) * perEither,
            square((prediction - mean) * perEither)
        });
        // What rounding the mean to a double has left out.
        double rest = second.mean(0);
        double restOfEither = rest / perLabel * perEither;
        double variance = Math.max(0, second.mean(1) - rest * rest);
        // Spark multiplies the unbiased variance by the total weight less 1, which is no spread at all up to a weight
        // of 1.
        double total = first.weights().total() / perWeight;
        double spread = variance;
        if (throughOrigin) {
            spread = first.mean(1);
        } else if (total > 1) {
            spread = variance * first.weights().unbiasing() * (1 - 1 / total);
        }
        double rmse = Math.sqrt(first.mean(3)) / perError;
        return Map.of(
                "rmse", rmse,
                "mse", first.mean(3) / perError / perError,
                "r2", 1 - first.mean(3) / spread * square(perLabel / perError),
                "mae", first.mean(2) / perError,
                "var",
                        Math.max(0, second.mean(3) - restOfEither * (2 * second.mean(2) - restOfEither))
                                / perEither
                                / perEither);
    }

    private static double square(double value) {
        return value * value;
    }

    /** The largest weight, label and error. */
    private static double[] largest(Dataset data, Columns columns) {
        return data.aggregate(
                () -> new double[3],
                (most, row) -> {
                    double label = columns.scored().number(row, columns.label());
                    most[0] = Math.max(most[0], columns.scored().weight(row));
                    most[1] = Math.max(most[1], Math.abs(label));
                    most[2] =
                            Math.max(most[2], Math.abs(label - columns.scored().number(row, columns.prediction())));
                },
                (a, b) -> IntStream.range(0, a.length)
                        .mapToDouble(i -> Math.max(a[i], b[i]))
                        .toArray());
    }

    private static Sums sums(Dataset data, Columns columns, double perWeight, Terms terms) {
        int count = terms.of(0, 0).length;
        ScoredColumns scored = columns.scored();
        return data.aggregate(
                () -> new Sums(
                        new WeightTotals(),
                        Stream.generate(ExactSum::new).limit(count).toArray(ExactSum[]::new)),
                (sums, row) -> {
                    double weight = scored.weight(row) * perWeight;
                    double[] values =
                            terms.of(scored.number(row, columns.label()), scored.number(row, columns.prediction()));
                    sums.weights().add(weight);
                    for (int i = 0; i < count; i++) {
                        sums.terms()[i].addProduct(weight, values[i]);
                    }
                },
                Sums::merge);
    }
}
