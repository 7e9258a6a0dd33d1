package dev.millrace.classification;

import com.google.common.primitives.Doubles;
import dev.millrace.MillraceException;
import dev.millrace.param.Constraint;
import dev.millrace.param.HasClassWeight;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.param.HasThresholds;
import dev.millrace.param.LinearParams;
import dev.millrace.param.Param;
import dev.millrace.param.ParamType;
import java.util.List;
import org.apache.flink.ml.linalg.DenseMatrix;
import org.apache.flink.ml.linalg.Vector;

/** What {@link LogisticRegression} and its model share. */
interface LogisticRegressionParams<S>
        extends LinearParams<S>, HasProbabilityCol<S>, HasClassWeight<S>, HasRawPredictionCol<S>, HasThresholds<S> {
    default Param<String> family() {
        return Param.of(
                        this,
                        "family",
                        ParamType.STRING,
                        "binomial has one set of coefficients, multinomial one for each class; auto is binomial for up to two classes")
                .withDefault("auto")
                .where(Constraint.oneOf("auto", "binomial", "multinomial"));
    }

    default S setFamily(String value) {
        return set(family(), value);
    }

    default String getFamily() {
        return getOrDefault(family());
    }

    default Param<Double> threshold() {
        return Param.of(this, "threshold", ParamType.DOUBLE, "a binomial model predicts 1 above this probability")
                .withDefault(0.5)
                .where(Constraint.between(0, 1));
    }

    /**
     * Sets the probability above which a binomial model predicts 1, clears {@code thresholds}, and returns this stage.
     *
     * @throws MillraceException if the value is not from 0 to 1
     */
    default S setThreshold(double value) {
        set(threshold(), value);
        return clear(thresholds());
    }

    /**
     * Returns the param {@code threshold}, or the equivalent probability if {@code thresholds} is set.
     *
     * @throws MillraceException if {@code thresholds} is set, and either does not have two values or disagrees with a
     *     {@code threshold} that is also set
     */
    default double getThreshold() {
        List<Double> pair = get(thresholds()).orElse(null);
        if (pair == null) {
            return getOrDefault(threshold());
        }
        double implied = pair.size() == 2 ? 1 / (1 + pair.get(0) / pair.get(1)) : Double.NaN;
        if (!(Math.abs(get(threshold()).orElse(implied) - implied) < 1e-5)) {
            throw new MillraceException("thresholds " + pair
                    + (isSet(threshold())
                            ? " disagree with threshold " + getOrDefault(threshold())
                            : " are not those of two classes"));
        }
        return implied;
    }

    /**
     * Sets one threshold for each class, clears {@code threshold}, and returns this stage.
     *
     * @throws MillraceException if a value is negative or NaN, or more than one value is 0
     */
    @Override
    default S setThresholds(double... values) {
        set(thresholds(), Doubles.asList(values));
        return clear(threshold());
    }

    @Override
    default double[] getThresholds() {
        return isSet(threshold())
                ? new double[] {1 - getThreshold(), getThreshold()}
                : Doubles.toArray(getOrDefault(thresholds()));
    }

    default Param<DenseMatrix> lowerBoundsOnCoefficients() {
        return Param.of(
                this,
                "lowerBoundsOnCoefficients",
                ParamType.MATRIX,
                "least value of each coefficient, shaped like coefficientMatrix");
    }

    default S setLowerBoundsOnCoefficients(DenseMatrix value) {
        return set(lowerBoundsOnCoefficients(), value);
    }

    default Param<DenseMatrix> upperBoundsOnCoefficients() {
        return Param.of(
                this,
                "upperBoundsOnCoefficients",
                ParamType.MATRIX,
                "greatest value of each coefficient, shaped like coefficientMatrix");
    }

    default S setUpperBoundsOnCoefficients(DenseMatrix value) {
        return set(upperBoundsOnCoefficients(), value);
    }

    default Param<Vector> lowerBoundsOnIntercepts() {
        return Param.of(this, "lowerBoundsOnIntercepts", ParamType.VECTOR, "least value of each intercept");
    }

    default S setLowerBoundsOnIntercepts(Vector value) {
        return set(lowerBoundsOnIntercepts(), value);
    }

    default Param<Vector> upperBoundsOnIntercepts() {
        return Param.of(this, "upperBoundsOnIntercepts", ParamType.VECTOR, "greatest value of each intercept");
    }

    default S setUpperBoundsOnIntercepts(Vector value) {
        return set(upperBoundsOnIntercepts(), value);
    }
}
