package dev.millrace.classification;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.Metadata;
import dev.millrace.internal.algorithms.columns.ClassifierOutputs;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.linear.Bounds;
import dev.millrace.internal.algorithms.linear.Coefficients;
import dev.millrace.internal.algorithms.linear.Examples;
import dev.millrace.internal.algorithms.linear.Fit;
import dev.millrace.internal.algorithms.linear.LinearObjective;
import dev.millrace.internal.algorithms.linear.Logistic;
import dev.millrace.internal.algorithms.linear.Penalty;
import dev.millrace.param.ClassWeights;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;

/** Binomial and multinomial logistic regression, with Spark's objective. Labels are class indices from 0. */
public final class LogisticRegression extends Estimator<LogisticRegression, LogisticRegressionModel>
        implements LogisticRegressionParams<LogisticRegression> {
    public LogisticRegression() {}

    @Override
    protected void declare(Columns columns) {
        ExampleColumns.of(this).declare(columns);
        if (!bounds().isEmpty() && getElasticNetParam() != 0) {
            throw new MillraceException(
                    "bounds allow only an L2 penalty, but elasticNetParam is " + getElasticNetParam());
        }
        if (!getFitIntercept() && (isSet(lowerBoundsOnIntercepts()) || isSet(upperBoundsOnIntercepts()))) {
            throw new MillraceException("there are bounds on intercepts, but fitIntercept is false");
        }
        if (!getClassWeight().equals(ClassWeights.NONE) && (!getFitIntercept() || bounds().limitsIntercepts())) {
            throw new MillraceException("classWeight needs free intercepts to correct the probabilities with, but "
                    + (getFitIntercept() ? "they have bounds" : "fitIntercept is false"));
        }
        if (isSet(threshold())) {
            getThreshold();
        }
        ClassifierOutputs.declare(this, columns, Metadata.NONE, Metadata.NONE);
    }

    @Override
    protected LogisticRegressionModel train(Dataset data) {
        return ClassWeighting.fit(this, data, this::trainPlainly, LogisticRegression::corrected);
    }

    private LogisticRegressionModel trainPlainly(Dataset data) {
        ClassLabels classes = ClassLabels.of(this, data);

        return Examples.using(data, toString(), ExampleColumns.of(this), classes.rule(), examples -> {
            double[] seen = examples.classWeights();
            double[] histogram = Arrays.copyOf(seen, classes.count(seen.length, examples.rows()));
            boolean multinomial = isMultinomial(histogram.length);
            LogisticRegressionModel.requireThresholds(this, histogram.length, this + ": ");
            Fit fit = fit(data, examples, histogram, multinomial);
            return new LogisticRegressionModel(new LogisticRegressionModel.Data(
                    fit.coefficients(), histogram.length, multinomial, classes.names(), fit.objectiveHistory()));
        });
    }

    private static LogisticRegressionModel corrected(LogisticRegressionModel model, ClassWeighting weighting) {
        LogisticRegressionModel.Data fitted = model.data();
        Coefficients weights = fitted.coefficients();
        double[] intercepts = MathArrays.ebeAdd(
                weights.intercepts(),
                fitted.multinomial()
                        ? weighting.offsets(model, 1)
                        : new double[] {weighting.offsetOfLogOdds(model, 1)});
        if (fitted.multinomial()) {
            centre(intercepts, intercepts.length);
        }
        return new LogisticRegressionModel(new LogisticRegressionModel.Data(
                new Coefficients(weights.numFeatures(), weights.features(), weights.values(), intercepts),
                fitted.numClasses(),
                fitted.multinomial(),
                fitted.labels(),
                fitted.objectiveHistory()));
    }

    private Fit fit(Dataset data, Examples examples, double[] histogram, boolean multinomial) {
        int sets = multinomial ? histogram.length : 1;
        Bounds bounds = bounds();
        if (!bounds.isEmpty()) {
            bounds.check(toString(), sets, examples.width());
        } else if (getFitIntercept()
                && Arrays.stream(histogram).filter(weight -> weight > 0).count() == 1) {
            data.report(id() + ": all rows have the same label, so the model always predicts it");
            int only = Probabilities.argmax(histogram);
            double[] intercepts = new double[sets];
            intercepts[multinomial ? only : 0] =
                    multinomial || only == 1 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
            return Fit.constant(examples.width(), intercepts);
        }
        var offset = LinearObjective.Offset.of(getFitIntercept(), getFitIntercept() && !bounds.limitsIntercepts());
        Fit fit = new LinearObjective(
                        examples,
                        examples.deviations(false),
                        multinomial ? Logistic.MULTINOMIAL : Logistic.BINOMIAL,
                        sets,
                        offset,
                        Penalty.of(this, 1))
                .minimize(this, data, priors(histogram, multinomial), bounds.isEmpty() ? null : bounds);
        if (multinomial && bounds.isEmpty()) {
            // Adding a constant to all classes changes no probability. Spark picks the solution that sums to zero.
            centre(fit.coefficients().intercepts(), sets);
            if (getRegParam() == 0) {
                centre(fit.coefficients().values(), sets);
            }
        }
        return fit;
    }

    private Bounds bounds() {
        return new Bounds(
                get(lowerBoundsOnCoefficients()).orElse(null),
                get(upperBoundsOnCoefficients()).orElse(null),
                get(lowerBoundsOnIntercepts()).orElse(null),
                get(upperBoundsOnIntercepts()).orElse(null));
    }

    private boolean isMultinomial(int classes) {
        if (getFamily().equals("binomial") && classes > 2) {
            throw new MillraceException(
                    this + ": family binomial allows 2 classes, but column \"" + getLabelCol() + "\" has " + classes);
        }
        return getFamily().equals("multinomial") || classes > 2;
    }

    /** The intercepts that would be best if there were no features. */
    private static double[] priors(double[] histogram, boolean multinomial) {
        if (!multinomial) {
            return new double[] {
                histogram.length == 2 && histogram[0] > 0 && histogram[1] > 0
                        ? Math.log(histogram[1] / histogram[0])
                        : 0
            };
        }
        double[] priors = Arrays.stream(histogram).map(Math::log1p).toArray();
        centre(priors, priors.length);
        return priors;
    }

    /** Makes each group of adjacent values sum to zero. */
    private static void centre(double[] values, int group) {
        for (int from = 0; from < values.length; from += group) {
            double mean = Arrays.stream(values, from, from + group).sum() / group;
            for (int i = from; i < from + group; i++) {
                values[i] -= mean;
            }
        }
    }
}
