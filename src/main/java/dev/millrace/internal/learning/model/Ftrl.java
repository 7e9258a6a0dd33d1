package dev.millrace.internal.learning.model;

import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.base.VectorEntries;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Logistic regression by FTRL-Proximal: algorithm 1 of McMahan et al., "Ad Click Prediction: a View from the Trenches"
 * (2013). With several classes, the gradient is that of the softmax. A label costs time in proportion to the row's
 * non-zero features, and memory goes only to features that have been seen. For one thread at a time.
 */
public final class Ftrl {
    /** The square of a larger gradient could overflow, and would spoil the model for good. */
    private static final double LARGEST_VALUE = 1e100;

    private static final int INTERCEPT = 0;

    private final FtrlRates rates;
    private final FtrlRates interceptRates;
    private final int numFeatures;
    private final int sets;
    private final FeatureSlots slots = new FeatureSlots();

    /** The slots that have changed since {@link #forgetChanges}. */
    private final BitSet changed = new BitSet();

    /** By slot, and then by set. */
    private double[] z;

    private double[] n;
    private double[] weights;
    private long labels;

    public Ftrl(FtrlState state) {
        rates = state.rates();
        interceptRates = rates.unpenalized();
        numFeatures = state.numFeatures();
        sets = state.sets();
        z = new double[state.z().length];
        n = new double[z.length];
        weights = new double[z.length];
        overwrite(state);
        forgetChanges();
    }

    /** Why a row cannot be learned from, in words that follow "holds"; null if it can. */
    public static @Nullable String objection(Vector features, double weight) {
        for (double value : VectorEntries.stored(features)) {
            if (!(Math.abs(value) * Math.max(1, weight) <= LARGEST_VALUE)) {
                return value + ", which with a weight of " + weight + " is too large to learn from";
            }
        }
        return weight <= LARGEST_VALUE ? null : "a row whose weight of " + weight + " is too large to learn from";
    }

    /** For each class. */
    public double[] probabilities(Vector features) {
        double[] margins = Arrays.copyOf(weights, sets);
        double[] values = VectorEntries.stored(features);
        int[] indices = features instanceof SparseVector sparse ? sparse.indices : null;
        for (int i = 0; i < values.length; i++) {
            int at = sets * slots.find(indices == null ? i : indices[i]);
            for (int k = 0; at > 0 && k < sets; k++) {
                margins[k] += values[i] * weights[at + k];
            }
        }
        if (sets == 1) {
            return new double[] {Probabilities.sigmoid(-margins[0]), Probabilities.sigmoid(margins[0])};
        }
        Probabilities.softmax(margins);
        return margins;
    }

    /** Returns the probabilities that it gave the row before it learned from it. */
    public double[] learn(Vector features, int label, double weight) {
        double[] probabilities = probabilities(features);
        labels++;
        if (weight == 0) {
            return probabilities;
        }
        double[] slopes = new double[sets];
        for (int k = 0, first = probabilities.length - sets; k < sets; k++) {
            slopes[k] = weight * (probabilities[first + k] - (first + k == label ? 1 : 0));
        }
        step(features, slopes);
        return probabilities;
    }

    /**
     * Changes the class of a row that has been learned. The step is the gradient for the new class less that for the old one, in
     * which the probabilities cancel. So both steps together are, on average, the step for the new class.
     */
    public void correct(Vector features, int from, int to, double weight) {
        double[] slopes = new double[sets];
        int first = sets == 1 ? 1 : 0;
        Arrays.setAll(slopes, k -> weight * ((first + k == from ? 1 : 0) - (first + k == to ? 1 : 0)));
        step(features, slopes);
    }

    private void step(Vector features, double[] slopes) {
        if (rates.fitIntercept()) {
            update(INTERCEPT, 1, slopes, interceptRates);
        }
        double[] values = VectorEntries.stored(features);
        int[] indices = features instanceof SparseVector sparse ? sparse.indices : null;
        for (int i = 0; i < values.length; i++) {
            if (values[i] != 0) {
                update(slotFor(indices == null ? i : indices[i]), values[i], slopes, rates);
            }
        }
    }

    private void update(int slot, double value, double[] slopes, FtrlRates own) {
        changed.set(slot);
        for (int k = 0, at = slot * sets; k < sets; k++, at++) {
            double gradient = slopes[k] * value;
            double before = Math.sqrt(n[at]);
            n[at] += gradient * gradient;
            double root = Math.sqrt(n[at]);
            z[at] += gradient - (root - before) / own.alpha() * weights[at];
            weights[at] = own.weight(z[at], root);
        }
    }

    public FtrlState state() {
        return stateOf(IntStream.rangeClosed(1, slots.size()));
    }

    /** The intercept, and the features that have changed since {@link #forgetChanges}. */
    FtrlState changes() {
        return stateOf(changed.stream().filter(slot -> slot != INTERCEPT));
    }

    void forgetChanges() {
        changed.clear();
    }

    /** Takes over the intercept and the features of a state with the same rates. Other features stay. */
    void overwrite(FtrlState part) {
        labels = part.labels();
        for (int j = 0; j <= part.features().length; j++) {
            int slot = j == 0 ? INTERCEPT : slotFor(part.features()[j - 1]);
            changed.set(slot);
            for (int k = 0, at = slot * sets; k < sets; k++, at++) {
                z[at] = part.z()[j * sets + k];
                n[at] = part.n()[j * sets + k];
                weights[at] = (j == 0 ? interceptRates : rates).weight(z[at], Math.sqrt(n[at]));
            }
        }
    }

    private FtrlState stateOf(IntStream chosen) {
        long[] sorted = chosen.mapToLong(slot -> (long) slots.featureAt(slot) << Integer.SIZE | slot)
                .sorted()
                .toArray();
        int[] features = new int[sorted.length];
        double[] sums = Arrays.copyOf(z, (sorted.length + 1) * sets);
        double[] squares = Arrays.copyOf(n, sums.length);
        for (int j = 0; j < sorted.length; j++) {
            features[j] = (int) (sorted[j] >>> Integer.SIZE);
            System.arraycopy(z, (int) sorted[j] * sets, sums, (j + 1) * sets, sets);
            System.arraycopy(n, (int) sorted[j] * sets, squares, (j + 1) * sets, sets);
        }
        return new FtrlState(rates, numFeatures, sets, features, sums, squares, labels);
    }

    private int slotFor(int feature) {
        int slot = slots.add(feature);
        if (Math.multiplyExact(slot + 1, sets) > z.length) {
            int length = Math.multiplyExact(slot + 1 + slot / 2, sets);
            z = Arrays.copyOf(z, length);
            n = Arrays.copyOf(n, length);
            weights = Arrays.copyOf(weights, length);
        }
        return slot;
    }
}
