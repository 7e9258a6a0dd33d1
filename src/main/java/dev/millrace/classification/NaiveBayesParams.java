package dev.millrace.classification;

import dev.millrace.param.Constraint;
import dev.millrace.param.HasClassWeight;
import dev.millrace.param.HasFeaturesCol;
import dev.millrace.param.HasLabelCol;
import dev.millrace.param.HasPredictionCol;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.param.HasThresholds;
import dev.millrace.param.HasWeightCol;
import dev.millrace.param.Param;
import dev.millrace.param.ParamType;

/** What {@link NaiveBayes} and its model share. */
interface NaiveBayesParams<S>
        extends HasFeaturesCol<S>,
                HasLabelCol<S>,
                HasWeightCol<S>,
                HasPredictionCol<S>,
                HasProbabilityCol<S>,
                HasClassWeight<S>,
                HasRawPredictionCol<S>,
                HasThresholds<S> {
    default Param<String> modelType() {
        return Param.of(
                        this,
                        "modelType",
                        ParamType.STRING,
                        "multinomial and complement take counts, bernoulli takes 0 and 1, and gaussian takes any numbers")
                .withDefault("multinomial")
                .where(Constraint.oneOf("multinomial", "complement", "bernoulli", "gaussian"));
    }

    default S setModelType(String value) {
        return set(modelType(), value);
    }

    default String getModelType() {
        return getOrDefault(modelType());
    }

    default Param<Double> smoothing() {
        return Param.of(this, "smoothing", ParamType.DOUBLE, "what is added to every count; gaussian has none")
                .withDefault(1.0)
                .where(Constraint.atLeast(0));
    }

    default S setSmoothing(double value) {
        return set(smoothing(), value);
    }

    default double getSmoothing() {
        return getOrDefault(smoothing());
    }
}
