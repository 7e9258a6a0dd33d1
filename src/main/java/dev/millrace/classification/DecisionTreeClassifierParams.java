package dev.millrace.classification;

import dev.millrace.param.Constraint;
import dev.millrace.param.DecisionTreeParams;
import dev.millrace.param.HasClassWeight;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.param.HasThresholds;
import dev.millrace.param.Param;

/** What {@link DecisionTreeClassifier} and its model share. */
interface DecisionTreeClassifierParams<S>
        extends DecisionTreeParams<S>,
                HasProbabilityCol<S>,
                HasClassWeight<S>,
                HasRawPredictionCol<S>,
                HasThresholds<S> {
    @Override
    default Param<Long> seed() {
        return DecisionTreeParams.super.seed().withDefault(159147643L);
    }

    @Override
    default Param<String> impurity() {
        return DecisionTreeParams.super.impurity().withDefault("gini").where(Constraint.oneOf("gini", "entropy"));
    }
}
