package dev.millrace.internal.engine.plan;

import com.google.common.primitives.Doubles;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.internal.base.Text;
import dev.millrace.param.HasPredictionCol;
import dev.millrace.param.HasProbabilityCol;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.Vector;

/**
 * A decision between two classes, in place of a classifier's own: a row is the positive class from this probability of that class up. The
 * class goes by name, since its index differs between models.
 */
public record Threshold(double probability, String positiveClass) implements Serializable {
    /** A stage whose probability column may say no more than which class it has predicted. */
    public interface MayLackProbabilities {
        boolean givesProbabilities();
    }

    public Threshold {
        requireProbability(probability, Double.toString(probability));
    }

    /** Fails unless the text is a probability. */
    public static double parse(String text) {
        double probability = Objects.requireNonNullElse(Doubles.tryParse(text.strip()), Double.NaN);
        requireProbability(probability, Text.show(text));
        return probability;
    }

    private static void requireProbability(double value, String shown) {
        if (!(value >= 0 && value <= 1)) {
            throw new MillraceException("a threshold must be a probability from 0 to 1, but was " + shown);
        }
    }

    /** Returns the steps, if the last stage that predicts gives probabilities. The stages need not be fitted. */
    public static List<Step> requireProbabilities(List<Step> steps) {
        var unused = Classifier.lastOf(steps);
        return steps;
    }

    /**
     * The steps with this decision right after the last stage that predicts, so that all later steps follow it.
     *
     * @param first steps to put between the two, which still see the classifier's own decision
     */
    public List<Step> within(List<Step> steps, Step... first) {
        Classifier classifier = Classifier.lastOf(steps);
        List<Step> all = new ArrayList<>(steps);
        all.add(classifier.position() + 1, step(classifier));
        all.addAll(classifier.position() + 1, List.of(first));
        return all;
    }

    /** From the probabilities of these classes to the index of one. Fails unless there are two, and one is the positive class. */
    public ToIntFunction<double[]> rule(List<String> classes) {
        if (classes.size() != 2) {
            throw new MillraceException("a threshold needs two classes, but the model has "
                    + (classes.isEmpty() ? "not declared how many it has" : classes.size() + ": ")
                    + classes.stream().limit(10).map(Text::show).collect(Collectors.joining(", ")));
        }
        int positive = Text.indexIn(classes, positiveClass);
        if (positive < 0) {
            throw new MillraceException("the positive class " + Text.show(positiveClass) + " is no class of the label. "
                    + Text.suggest(positiveClass, classes));
        }
        return probabilities -> probabilities[positive] >= probability ? positive : 1 - positive;
    }

    private Step step(Classifier classifier) {
        return Step.of("threshold " + probability, binder -> {
            Input<Vector> probabilities = binder.input(classifier.probability(), DataType.VECTOR);
            Field own = binder.schema().field(classifier.prediction());
            List<String> labels = own.metadata().labels();
            ToIntFunction<double[]> rule = rule(
                    !labels.isEmpty()
                            ? labels
                            : IntStream.range(0, probabilities.metadata().size().orElse(0))
                                    .mapToObj(Integer::toString)
                                    .toList());
            List<Number> indices = switch (own.type().kind()) {
                case INT -> List.of(0, 1);
                case LONG -> List.of(0L, 1L);
                case FLOAT -> List.of(0f, 1f);
                case DOUBLE -> List.of(0.0, 1.0);
                default -> throw binder.input(own.name()).wrongType("numeric");
            };
            Output<Number> prediction = binder.overwrite(own);
            return row -> prediction.set(
                    row, indices.get(rule.applyAsInt(probabilities.require(row).toArray())));
        });
    }

    /** The place of the last stage that predicts, and its columns. */
    private record Classifier(int position, String prediction, String probability) implements Serializable {
        static Classifier lastOf(List<Step> steps) {
            for (int position = steps.size() - 1; position >= 0; position--) {
                if (steps.get(position).stage().orElse(null) instanceof HasPredictionCol<?> stage) {
                    if (!(stage instanceof HasProbabilityCol<?> has)
                            || has.getProbabilityCol().isEmpty()
                            || (stage instanceof MayLackProbabilities doubtful && !doubtful.givesProbabilities())) {
                        throw refusal(stage + " gives none");
                    }
                    return new Classifier(position, stage.getPredictionCol(), has.getProbabilityCol());
                }
            }
            throw refusal("no stage makes a prediction");
        }

        private static MillraceException refusal(String why) {
            return new MillraceException("a threshold needs the probabilities of two classes, but " + why);
        }
    }
}
