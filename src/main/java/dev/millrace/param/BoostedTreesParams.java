package dev.millrace.param;

/** The params of boosted trees with second-order leaves. */
public interface BoostedTreesParams<S> extends BoostingParams<S>, HasSplitCols<S> {
    @Override
    default Param<Integer> maxIter() {
        return BoostingParams.super.maxIter().withDefault(100);
    }

    @Override
    default Param<Integer> maxDepth() {
        return BoostingParams.super.maxDepth().withDefault(6);
    }

    @Override
    default Param<Integer> maxBins() {
        return BoostingParams.super.maxBins().withDefault(256).where(Constraint.atLeast(3));
    }

    default Param<Double> regParam() {
        return Param.of(this, "regParam", ParamType.DOUBLE, "strength of the L2 penalty on each leaf's value")
                .withDefault(1.0)
                .where(Constraint.atLeast(0));
    }

    default S setRegParam(double value) {
        return set(regParam(), value);
    }

    default double getRegParam() {
        return getOrDefault(regParam());
    }

    default Param<Double> minChildWeight() {
        return Param.of(
                        this,
                        "minChildWeight",
                        ParamType.DOUBLE,
                        "least sum of the loss's curvature in each child of a split; a row has 1 in a regression, and up to 0.5 with classes")
                .withDefault(1.0)
                .where(Constraint.atLeast(0));
    }

    default S setMinChildWeight(double value) {
        return set(minChildWeight(), value);
    }

    default double getMinChildWeight() {
        return getOrDefault(minChildWeight());
    }

    default Param<Double> subsamplingRate() {
        return Param.of(this, "subsamplingRate", ParamType.DOUBLE, "share of the rows that each iteration learns from")
                .withDefault(1.0)
                .where(Constraint.of("above 0 and at most 1", value -> value > 0 && value <= 1));
    }

    default S setSubsamplingRate(double value) {
        return set(subsamplingRate(), value);
    }

    default double getSubsamplingRate() {
        return getOrDefault(subsamplingRate());
    }

    default Param<Double> featureSamplingRate() {
        return Param.of(
                        this,
                        "featureSamplingRate",
                        ParamType.DOUBLE,
                        "share of the features that each tree may split on")
                .withDefault(1.0)
                .where(Constraint.of("above 0 and at most 1", value -> value > 0 && value <= 1));
    }

    default S setFeatureSamplingRate(double value) {
        return set(featureSamplingRate(), value);
    }

    default double getFeatureSamplingRate() {
        return getOrDefault(featureSamplingRate());
    }

    default Param<Double> validationFraction() {
        return Param.of(
                        this,
                        "validationFraction",
                        ParamType.DOUBLE,
                        "share of the rows, drawn by the seed or the latest by timeCol, that are not trained on, but tell when to stop")
                .withDefault(0.0)
                .where(Constraint.of("at least 0 and below 1", value -> value >= 0 && value < 1));
    }

    default S setValidationFraction(double value) {
        return set(validationFraction(), value);
    }

    default double getValidationFraction() {
        return getOrDefault(validationFraction());
    }

    default Param<Integer> earlyStoppingRounds() {
        return Param.of(
                        this,
                        "earlyStoppingRounds",
                        ParamType.INT,
                        "with validation rows, boosting stops after this many iterations without a lower loss, and keeps the best")
                .withDefault(10)
                .where(Constraint.atLeast(1));
    }

    default S setEarlyStoppingRounds(int value) {
        return set(earlyStoppingRounds(), value);
    }

    default int getEarlyStoppingRounds() {
        return getOrDefault(earlyStoppingRounds());
    }
}
