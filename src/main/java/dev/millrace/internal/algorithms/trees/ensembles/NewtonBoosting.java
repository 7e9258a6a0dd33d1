package dev.millrace.internal.algorithms.trees.ensembles;

import dev.millrace.internal.algorithms.trees.bins.BinLayout;
import dev.millrace.internal.algorithms.trees.growing.Criterion;
import dev.millrace.internal.algorithms.trees.growing.NewtonStep;
import dev.millrace.internal.algorithms.trees.growing.TreeGrower;
import dev.millrace.param.BoostedTreesParams;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Second-order boosting. It starts from the best constant, and each leaf is a penalized Newton step.
 *
 * @param classes 0 for a regression
 */
record NewtonBoosting(TreeData rows, BoostedTreesParams<?> params, int classes) implements BoostingRules {
    /** The share that a class with no rows starts with. */
    private static final double LEAST_SHARE = 1e-15;

    @Override
    public BoostingLoss loss() {
        return switch (classes) {
            case 0 -> BoostingLoss.SQUARED;
            case 2 -> BoostingLoss.LOGISTIC;
            default -> BoostingLoss.SOFTMAX;
        };
    }

    @Override
    public double[] start() {
        if (classes == 0) {
            return new double[] {rows.survey.meanLabel()};
        }
        double total = rows.survey.weight();
        double[] logShares = Arrays.stream(Arrays.copyOf(rows.survey.classWeights(), classes))
                .map(weight -> StrictMath.log(Math.max(weight / total, LEAST_SHARE)))
                .toArray();
        return classes == 2 ? new double[] {logShares[1] - logShares[0]} : logShares;
    }

    @Override
    public double rowRate() {
        return params.getSubsamplingRate();
    }

    @Override
    public TreeGrower.Settings settings(BinLayout layout) {
        int all = layout.columns().size();
        return rows.settings((int) Math.ceil(params.getFeatureSamplingRate() * all), all, false);
    }

    @Override
    public int width() {
        return 2;
    }

    @Override
    public Criterion criterion(int iteration, double curvatureScale, double slopeScale) {
        return new NewtonStep(
                1 / curvatureScale,
                1 / slopeScale,
                params.getRegParam(),
                params.getMinChildWeight(),
                params.getMinInfoGain());
    }

    @Override
    public double step(int iteration) {
        return params.getStepSize();
    }

    @Override
    public @Nullable Double labelOrigin(int iteration) {
        return null;
    }

    @Override
    public boolean improves(double loss, double best) {
        return loss < best;
    }

    @Override
    public int patience() {
        return params.getEarlyStoppingRounds();
    }
}
