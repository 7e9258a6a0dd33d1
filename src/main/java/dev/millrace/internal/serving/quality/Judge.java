package dev.millrace.internal.serving.quality;

import com.google.common.primitives.Doubles;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.PositiveClass;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.insight.quality.Outcomes;
import dev.millrace.internal.insight.quality.TwoClassOutcomes;
import dev.millrace.internal.serving.core.ServedAnswer;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What is needed of a trained version to judge its answers. */
public final class Judge {
    private final boolean classifies;
    private final ClassNames classes;

    /** The names of the classes, if there are two. */
    private final List<String> two;

    private final int positive;

    /**
     * The positive class is the first of these that is one of the version's two: the given one, the one that it was trained with, the usual one,
     * and its class 1.
     */
    public Judge(LoadedVersion release, @Nullable String given, @Nullable String usual) {
        classifies = PredictionColumns.of(release.model()).classifies();
        classes = new ClassNames(release);
        List<String> names = ClassNames.of(release);
        two = classifies && names.size() == 2 ? names : List.of();
        positive = Stream.of(given, release.provenance().positiveClass(), usual)
                .filter(Objects::nonNull)
                .mapToInt(name -> Text.indexIn(two, name))
                .filter(index -> index >= 0)
                .findFirst()
                .orElse(1);
    }

    /** A regression has no use for a label that is no number. */
    boolean canUse(String label) {
        Double number = Doubles.tryParse(label);
        return classifies || (number != null && Double.isFinite(number));
    }

    /** The answer's probability of any other class than this one; 0 if it has none. */
    double chanceOfAnother(ServedAnswer answer, String label) {
        int index = indexOf(label);
        return index >= 0 && index < answer.probabilities().length ? 1 - answer.probabilities()[index] : 0;
    }

    /** Null unless the version has two classes. */
    public @Nullable String positiveClass() {
        return two.isEmpty() ? null : two.get(positive);
    }

    /** Why the figures are not about the class of this name; null if they are. */
    public @Nullable String objectionTo(String name) {
        if (two.isEmpty()) {
            return "a positive class needs a model with two classes";
        }
        return PositiveClass.fits(two, name) ? null : PositiveClass.problem(two, name);
    }

    /** Returns whether the label is a class. One that is not counts as wrong, as it does in {@code evaluate}. With a count of -1, it takes the answer back. */
    boolean add(Outcomes outcomes, ServedAnswer answer, String label, int count) {
        if (!classifies) {
            outcomes.addError(answer.prediction() - Double.parseDouble(label), count);
            return true;
        }
        int index = indexOf(label);
        float[] all = answer.probabilities();
        outcomes.addClass(index == answer.prediction(), answer.confidence(), probabilityOf(index, all), count);
        if (!two.isEmpty()) {
            TwoClassOutcomes sums = outcomes.forClasses(two.get(positive), two.get(1 - positive));
            double probability = all.length == 2 ? ofPositive(all) : Double.NaN;
            if (count < 0) {
                sums.remove(index == positive, probability);
            } else if (index < 0) {
                sums.addUnknown();
            } else {
                sums.add(index == positive, probability);
            }
        }
        return index >= 0;
    }

    /** Returns NaN if the answer has no probabilities, and 0 for a label that is no class. */
    private static double probabilityOf(int index, float[] all) {
        if (all.length == 0) {
            return Double.NaN;
        }
        return index >= 0 && index < all.length ? all[index] : 0;
    }

    private int indexOf(String label) {
        Double number = classes.isEmpty() ? Doubles.tryParse(label) : null;
        return number != null ? number.intValue() : classes.indexOf(label);
    }

    /** A float is far more exact near 0 than near 1, so this goes by the smaller of the two. */
    private double ofPositive(float[] both) {
        return both[positive] <= both[1 - positive] ? both[positive] : 1.0 - both[1 - positive];
    }
}
