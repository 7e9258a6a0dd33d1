package dev.millrace.internal.insight.quality;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.base.Text;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sums over predictions whose labels have come. */
public final class Outcomes {
    private static final int LABELS = 0;
    private static final int CLASSIFIED = 1;
    private static final int RIGHT = 2;
    private static final int WITH_LOSS = 3;
    private static final int LOSS = 4;
    private static final int SQUARED_ERROR = 5;
    private static final int ABSOLUTE_ERROR = 6;
    private static final int BINS = 10;

    /** The names of {@link #metrics}. */
    public static final List<String> METRICS = List.of("accuracy", "logLoss", "calibrationError", "rmse", "mae");

    /** The quality log holds these components by name. Releases up to 0.2.2 wrote no sums for two classes. */
    record Saved(double[] sums, double[][] calibration, TwoClassOutcomes.@Nullable Saved twoClasses) {}

    private final double[] sums;
    private final double[][] calibration;
    private @Nullable TwoClassOutcomes twoClasses;

    private Outcomes(double[] sums, double[][] calibration) {
        this.sums = sums;
        this.calibration = calibration;
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static Outcomes of(Saved saved) {
        Outcomes outcomes = new Outcomes(saved.sums(), saved.calibration());
        outcomes.twoClasses = saved.twoClasses() == null ? null : TwoClassOutcomes.of(saved.twoClasses());
        return outcomes;
    }

    @JsonValue
    Saved save() {
        return new Saved(sums, calibration, twoClasses == null ? null : twoClasses.save());
    }

    /** The calibration has, by the probability of the predicted class: the labels, the sum of that probability, and the right ones. */
    public static Outcomes none() {
        return new Outcomes(new double[ABSOLUTE_ERROR + 1], new double[3][BINS]);
    }

    /** Either probability, of the predicted and of the true class, is NaN if it is not known. A count of -1 takes a prediction back. */
    public void addClass(boolean right, double confidence, double ofTruth, int count) {
        sums[LABELS] += count;
        sums[CLASSIFIED] += count;
        sums[RIGHT] += right ? count : 0;
        if (ofTruth >= 0) {
            sums[WITH_LOSS] += count;
            sums[LOSS] += count * Probabilities.logLoss(ofTruth);
        }
        if (confidence >= 0) {
            int bin = Math.min(BINS - 1, (int) (confidence * BINS));
            calibration[0][bin] += count;
            calibration[1][bin] += count * confidence;
            calibration[2][bin] += right ? count : 0;
        }
    }

    /**
     * Where a prediction of one of two classes is added, besides {@link #addClass}. What is there already is turned to this positive class, or
     * dropped if it is about other classes.
     */
    public TwoClassOutcomes forClasses(String positive, String negative) {
        TwoClassOutcomes before = twoClasses;
        boolean kept = before != null && before.hasClasses(positive, negative);
        if (before != null && kept && before.positiveClass().equals(positive)) {
            return before;
        }
        TwoClassOutcomes now = new TwoClassOutcomes(positive, negative);
        twoClasses = now;
        return before != null && kept ? now.add(before) : now;
    }

    /** With a count of -1, it takes a prediction back. */
    public void addError(double error, int count) {
        sums[LABELS] += count;
        sums[SQUARED_ERROR] = Math.max(0, sums[SQUARED_ERROR] + count * error * error);
        sums[ABSOLUTE_ERROR] += count * Math.abs(error);
    }

    /** The positive class becomes that of the other, so add the later to the earlier. */
    public void add(Outcomes other) {
        TwoClassOutcomes theirs = other.twoClasses;
        if (theirs != null) {
            forClasses(theirs.positiveClass(), theirs.negativeClass()).add(theirs);
        }
        Arrays.setAll(sums, i -> sums[i] + other.sums[i]);
        IntStream.range(0, calibration.length)
                .forEach(row ->
                        Arrays.setAll(calibration[row], bin -> calibration[row][bin] + other.calibration[row][bin]));
    }

    /** Makes this class the positive one, if it is one of two. */
    public Outcomes turnTo(@Nullable String positiveClass) {
        twoClasses = twoClasses == null ? null : twoClasses.about(positiveClass);
        return this;
    }

    /** Null unless labels have come that are one of a model's two classes. It lacks those that a release up to 0.2.2 has judged. */
    public @Nullable TwoClassOutcomes twoClasses() {
        return twoClasses == null || twoClasses.labels() == 0 ? null : twoClasses;
    }

    public double[][] calibration() {
        return calibration;
    }

    /**
     * {@link #metrics} and those of two classes. The log loss is that of all labels, so its baseline is left out unless that is of all labels too.
     */
    public Map<String, Double> allMetrics() {
        Map<String, Double> all = metrics();
        TwoClassOutcomes two = twoClasses();
        if (two != null) {
            two.metrics().forEach(all::putIfAbsent);
            if (two.labels() + two.unknown() < labels()) {
                all.remove("baselineLogLoss");
            }
        }
        return all;
    }

    /** One line, and for two classes a second, which counts its own labels. */
    public List<String> describe() {
        String line = Text.count(labels(), "label") + ", " + Figures.list(metrics());
        TwoClassOutcomes two = twoClasses();
        if (two == null) {
            return List.of(line);
        }
        return List.of(line + (two.caveat() == null ? "" : "; " + two.caveat()), two.describe());
    }

    public long labels() {
        return (long) sums[LABELS];
    }

    /** Those that apply. The calibration error is the mean gap between a bin's probability and its share of right predictions. */
    public Map<String, Double> metrics() {
        double gaps = IntStream.range(0, BINS)
                .mapToDouble(bin -> Math.abs(calibration[1][bin] - calibration[2][bin]))
                .sum();
        double numbers = sums[LABELS] - sums[CLASSIFIED];
        double[] values = {
            sums[RIGHT] / sums[CLASSIFIED],
            sums[LOSS] / sums[WITH_LOSS],
            gaps / Arrays.stream(calibration[0]).sum(),
            Math.sqrt(sums[SQUARED_ERROR] / numbers),
            sums[ABSOLUTE_ERROR] / numbers
        };
        Map<String, Double> metrics = new LinkedHashMap<>();
        IntStream.range(0, values.length)
                .filter(i -> Double.isFinite(values[i]))
                .forEachOrdered(i -> metrics.put(METRICS.get(i), values[i]));
        return metrics;
    }
}
