package dev.millrace.internal.algorithms.linear;

import com.google.common.primitives.Doubles;
import dev.millrace.internal.algorithms.optim.Lbfgs;
import dev.millrace.internal.algorithms.optim.Solution;
import dev.millrace.param.PenalizedParams;
import dev.millrace.pipeline.Dataset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;

/**
 * The hinge loss of a support vector machine, with its corner rounded off over a width. L-BFGS needs a smooth loss, so a fit
 * follows the optimum from a wide rounding to one that is too narrow to matter.
 */
public record Hinge(double width) implements Loss {
    private static final double NARROWING = 10;
    private static final double NARROWEST = 1e-10;
    /** Each width may use this share of the iterations that are left. */
    private static final double SHARE = 0.35;

    @Override
    public double apply(double[] margins, double label) {
        double sign = 2 * label - 1;
        double shortfall = 1 - sign * margins[0];
        double slope = slopeAt(shortfall);
        margins[0] = -sign * slope;
        return slope == 1 ? shortfall : slope * slope * width;
    }

    private double slopeAt(double shortfall) {
        if (shortfall >= width) {
            return 1;
        }
        return shortfall <= -width ? 0 : (shortfall + width) / (2 * width);
    }

    /** The history has the rounded objective, which is never below the true one, and ends with the true one. */
    public static Fit fit(PenalizedParams<?> params, Dataset data, Examples examples) {
        double[] deviations = examples.deviations(false);
        var offset = LinearObjective.Offset.of(params.getFitIntercept(), params.getFitIntercept());
        Penalty penalty = new Penalty(0, params.getRegParam(), params.getStandardization());
        DoubleFunction<LinearObjective> rounded =
                width -> new LinearObjective(examples, deviations, new Hinge(width), 1, offset, penalty);
        LinearObjective exact = rounded.apply(0);
        double[] x = new double[deviations.length + (params.getFitIntercept() ? 1 : 0)];
        List<Double> history = new ArrayList<>(List.of(1.0));
        double narrowest = Math.max(NARROWEST, params.getTol());
        Solution last = null;
        for (double width = 1; history.size() <= params.getMaxIter(); width /= NARROWING) {
            boolean isLast = width < narrowest * NARROWING / 2;
            int left = params.getMaxIter() + 1 - history.size();
            last = new Lbfgs()
                    .minimize(
                            rounded.apply(width),
                            x,
                            isLast ? left : (int) Math.ceil(left * SHARE),
                            params.getTol(),
                            (iteration, value) -> {
                                history.add(value);
                                data.report(
                                        String.format(
                                                Locale.ROOT,
                                                "%s: iteration %d, objective %.6f",
                                                params.id(),
                                                history.size() - 1,
                                                value),
                                        history.size() - 1,
                                        params.getMaxIter());
                            });
            x = last.x();
            if (isLast) {
                break;
            }
        }
        if (last == null || last.end() == Solution.End.MAX_ITER) {
            data.warn(params + " stopped at maxIter, " + params.getMaxIter()
                    + ", before it converged. Raise maxIter or regParam.");
        }
        history.set(history.size() - 1, exact.evaluate(x, new double[x.length]));
        return new Fit(exact.coefficients(x), Doubles.toArray(history));
    }
}
