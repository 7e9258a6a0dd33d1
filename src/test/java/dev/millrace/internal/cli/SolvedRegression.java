package dev.millrace.internal.cli;

import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BisectionSolver;

/** An answer that is found without the code under test. */
final class SolvedRegression {
    private SolvedRegression() {}

    /**
     * Solves the logistic regression of comma-space-cells by hand. In its train.csv, each clerk is low and each chief is high, and its
     * job.yaml gives each job one indicator. The result r is the probability that the model gives to wrong classes, summed over the
     * rows of one job. The intercept has no penalty, so r is the same for both jobs.
     *
     * <p>Of n rows, the penalty is regParam / 2 * variance * weight^2 for each indicator, so the gradient is zero where the two weights
     * are plus and minus r / (n * regParam * variance). Their distance must also be the distance between the two jobs' log odds.
     */
    static double residualOfEachJob(int clerks, int chiefs, double regParam) {
        double rows = clerks + chiefs;
        double variance = clerks * chiefs / (rows * (rows - 1));
        UnivariateFunction gap =
                r -> Math.log(clerks / r - 1) + Math.log(chiefs / r - 1) - 2 * r / (rows * regParam * variance);
        return new BisectionSolver(1e-12).solve(100, gap, 1e-6, 1);
    }
}
