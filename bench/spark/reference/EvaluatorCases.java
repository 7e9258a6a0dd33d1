package reference;

import static reference.Datasets.scored;
import static reference.Literals.map;
import static reference.Literals.nums;
import static reference.Literals.row;
import static reference.Literals.table;
import static reference.Literals.vec;
import static reference.Literals.words;

import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.evaluation.Evaluator;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.evaluation.RegressionEvaluator;

/** The cases of the evaluators, each with and without weights. */
final class EvaluatorCases {
    private final Recorder recorder;

    EvaluatorCases(Recorder recorder) {
        this.recorder = recorder;
    }

    void record() {
        Table scored = scored();
        for (boolean weighted : new boolean[] {false, true}) {
            for (String metric : words("areaUnderROC areaUnderPR")) {
                evaluate(
                        "binary/" + metric,
                        scored,
                        weighted,
                        new BinaryClassificationEvaluator()
                                .setNumBins(0)
                                .setLabelCol("binary")
                                .setRawPredictionCol("score")
                                .setMetricName(metric));
            }
            Supplier<MulticlassClassificationEvaluator> multiclass = () ->
                    new MulticlassClassificationEvaluator().setLabelCol("class").setPredictionCol("predictedClass");
            for (String metric : words("f1 accuracy weightedPrecision weightedRecall weightedTruePositiveRate "
                    + "weightedFalsePositiveRate weightedFMeasure logLoss hammingLoss")) {
                evaluate(
                        "multiclass/" + metric,
                        scored,
                        weighted,
                        multiclass.get().setMetricName(metric));
            }
            for (String metric :
                    words("truePositiveRateByLabel falsePositiveRateByLabel precisionByLabel recallByLabel")) {
                evaluate(
                        "multiclass/" + metric,
                        scored,
                        weighted,
                        multiclass.get().setMetricName(metric).setMetricLabel(1));
            }
            evaluate(
                    "multiclass/fMeasureByLabel",
                    scored,
                    weighted,
                    multiclass
                            .get()
                            .setMetricName("fMeasureByLabel")
                            .setMetricLabel(2)
                            .setBeta(0.5));
            Supplier<RegressionEvaluator> regression =
                    () -> new RegressionEvaluator().setLabelCol("real").setPredictionCol("predictedReal");
            for (String metric : words("rmse mse r2 mae var")) {
                evaluate(
                        "regression/" + metric,
                        scored,
                        weighted,
                        regression.get().setMetricName(metric));
            }
            evaluate(
                    "regression/r2-throughOrigin",
                    scored,
                    weighted,
                    regression.get().setMetricName("r2").setThroughOrigin(true));
        }
        for (double label : nums(0, 1)) {
            evaluate(
                    "binary/areaUnderROC-only-label-" + (int) label,
                    table("label:double rawPrediction:vector", row(label, vec(-1, 1)), row(label, vec(2, -2))),
                    false,
                    new BinaryClassificationEvaluator().setNumBins(0));
        }
    }

    private void evaluate(String name, Table table, boolean weighted, Evaluator evaluator) {
        if (weighted) {
            evaluator.set("weightCol", "weight");
        }
        recorder.add(
                "evaluator/" + name + (weighted ? ",weighted" : ""),
                List.of(evaluator),
                map("evaluate", table),
                map("metric", evaluator.evaluate(recorder.frame(table)), "isLargerBetter", evaluator.isLargerBetter()));
    }
}
