package dev.millrace.classification;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.examples.ExampleReader;
import dev.millrace.internal.algorithms.linear.ClassOffsets;
import dev.millrace.internal.algorithms.sums.ClassTotals;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.param.ClassWeights;
import dev.millrace.param.HasClassWeight;
import dev.millrace.param.HasFeaturesCol;
import dev.millrace.param.HasLabelCol;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.param.HasWeightCol;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;
import dev.millrace.pipeline.Model;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A classifier's fit under {@code classWeight}. A copy of the classifier is fitted on rows whose weights are multiplied by their class's. That
 * model overrates the heavy classes, so the classifier then corrects its numbers, and nothing that scores needs to know of the weights.
 */
final class ClassWeighting {
    private static final String WEIGHT = "\0weight";
    private static final String RAW = "\0raw";

    private final Dataset data;
    private final ExampleReader reader;

    /** By class, up to the highest that has rows: the total of the rows' own weights, and what each is multiplied by. */
    private final double[] totals;

    private final double[] factors;

    private ClassWeighting(Dataset data, ExampleReader reader, ClassLabels labels, ClassWeights wanted) {
        this.data = data;
        this.reader = reader;
        totals = totalsOf(data, reader);
        factors = new double[totals.length];
        double each = Arrays.stream(totals).sum() / classesWithRows();
        Arrays.setAll(factors, k -> wanted.equals(ClassWeights.BALANCED) && totals[k] > 0 ? each / totals[k] : 1);
        wanted.byClass().forEach((name, weight) -> {
            int k = labels.indexOf(name, totals.length, data);
            if (k >= 0 && k < factors.length) {
                factors[k] = weight;
            }
        });
    }

    /**
     * Fits a classifier, with or without weights by class.
     *
     * @param plain fits it as if it had no such weights
     * @param correction makes a new model, with no params set, from the one that the weighted rows gave
     */
    static <
                    M extends Model<M>,
                    E extends
                            Estimator<E, M> & HasClassWeight<E> & HasFeaturesCol<E> & HasLabelCol<E> & HasWeightCol<E>
                                    & HasRawPredictionCol<E>>
            M fit(E classifier, Dataset data, Function<Dataset, M> plain, BiFunction<M, ClassWeighting, M> correction) {
        if (classifier.getClassWeight().equals(ClassWeights.NONE)) {
            return plain.apply(data);
        }
        ClassLabels labels = ClassLabels.of(classifier, data);
        var reader = new ExampleReader(classifier.toString(), ExampleColumns.of(classifier), labels.rule());
        var weighting = new ClassWeighting(data, reader, labels, classifier.getClassWeight());
        if (weighting.classesWithRows() < 2) {
            return plain.apply(data);
        }
        E copy = classifier
                .copy()
                .setClassWeight(ClassWeights.NONE)
                .setWeightCol(WEIGHT)
                .setRawPredictionCol(RAW);
        return correction.apply(copy.fit(weighting.weightedRows()), weighting);
    }

    /** What the weight of a class's rows was multiplied by. */
    double factorOf(int k) {
        return k < factors.length ? factors[k] : 1;
    }

    /**
     * What to add to each class's log-probability, so that its mean probability over the training rows is its share of them.
     *
     * @param scale turns the model's raw scores into log-probabilities, but for a constant in each row
     */
    double[] offsets(ProbabilisticClassificationModel<?> model, double scale) {
        int classes = model.numScores();
        double[] start = new double[classes];
        Arrays.setAll(start, k -> -Math.log(factorOf(k)));
        return ClassOffsets.fit(
                data.transform(model).partitions(), reader, RAW, scale, Arrays.copyOf(totals, classes), start);
    }

    /** The same for the log-odds of a model whose raw scores are one margin and its negative. */
    double offsetOfLogOdds(ProbabilisticClassificationModel<?> model, double logOddsPerMargin) {
        double[] offsets = offsets(model, logOddsPerMargin / 2);
        return offsets[1] - offsets[0];
    }

    private long classesWithRows() {
        return Arrays.stream(totals).filter(total -> total > 0).count();
    }

    /** The labels and weights have been checked by now. */
    private Dataset weightedRows() {
        ExampleColumns names = reader.names();
        double[] byClass = factors;
        return data.then(Step.of(reader.stage(), binder -> {
            Input<Number> label = binder.numericInput(requireNonNull(names.label()));
            Input<Number> own = names.weight() == null ? null : binder.numericInput(names.weight());
            Output<Double> weight = binder.output(WEIGHT, DataType.DOUBLE);
            return row -> weight.set(row, byClass[(int) label.getOrNan(row)] * (own == null ? 1 : own.getOrNan(row)));
        }));
    }

    private static double[] totalsOf(Dataset data, ExampleReader reader) {
        List<String> read = Stream.of(reader.names().label(), reader.names().weight())
                .filter(Objects::nonNull)
                .distinct()
                .toList();
        return ClassTotals.of(
                data.then(Step.select(read)).partitions(),
                (rows, terms) -> rows.forEach(row -> terms.accept((int) reader.label(row), reader.weight(row))));
    }
}
