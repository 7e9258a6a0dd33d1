package dev.millrace.internal.algorithms.linear;

import dev.millrace.MillraceException;
import dev.millrace.internal.algorithms.optim.Lbfgsb;
import dev.millrace.internal.algorithms.optim.Objective;
import dev.millrace.internal.algorithms.optim.Optimizer;
import dev.millrace.internal.algorithms.optim.Solution;
import dev.millrace.internal.algorithms.sums.FixedPoint;
import dev.millrace.internal.base.Text;
import dev.millrace.param.LinearParams;
import dev.millrace.pipeline.Dataset;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Spark's objective: the weighted mean loss plus an L2 penalty. The variables are the coefficients of the standardized
 * features, by feature and then class, followed by any intercepts. Centring the features helps convergence, and leaves the optimum alone.
 */
public final class LinearObjective implements Objective {
    /** What is added to each margin. */
    public enum Offset {
        NONE,
        /** An intercept, with the features as they are: bounds on it then apply directly. */
        INTERCEPT,
        /** What centres the features, and no variable. */
        CENTRING,
        CENTRED_INTERCEPT;

        public static Offset of(boolean intercept, boolean centred) {
            if (intercept) {
                return centred ? CENTRED_INTERCEPT : INTERCEPT;
            }
            return centred ? CENTRING : NONE;
        }
    }

    private static final double MOST_PRECISION_WASTED = 1 << 12;

    private final Examples examples;
    private final Loss loss;
    private final int sets;
    private final boolean intercept;
    private final boolean centred;
    private final Penalty elasticNet;
    /** 0 for a constant feature, whose coefficient therefore stays 0. */
    private final double[] inverseDeviation;

    private final double[] penalty;
    private final int coefficients;
    private double[] scratch = new double[0];

    /** Prepares the objective over examples that have {@code sets} margins each. */
    public LinearObjective(
            Examples examples, double[] deviations, Loss loss, int sets, Offset offset, Penalty elasticNet) {
        this.examples = examples;
        this.loss = loss;
        this.sets = sets;
        this.elasticNet = elasticNet;
        intercept = offset == Offset.INTERCEPT || offset == Offset.CENTRED_INTERCEPT;
        centred = offset == Offset.CENTRING || offset == Offset.CENTRED_INTERCEPT;
        inverseDeviation = Arrays.stream(deviations)
                .map(deviation -> deviation > 0 ? 1 / deviation : 0)
                .toArray();
        penalty = Arrays.stream(inverseDeviation).map(elasticNet::l2For).toArray();
        coefficients = (int) Math.min(Integer.MAX_VALUE, (long) deviations.length * sets);
    }

    /** Optimises from zero coefficients and the given intercepts, with the optimiser that the penalty and bounds call for. */
    public Fit minimize(LinearParams<?> params, Dataset data, double[] intercepts, @Nullable Bounds bounds) {
        long needed = (long) coefficients * Double.BYTES * Optimizer.ARRAYS;
        if (needed > Runtime.getRuntime().maxMemory() || coefficients == Integer.MAX_VALUE) {
            throw new MillraceException(params + ": " + Text.count(penalty.length, "feature") + " in use, with "
                    + Text.count(sets, "coefficient") + " each, need about " + (needed >> 20)
                    + " MiB to train, but the heap has " + (Runtime.getRuntime().maxMemory() >> 20)
                    + " MiB. Use fewer features or classes, or a larger heap.");
        }
        double[] start = new double[coefficients + (intercept ? sets : 0)];
        System.arraycopy(intercepts, 0, start, coefficients, start.length - coefficients);
        Optimizer optimizer;
        if (bounds == null) {
            optimizer = elasticNet.optimizer(inverseDeviation, sets, start.length);
        } else {
            double[] lower = IntStream.range(0, start.length)
                    .mapToDouble(i -> bound(bounds, false, i))
                    .toArray();
            double[] upper = IntStream.range(0, start.length)
                    .mapToDouble(i -> bound(bounds, true, i))
                    .toArray();
            Arrays.setAll(start, i -> Math.max(lower[i], Math.min(upper[i], start[i])));
            optimizer = new Lbfgsb(lower, upper);
        }
        if (params.getRegParam() == 0) {
            NearlyEqualFeatures.warn(params, data, examples, inverseDeviation);
        }
        Solution solution = Fit.minimize(optimizer, this, start, params, data);
        return new Fit(coefficients(solution.x()), solution.history());
    }

    private double bound(Bounds bounds, boolean high, int variable) {
        int j = variable / sets;
        if (j == penalty.length) {
            return bounds.get(high, variable % sets, -1);
        }
        return inverseDeviation[j] == 0
                ? 0
                : bounds.get(high, variable % sets, examples.moments.active[j]) / inverseDeviation[j];
    }

    double[] inverseDeviations() {
        return inverseDeviation;
    }

    @Override
    public double evaluate(double[] x, double[] gradient) {
        if (scratch.length != coefficients) {
            scratch = new double[coefficients];
        }
        double[] intercepts = unstandardize(x, scratch, this::storedCentre);
        for (int j = 0; j < penalty.length; j++) {
            double unscale = 1 / examples.scale[j];
            for (int i = j * sets; i < (j + 1) * sets; i++) {
                scratch[i] *= unscale;
            }
        }
        // The root mean square of a stored feature is below 1/2.
        double slopeScale = FixedPoint.unit(loss.typicalSlope(
                        () -> Arrays.stream(intercepts).map(Math::abs).sum()
                                + Arrays.stream(scratch).map(Math::abs).sum() / 2))
                / 4;
        GradientPass.Sums sums = examples.run(new GradientPass(scratch, intercepts, loss, slopeScale));

        double perWeight = 1 / examples.moments.weight;
        // Large coefficients that cancel each other make that limit far too cautious, and the gradient coarse.
        double finer =
                FixedPoint.unit(Math.max(1, loss.typicalSlopeAt(sums.loss().value() * perWeight))) / 4;
        if (finer > slopeScale * MOST_PRECISION_WASTED) {
            slopeScale = finer;
            sums = examples.run(new GradientPass(scratch, intercepts, loss, finer));
        }
        double perSlope = perWeight / slopeScale;
        double[] slopes =
                Arrays.stream(sums.intercepts()).map(sum -> sum * perSlope).toArray();
        double squares = 0;
        for (int j = 0; j < penalty.length; j++) {
            double unscale = inverseDeviation[j] / examples.scale[j] * perSlope;
            double centre = storedCentre(j) * inverseDeviation[j];
            for (int k = 0; k < sets; k++) {
                int i = j * sets + k;
                gradient[i] = sums.coefficients()[i] * unscale - centre * slopes[k] + penalty[j] * x[i];
                squares += penalty[j] * x[i] * x[i];
            }
        }
        System.arraycopy(slopes, 0, gradient, coefficients, x.length - coefficients);
        return sums.loss().value() * perWeight + squares / 2;
    }

    /** What is taken from a feature's stored values, before their scale, to give the feature as the objective has it. */
    private double storedCentre(int j) {
        return centred ? examples.storedMean[j] : -examples.shift[j];
    }

    /** The model that a point stands for, in the features' own units. */
    Coefficients coefficients(double[] x) {
        double[] values = new double[coefficients];
        double[] intercepts = unstandardize(x, values, j -> examples.shift[j] + storedCentre(j));
        return new Coefficients(examples.width(), examples.moments.active, values, intercepts);
    }

    private double[] unstandardize(double[] x, double[] values, IntToDoubleFunction centres) {
        double[] intercepts = intercept ? Arrays.copyOfRange(x, values.length, x.length) : new double[sets];
        for (int j = 0; j < penalty.length; j++) {
            double centre = centres.applyAsDouble(j);
            for (int k = 0; k < sets; k++) {
                int i = j * sets + k;
                values[i] = x[i] * inverseDeviation[j];
                intercepts[k] -= values[i] * centre;
            }
        }
        return intercepts;
    }
}
