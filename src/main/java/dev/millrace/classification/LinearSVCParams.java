package dev.millrace.classification;

import dev.millrace.param.HasClassWeight;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.param.Param;
import dev.millrace.param.ParamType;
import dev.millrace.param.PenalizedParams;

/** What {@link LinearSVC} and its model share. */
interface LinearSVCParams<S> extends PenalizedParams<S>, HasClassWeight<S>, HasRawPredictionCol<S> {
    default Param<Double> threshold() {
        return Param.of(this, "threshold", ParamType.DOUBLE, "the model predicts 1 above this margin")
                .withDefault(0.0);
    }

    default S setThreshold(double value) {
        return set(threshold(), value);
    }

    default double getThreshold() {
        return getOrDefault(threshold());
    }
}
