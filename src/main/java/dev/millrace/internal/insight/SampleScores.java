package dev.millrace.internal.insight;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.algorithms.statistics.Association;
import dev.millrace.internal.algorithms.statistics.Giveaway;
import dev.millrace.internal.algorithms.statistics.Ranks;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Scorer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** What a model makes of a {@link LabelSample}, beside the labels. */
final class SampleScores {
    /** Scores that differ by less than this share change no decision. */
    private static final double LEAST_SPREAD = 0.01;

    private static final double LEAST_PROBABILITY = 1e-300;

    /** Chance reaches this skill once in a hundred times. */
    static final double SURE = 2.33;

    private static final double PERFECT_CORRELATION = 0.99;

    private final double[] labels;
    private final boolean classes;
    private final double[] predictions;

    /** For each class of the sample, or for a regression's one number: the scores, and what they should rise with. */
    private final List<double[]> scores = new ArrayList<>();

    private final List<double[]> targets = new ArrayList<>();

    /** The scorer comes from {@link #scorerOf}. */
    SampleScores(Scorer scorer, PredictionColumns predictor, List<Row> sample) {
        List<Row> scored = scorer.scoreAll(sample);
        classes = predictor.classifies();
        labels = numbers(scored, row -> number(row.get(requireNonNull(predictor.label()))));
        predictions = numbers(scored, row -> number(row.get(predictor.prediction())));
        if (!classes) {
            scores.add(predictions);
            targets.add(labels);
            return;
        }
        double[] seen =
                Arrays.stream(labels).distinct().limit(Association.MOST_CLASSES).toArray();
        for (double k : seen) {
            scores.add(numbers(scored, row -> scoreOf(row, predictor, (int) k)));
            targets.add(Arrays.stream(labels).map(label -> label == k ? 1 : 0).toArray());
        }
    }

    /** Its first two columns are the prediction and any label. Then come the scores that the model writes. */
    static Scorer scorerOf(Model<?> model, Schema input, PredictionColumns predictor) {
        Stream<String> scores = Stream.of(predictor.probability(), predictor.raw())
                .filter(Objects::nonNull)
                .filter(model.transformSchema(input)::has);
        return model.scorer(
                input,
                Stream.concat(
                                Stream.of(predictor.prediction(), predictor.label())
                                        .filter(Objects::nonNull),
                                scores)
                        .toArray(String[]::new));
    }

    /** Whether every row gets all but the same answer. A class's probability counts by its logarithm, so that a rare class's may be small. */
    boolean areFlat() {
        double unit = classes ? 1 : deviation(labels);
        boolean oneClass = classes && Arrays.stream(predictions).distinct().count() <= 1;
        return scores.stream().allMatch(each -> deviation(each) <= LEAST_SPREAD * unit)
                && (!classes || oneClass || skill() < SURE);
    }

    /** How surely the scores rise with the truth, in standard deviations of chance. */
    double skill() {
        int count = scores.size();
        double sum = IntStream.range(0, count)
                .mapToDouble(k -> Association.rising(Ranks.of(scores.get(k)), Ranks.of(targets.get(k))))
                .sum();
        return Association.overClasses(sum, count);
    }

    /** Whether the model is all but perfect on these rows, at some threshold. */
    boolean arePerfect(Giveaway giveaway) {
        Ranks predicted = Ranks.of(predictions);
        if (!classes) {
            return Association.correlation(predicted, Ranks.of(labels)) > PERFECT_CORRELATION;
        }
        return giveaway.ruleOf(scores.size() == 2 ? Ranks.of(scores.get(1)) : predicted, true) != null;
    }

    int size() {
        return labels.length;
    }

    static double scoreOf(Row row, PredictionColumns predictor, int k) {
        double probability = elementOf(row, predictor.probability(), k);
        if (!Double.isNaN(probability)) {
            return Math.log(Math.max(LEAST_PROBABILITY, probability));
        }
        double raw = elementOf(row, predictor.raw(), k);
        if (!Double.isNaN(raw)) {
            return raw;
        }
        return number(row.get(predictor.prediction())) == k ? 1 : 0;
    }

    /** NaN if the row has no such element. */
    static double elementOf(Row row, @Nullable String column, int k) {
        return column != null
                        && row.schema().has(column)
                        && row.get(column) instanceof Vector vector
                        && k >= 0
                        && k < vector.size()
                ? vector.get(k)
                : Double.NaN;
    }

    private static double number(@Nullable Object value) {
        return value instanceof Number number ? number.doubleValue() : Double.NaN;
    }

    private static double[] numbers(List<Row> rows, ToDoubleFunction<Row> number) {
        return rows.stream().mapToDouble(number).toArray();
    }

    private static double deviation(double[] values) {
        return new StandardDeviation(false).evaluate(values);
    }
}
