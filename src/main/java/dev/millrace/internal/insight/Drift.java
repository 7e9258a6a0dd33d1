package dev.millrace.internal.insight;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.pipeline.PipelineModel;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;

/** Compares each window of scored rows with a model's profile. For one thread, though others may read its figures. */
public final class Drift {
    public static final int WINDOW = 1000;

    private static final String OWN_PREDICTION = "prediction without the threshold";

    /** How far above the expected share of unseen features a window may lie. */
    private static final double UNSEEN_MARGIN = 0.15;

    /** The share of predictions that would have to change class to match those of training. */
    private static final double LARGEST_SHIFT = 0.25;

    /** The figures of one window. A shift is NaN for a regression. */
    public record Reading(double unseen, double expectedUnseen, double classShift) {
        public static final Reading NONE = new Reading(Double.NaN, Double.NaN, Double.NaN);

        public boolean tooManyUnseen() {
            return unseen > expectedUnseen + UNSEEN_MARGIN;
        }

        public boolean classesShifted() {
            return classShift > LARGEST_SHIFT;
        }
    }

    private final Profile profile;
    private final Consumer<Reading> readings;

    /** The last is for any class that training never predicted. */
    private final int[] classes;

    private int rows;
    private long entries;
    private long unseen;

    private Drift(Profile profile, Consumer<Reading> readings) {
        this.profile = profile;
        this.readings = readings;
        classes = new int[profile.predicted().size() + 1];
    }

    /**
     * A step to go before a threshold. The profile has the shares of the model's own decisions, so those are what a window is compared by. The
     * threshold's would look like drift on the training rows themselves.
     */
    public static Step keepingOwnPrediction(PipelineModel model) {
        String column = PredictionColumns.of(model).prediction();
        return Step.of("drift", binder -> {
            Input<Number> prediction = binder.numericInput(column);
            Output<Double> kept = binder.output(OWN_PREDICTION, DataType.DOUBLE);
            return row -> kept.set(row, prediction.require(row).doubleValue());
        });
    }

    /** A step to follow the model's own, in this process. */
    public static Step step(PipelineModel model, Profile profile, Consumer<Reading> readings) {
        return Step.watching("drift", binder -> {
            Input<Vector> features =
                    binder.input(requireNonNull(PredictionColumns.of(model).features()), DataType.VECTOR);
            Input<Number> prediction = binder.numericInput(
                    binder.has(OWN_PREDICTION)
                            ? OWN_PREDICTION
                            : PredictionColumns.of(model).prediction());
            ToIntFunction<RowBuffer> unknown = new FeatureNames(model, binder).unknownValues();
            Drift drift = new Drift(profile, readings);
            return row -> drift.see(
                    features.require(row),
                    unknown.applyAsInt(row),
                    prediction.require(row).intValue());
        });
    }

    private void see(Vector features, int unknownTerms, int predicted) {
        double[] values = VectorEntries.stored(features);
        for (int i = 0; i < values.length; i++) {
            if (values[i] != 0) {
                entries++;
                int index = features instanceof SparseVector sparse ? sparse.indices[i] : i;
                unseen += profile.seen().get(index & (Profile.SLOTS - 1)) ? 0 : 1;
            }
        }
        entries += unknownTerms;
        unseen += unknownTerms;
        classes[Math.max(0, Math.min(predicted, classes.length - 1))]++;
        if (++rows == WINDOW) {
            readings.accept(new Reading((double) unseen / Math.max(1, entries), profile.expectedUnseen(), shift()));
            Arrays.fill(classes, 0);
            rows = 0;
            entries = 0;
            unseen = 0;
        }
    }

    /** The total variation distance, less what a window of this size would show by chance. */
    private double shift() {
        double distance = classes[classes.length - 1] / (double) WINDOW;
        for (int k = 0; k < classes.length - 1; k++) {
            double share = profile.predicted().get(k);
            distance += Math.abs(classes[k] / (double) WINDOW - share)
                    - Math.sqrt(2 / Math.PI * share * Math.max(0, 1 - share) / WINDOW);
        }
        return profile.predicted().isEmpty() ? Double.NaN : Math.max(0, distance / 2);
    }
}
