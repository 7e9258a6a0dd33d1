package reference;

import static org.apache.spark.sql.functions.col;
import static reference.Datasets.mixedScales;
import static reference.Datasets.twelveTexts;
import static reference.Datasets.unlabelledTexts;
import static reference.Descriptions.describe;
import static reference.Descriptions.fitted;
import static reference.Descriptions.fittedStages;
import static reference.Literals.ON_OFF;
import static reference.Literals.map;
import static reference.Literals.nums;
import static reference.Literals.row;
import static reference.Literals.table;
import static reference.Literals.vec;
import static reference.Literals.with;
import static reference.Recorder.column;
import static reference.Stages.CONVERGED_ITERATIONS;
import static reference.Stages.CONVERGED_TOL;
import static reference.Stages.converged;
import static reference.Stages.hashingTF;
import static reference.Stages.iterations;
import static reference.Stages.pipeline;
import static reference.Stages.tokenizer;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.evaluation.Evaluator;
import org.apache.spark.ml.evaluation.RegressionEvaluator;
import org.apache.spark.ml.feature.HashingTF;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.TrainValidationSplit;
import org.apache.spark.ml.tuning.TrainValidationSplitModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The cases of small fits: a few iterations, pipelines of text, and searches. */
final class TrainingCases {
    private final Recorder recorder;

    TrainingCases(Recorder recorder) {
        this.recorder = recorder;
    }

    void record() {
        fourRows();
        textPipelines();
        crossValidation();
        trainValidationSplit();
    }

    private void fourRows() {
        Table train = table(
                "label:double features:vector",
                row(1.0, vec(0, 1.1, 0.1)),
                row(0.0, vec(2, 1, -1)),
                row(0.0, vec(2, 1.3, 1)),
                row(1.0, vec(0, 1.2, -0.5)));
        Table test = table(
                "features:vector",
                row(vec(-1, 1.5, 1.3)),
                row(vec(3, 2, -0.1)),
                row(vec(0, 2.2, 1.5)),
                row(vec(0, 2.2, -1.5)));
        LogisticRegression lr = new LogisticRegression().setMaxIter(10).setRegParam(0.01);
        recorder.stages("fourRows/maxIter=10", train, null, lr);
        recorder.stages("fourRows/converged", train, null, converged(lr));
        for (int maxIter : new int[] {3, 30, CONVERGED_ITERATIONS}) {
            ParamMap overrides = new ParamMap()
                    .put(
                            lr.maxIter().w(maxIter),
                            lr.regParam().w(0.1),
                            lr.threshold().w(0.55),
                            lr.probabilityCol().w(maxIter == 3 ? "p" : "myProbability"));
            if (maxIter == CONVERGED_ITERATIONS) {
                overrides.put(lr.tol().w(CONVERGED_TOL));
            }
            LogisticRegressionModel model = lr.fit(recorder.frame(train), overrides);
            recorder.add(
                    "fourRows/paramMap-" + iterations(maxIter),
                    List.of(with(describe(lr), "fitParamMap", overrides)),
                    map("fit", train, "transform", test),
                    map("models", List.of(fitted(model)), "output", recorder.output(model, test)));
        }
    }

    private void textPipelines() {
        Table train = new Table(
                null,
                twelveTexts().columns().subList(0, 3),
                twelveTexts().rows().stream()
                        .limit(4)
                        .map(r -> row(r.get(0), r.get(1), r.get(2)))
                        .toList());
        for (LogisticRegression lr : List.of(
                new LogisticRegression().setMaxIter(2).setRegParam(0.001),
                new LogisticRegression().setMaxIter(10).setRegParam(0.01))) {
            String name = "textPipeline/regParam=" + lr.getRegParam() + ",";
            recorder.stages(name + iterations(lr.getMaxIter()), train, unlabelledTexts(), tokenizer(), hashingTF(), lr);
            recorder.stages(name + "converged", train, unlabelledTexts(), tokenizer(), hashingTF(), converged(lr));
        }
    }

    private void crossValidation() {
        Table train = twelveTexts();
        LogisticRegression brief = new LogisticRegression().setMaxIter(10);
        for (LogisticRegression lr : List.of(brief, converged(brief))) {
            HashingTF tf = hashingTF();
            Pipeline pipeline = pipeline(tokenizer(), tf, lr);
            // Listed by hand: the order decides ties, and ParamGridBuilder's order depends on random uids.
            List<ParamMap> grid = new ArrayList<>();
            for (int size : new int[] {10, 100, 1000}) {
                for (double regParam : nums(0.1, 0.01)) {
                    grid.add(new ParamMap()
                            .put(tf.numFeatures().w(size), lr.regParam().w(regParam)));
                }
            }
            Evaluator evaluator = new BinaryClassificationEvaluator();
            CrossValidator cv = new CrossValidator()
                    .setEstimator(pipeline)
                    .setEvaluator(evaluator)
                    .setNumFolds(2)
                    .setEstimatorParamMaps(grid.toArray(ParamMap[]::new))
                    .setFoldCol("fold")
                    .setCollectSubModels(true);
            CrossValidatorModel model = cv.fit(recorder.frame(train));
            List<Object> folds = new ArrayList<>();
            for (int fold = 0; fold < 2; fold++) {
                Dataset<Row> heldOut = recorder.frame(train).filter(col("fold").equalTo(fold));
                List<Dataset<Row>> results = Stream.of(model.subModels()[fold])
                        .map(m -> m.transform(heldOut))
                        .toList();
                folds.add(map(
                        "heldOutIds",
                        column(heldOut, "id"),
                        "metrics",
                        results.stream().map(evaluator::evaluate).toList(),
                        "heldOutMargins",
                        results.stream()
                                .map(r -> column(r, "rawPrediction").stream()
                                        .map(v -> ((Vector) v).apply(1))
                                        .toList())
                                .toList()));
            }
            double[] metrics = model.avgMetrics();
            int best = IntStream.range(0, metrics.length)
                    .reduce((a, b) -> metrics[b] > metrics[a] ? b : a)
                    .orElseThrow();
            recorder.add(
                    "crossValidator/" + iterations(lr.getMaxIter()),
                    List.of(cv),
                    map("fit", train, "transform", unlabelledTexts()),
                    map(
                            "avgMetrics",
                            metrics,
                            "folds",
                            folds,
                            "bestIndex",
                            best,
                            "bestParams",
                            grid.get(best),
                            "models",
                            fittedStages((PipelineModel) model.bestModel()),
                            "output",
                            recorder.output(model, unlabelledTexts())));
        }
    }

    private void trainValidationSplit() {
        Table mixed = mixedScales();
        LinearRegression lr = new LinearRegression()
                .setLabelCol("real")
                .setMaxIter(CONVERGED_ITERATIONS)
                .setTol(CONVERGED_TOL);
        List<ParamMap> grid = new ArrayList<>();
        for (double regParam : nums(0.1, 0.01)) {
            for (boolean intercept : ON_OFF) {
                for (double mix : nums(0, 0.5, 1)) {
                    grid.add(new ParamMap()
                            .put(
                                    lr.regParam().w(regParam),
                                    lr.fitIntercept().w(intercept),
                                    lr.elasticNetParam().w(mix)));
                }
            }
        }
        TrainValidationSplit split = new TrainValidationSplit()
                .setEstimator(lr)
                .setTrainRatio(0.8)
                .setSeed(12345)
                .setEvaluator(new RegressionEvaluator().setLabelCol("real"))
                .setEstimatorParamMaps(grid.toArray(ParamMap[]::new));
        TrainValidationSplitModel model = split.fit(recorder.frame(mixed));
        double[] metrics = model.validationMetrics();
        int best = IntStream.range(0, metrics.length)
                .reduce((a, b) -> metrics[b] < metrics[a] ? b : a)
                .orElseThrow();
        recorder.add(
                "trainValidationSplit/linearRegression",
                List.of(split),
                map("fit", mixed),
                map(
                        "heldOutIds",
                        column(recorder.frame(mixed).randomSplit(nums(0.8, 1 - 0.8), 12345)[1], "id"),
                        "validationMetrics",
                        metrics,
                        "bestIndex",
                        best,
                        "bestParams",
                        grid.get(best),
                        "models",
                        List.of(fitted(model.bestModel()))));
    }
}
