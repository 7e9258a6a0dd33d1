package dev.millrace.internal.learning.model;

import dev.millrace.internal.algorithms.linear.Coefficients;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * All that FTRL-Proximal has learned. Saved models and the learner's state hold these components by name.
 *
 * @param sets the weights of each feature: one for a binomial model, and else one for each class
 * @param features the indices, ascending, of the features that have ever been non-zero
 * @param z the paper's z, for the intercept and then for each of those features, with the sets side by side
 * @param n the sums of the squared gradients, in the same order
 * @param labels how many labels it has learned from
 */
public record FtrlState(
        FtrlRates rates, int numFeatures, int sets, int[] features, double[] z, double[] n, long labels) {
    /** A model that was fitted on one class has an infinite intercept. */
    private static final double LARGEST_INTERCEPT = 20;

    public static FtrlState empty(FtrlRates rates, int numFeatures, int sets) {
        return new FtrlState(rates, numFeatures, sets, new int[0], new double[sets], new double[sets], 0);
    }

    /** A state that has these weights, and has seen no gradient. */
    public static FtrlState of(Coefficients start, FtrlRates rates) {
        int sets = start.intercepts().length;
        double[] z = new double[sets + start.values().length];
        Arrays.setAll(
                z,
                i -> i < sets
                        ? rates.unpenalized().sumFor(finite(start.intercepts()[i]), 0)
                        : rates.sumFor(start.values()[i - sets], 0));
        return new FtrlState(rates, start.numFeatures(), sets, start.features(), z, new double[z.length], 0);
    }

    /** The same weights, to go on from with other rates. */
    public FtrlState withRates(FtrlRates next) {
        if (next.equals(rates)) {
            return this;
        }
        double[] sums = new double[z.length];
        Arrays.setAll(sums, i -> (i < sets ? next.unpenalized() : next).sumFor(weightAt(i), Math.sqrt(n[i])));
        return new FtrlState(next, numFeatures, sets, features, sums, n, labels);
    }

    /** With class k in the place of class {@code from[k]}, which is -1 for a new class. A binomial model keeps its two. */
    public FtrlState withClasses(int[] from) {
        if (sets == 1) {
            return from[0] == 0
                    ? this
                    : new FtrlState(
                            rates,
                            numFeatures,
                            1,
                            features,
                            Arrays.stream(z).map(sum -> -sum).toArray(),
                            n,
                            labels);
        }
        UnaryOperator<double[]> moved = values -> IntStream.range(0, (features.length + 1) * from.length)
                .mapToDouble(
                        i -> from[i % from.length] < 0 ? 0 : values[i / from.length * sets + from[i % from.length]])
                .toArray();
        return new FtrlState(rates, numFeatures, from.length, features, moved.apply(z), moved.apply(n), labels);
    }

    /** Without the features whose weights are all zero. */
    public Coefficients coefficients() {
        int[] active = new int[features.length];
        double[] values = new double[z.length - sets];
        int count = 0;
        for (int j = 0; j < features.length; j++) {
            boolean used = false;
            for (int k = 0; k < sets; k++) {
                values[count * sets + k] = weightAt((j + 1) * sets + k);
                used |= values[count * sets + k] != 0;
            }
            active[count] = features[j];
            count += used ? 1 : 0;
        }
        return new Coefficients(
                numFeatures,
                Arrays.copyOf(active, count),
                Arrays.copyOf(values, count * sets),
                IntStream.range(0, sets).mapToDouble(this::weightAt).toArray());
    }

    private double weightAt(int i) {
        return (i < sets ? rates.unpenalized() : rates).weight(z[i], Math.sqrt(n[i]));
    }

    private static double finite(double intercept) {
        return Double.isInfinite(intercept) ? Math.copySign(LARGEST_INTERCEPT, intercept) : intercept;
    }
}
