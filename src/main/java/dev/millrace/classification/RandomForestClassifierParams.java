package dev.millrace.classification;

import dev.millrace.param.Constraint;
import dev.millrace.param.HasClassWeight;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.param.HasThresholds;
import dev.millrace.param.Param;
import dev.millrace.param.RandomForestParams;

/** What {@link RandomForestClassifier} and its model share. */
interface RandomForestClassifierParams<S>
        extends RandomForestParams<S>,
                HasProbabilityCol<S>,
                HasClassWeight<S>,
                HasRawPredictionCol<S>,
                HasThresholds<S> {
    @Override
    default Param<Long> seed() {
        return RandomForestParams.super.seed().withDefault(207336481L);
    }

    @Override
    default Param<String> impurity() {
        return RandomForestParams.super.impurity().withDefault("gini").where(Constraint.oneOf("gini", "entropy"));
    }
}
