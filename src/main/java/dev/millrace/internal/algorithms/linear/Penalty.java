package dev.millrace.internal.algorithms.linear;

import dev.millrace.internal.algorithms.optim.Lbfgs;
import dev.millrace.internal.algorithms.optim.Optimizer;
import dev.millrace.internal.algorithms.optim.Owlqn;
import dev.millrace.param.LinearParams;

/**
 * Spark's elastic-net penalty.
 *
 * @param standardized whether it is on the coefficients of the standardized features, or of the original ones
 */
public record Penalty(double l1, double l2, boolean standardized) {
    public static Penalty of(LinearParams<?> params, double unit) {
        double strength = params.getRegParam() / unit;
        return new Penalty(
                strength * params.getElasticNetParam(),
                strength * (1 - params.getElasticNetParam()),
                params.getStandardization());
    }

    /** The L2 weight of a standardized coefficient. */
    double l2For(double inverseDeviation) {
        return standardized || l2 == 0 ? l2 : l2 * inverseDeviation * inverseDeviation;
    }

    /** OWL-QN if there is an L1 part, and else L-BFGS. Variables past the features' are not penalized. */
    Optimizer optimizer(double[] inverseDeviations, int sets, int variables) {
        if (l1 == 0) {
            return new Lbfgs();
        }
        double[] weights = new double[variables];
        // The variables past the features are intercepts, which have no penalty.
        for (int i = 0; i < variables && i / sets < inverseDeviations.length; i++) {
            weights[i] = standardized ? l1 : l1 * inverseDeviations[i / sets];
        }
        return new Owlqn(weights);
    }
}
