package dev.millrace.classification;

import dev.millrace.param.Constraint;
import dev.millrace.param.GBTParams;
import dev.millrace.param.HasClassWeight;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.param.HasThresholds;
import dev.millrace.param.Param;

/** What {@link GBTClassifier} and its model share. */
interface GBTClassifierParams<S>
        extends GBTParams<S>, HasProbabilityCol<S>, HasClassWeight<S>, HasRawPredictionCol<S>, HasThresholds<S> {
    @Override
    default Param<Long> seed() {
        return GBTParams.super.seed().withDefault(-1287390502L);
    }

    @Override
    default Param<String> lossType() {
        return GBTParams.super.lossType().withDefault("logistic").where(Constraint.oneOf("logistic"));
    }
}
