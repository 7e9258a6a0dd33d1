package reference;

import static reference.Datasets.mixedScales;
import static reference.Descriptions.fitted;
import static reference.Literals.ON_OFF;
import static reference.Literals.map;
import static reference.Literals.nums;
import static reference.Literals.words;
import static reference.Recorder.column;
import static reference.Stages.CONVERGED_ITERATIONS;
import static reference.Stages.CONVERGED_TOL;
import static reference.Stages.converged;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.regression.LinearRegression;

/** The cases of logistic and linear regression, fitted to convergence with each kind of penalty. */
final class LinearModelCases {
    private static final List<Penalty> PENALTIES =
            List.of(new Penalty("l2", 0.0), new Penalty("l1", 1.0), new Penalty("elasticNet", 0.4));

    private record Penalty(String name, double elasticNetParam) {}

    private final Recorder recorder;

    LinearModelCases(Recorder recorder) {
        this.recorder = recorder;
    }

    void record() {
        logisticRegressions();
        linearRegressions();
    }

    private void logisticRegressions() {
        Table mixed = mixedScales();
        for (String family : words("binomial multinomial")) {
            boolean binomial = family.equals("binomial");
            String prefix = "logistic/" + family + "/";
            Supplier<LogisticRegression> base = () -> converged(new LogisticRegression()
                    .setFamily(family)
                    .setLabelCol(binomial ? "binary" : "class")
                    .setRegParam(0.05));
            for (Penalty penalty : PENALTIES) {
                for (boolean standardization : ON_OFF) {
                    for (boolean intercept : ON_OFF) {
                        predictor(
                                prefix + variant(penalty, standardization, intercept),
                                mixed,
                                base.get()
                                        .setElasticNetParam(penalty.elasticNetParam())
                                        .setStandardization(standardization)
                                        .setFitIntercept(intercept));
                    }
                }
                predictor(
                        prefix + penalty.name() + ",weighted",
                        mixed,
                        base.get().setElasticNetParam(penalty.elasticNetParam()).setWeightCol("weight"));
            }
            predictor(prefix + "unregularized", mixed, base.get().setRegParam(0));
            int sets = binomial ? 1 : 3;
            predictor(
                    prefix + "bounds-nonnegative",
                    mixed,
                    base.get().setLowerBoundsOnCoefficients(repeatedRows(sets, 0, 0, 0, 0, 0)));
            for (boolean standardization : ON_OFF) {
                predictor(
                        prefix + "bounds-box,standardization=" + standardization,
                        mixed,
                        base.get()
                                .setStandardization(standardization)
                                .setLowerBoundsOnCoefficients(repeatedRows(sets, -2, -0.3, -0.01, -1, -1))
                                .setUpperBoundsOnCoefficients(repeatedRows(sets, 2, 0.3, 0.01, 1, 0.05))
                                .setLowerBoundsOnIntercepts(
                                        Vectors.dense(Arrays.copyOf(nums(-0.25, -0.25, -0.25), sets)))
                                .setUpperBoundsOnIntercepts(
                                        Vectors.dense(Arrays.copyOf(nums(0.25, 0.25, 0.25), sets))));
            }
            predictor(
                    prefix + "thresholds",
                    mixed,
                    base.get().setThresholds(binomial ? nums(0.3, 0.7) : nums(0.2, 0.5, 0.3)));
            predictor(
                    prefix + (binomial ? "threshold" : "two-classes"),
                    mixed,
                    binomial ? base.get().setThreshold(0.3) : base.get().setLabelCol("binary"));
        }
    }

    private void linearRegressions() {
        Table mixed = mixedScales();
        for (String solver : words("normal l-bfgs")) {
            String prefix = "linear/" + solver + "/";
            Supplier<LinearRegression> base = () -> new LinearRegression()
                    .setSolver(solver)
                    .setLabelCol("real")
                    .setRegParam(0.3)
                    .setMaxIter(CONVERGED_ITERATIONS)
                    .setTol(CONVERGED_TOL);
            for (Penalty penalty : PENALTIES) {
                for (boolean standardization : ON_OFF) {
                    for (boolean intercept : ON_OFF) {
                        predictor(
                                prefix + variant(penalty, standardization, intercept),
                                mixed,
                                base.get()
                                        .setElasticNetParam(penalty.elasticNetParam())
                                        .setStandardization(standardization)
                                        .setFitIntercept(intercept));
                    }
                }
                predictor(
                        prefix + penalty.name() + ",weighted",
                        mixed,
                        base.get().setElasticNetParam(penalty.elasticNetParam()).setWeightCol("weight"));
            }
            predictor(prefix + "unregularized", mixed, base.get().setRegParam(0));
        }
    }

    /** Records the fitted model, all its outputs for three rows and, for a classifier, every prediction. */
    private void predictor(String name, Table train, Estimator<?> estimator) {
        Model<?> model = estimator.fit(recorder.frame(train));
        Map<String, Object> expected = map(
                "models",
                List.of(fitted(model)),
                "outputOfFirstRows",
                recorder.output(
                        model, new Table(null, train.columns(), train.rows().subList(0, 3))));
        if (model instanceof LogisticRegressionModel) {
            expected.put("predictions", column(model.transform(recorder.frame(train)), "prediction"));
        }
        recorder.add(name, List.of(estimator), map("fit", train), expected);
    }

    private static String variant(Penalty penalty, boolean standardization, boolean intercept) {
        return penalty.name() + ",standardization=" + standardization + ",fitIntercept=" + intercept;
    }

    private static Matrix repeatedRows(int count, double... row) {
        return new DenseMatrix(
                count,
                row.length,
                IntStream.range(0, count * row.length)
                        .mapToDouble(i -> row[i % row.length])
                        .toArray(),
                true);
    }
}
