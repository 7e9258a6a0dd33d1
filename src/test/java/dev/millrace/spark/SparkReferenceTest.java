package dev.millrace.spark;

import static dev.millrace.spark.Close.assertClose;
import static dev.millrace.spark.Close.doubles;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.primitives.Doubles;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Row;
import dev.millrace.feature.CountVectorizerModel;
import dev.millrace.feature.HashingTF;
import dev.millrace.feature.StandardScaler;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.param.Param;
import dev.millrace.param.ParamMap;
import dev.millrace.pipeline.Component;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Evaluator;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.PipelineStage;
import dev.millrace.pipeline.SearchModel;
import dev.millrace.pipeline.TrainingSummary;
import dev.millrace.regression.LinearRegression;
import dev.millrace.support.Flink;
import dev.millrace.tuning.CrossValidatorModel;
import dev.millrace.tuning.TrainValidationSplit;
import dev.millrace.tuning.TrainValidationSplitModel;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.Vector;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/** Runs every case of spark-reference.json against Spark 4.1.4's recorded answers. An answer that it does not know fails. */
@Tag("slow")
class SparkReferenceTest {
    private static final double EXACT = 1e-12;
    private static final double CONVERGED = 1e-5;
    /** How near the optimum Spark's own bounded fits are, in coefficients of the standardized features. Unscaled, they are up to 1.2e-4 off. */
    private static final double BOUNDED = 4e-5;
    /** Spark stops 5e-3 short of the optimum here, so only the objective is compared: ours must be no higher. */
    private static final String SPARK_STOPS_SHORT =
            "logistic/multinomial/elasticNet,standardization=false,fitIntercept=false";

    private JsonNode datasets;

    @TestFactory
    List<DynamicTest> givesSparksAnswers() throws IOException {
        JsonNode reference = Stages.JSON.readTree(getClass().getResourceAsStream("/spark/spark-reference.json"));
        datasets = reference.get("datasets");
        assertThat(reference.get("cases")).hasSize(211);
        return reference
                .get("cases")
                .valueStream()
                .map(each -> dynamicTest(
                        each.get("name").asText(),
                        () -> assertThatCode(() -> run(each))
                                .as(each.get("name").asText())
                                .doesNotThrowAnyException()))
                .toList();
    }

    private void run(JsonNode each) {
        JsonNode input = each.get("input");
        JsonNode expected = each.get("expected");
        if (each.get("name").asText().equals("defaults")) {
            expected.properties().forEach(stage -> checkDefaults(Stages.create(stage.getKey()), stage.getValue()));
        } else if (input.has("v")) {
            VectorCases.check(input, expected);
        } else if (input.has("evaluate")) {
            Evaluator<?> evaluator = (Evaluator<?>) Stages.of(each.get("stages").get(0));
            assertClose(
                    evaluator.evaluate(frame(input.get("evaluate"))),
                    expected.get("metric").asDouble(),
                    EXACT,
                    "metric");
            assertThat(evaluator.isLargerBetter())
                    .isEqualTo(expected.get("isLargerBetter").asBoolean());
        } else if (input.has("terms")) {
            HashingTF hashing = (HashingTF) Stages.of(each.get("stages").get(0));
            assertThat(input.get("terms")
                            .valueStream()
                            .map(term -> hashing.indexOf(term(term)))
                            .toList())
                    .isEqualTo(Stages.tree(expected.get("indexOf")));
        } else if (expected.has("error") && !expected.has("models")) {
            assertThatThrownBy(() -> fit(each).transform(transformed(input)).collect())
                    .isInstanceOf(MillraceException.class)
                    .hasMessageContaining("column \"");
        } else {
            check(each, fit(each));
        }
    }

    private static void checkDefaults(Component<?> stage, JsonNode defaults) {
        defaults.properties().forEach(each -> {
            if (each.getKey().equals("epsilon")) {
                // It belongs to the huber loss, which is not offered.
                assertThatThrownBy(() -> ((LinearRegression) stage).setLoss("huber"))
                        .hasMessageContaining("must be one of squaredError");
                return;
            }
            Param<?> param = stage.getParam(each.getKey());
            Object spark = each.getValue().isTextual()
                    ? each.getValue().asText().replace("<uid>", stage.id())
                    : Stages.tree(each.getValue());
            assertThat((Object) stage.getOrDefault(param)).as("%s", param).isEqualTo(param.parse(spark));
        });
    }

    private PipelineModel fit(JsonNode each) {
        List<PipelineStage<?>> stages = each.get("stages")
                .valueStream()
                .<PipelineStage<?>>map(spec -> (PipelineStage<?>) Stages.of(spec))
                .toList();
        JsonNode first = each.get("stages").get(0);
        DataFrame training = frame(each.get("input").get(each.get("input").has("fit") ? "fit" : "transform"));
        if (stages.get(0) instanceof TrainValidationSplit split) {
            // Spark's random split depends on its partitions, so the rows that it held out are given.
            Set<Integer> heldOut = each.get("expected")
                    .get("heldOutIds")
                    .valueStream()
                    .map(JsonNode::asInt)
                    .collect(Collectors.toSet());
            training = training.withColumn("heldOut", DataType.BOOLEAN, row -> heldOut.contains(row.getInt("id")));
            split.setValidationIndicatorCol("heldOut");
        }
        return new Pipeline()
                .setStages(stages)
                .fit(
                        training,
                        first.has("fitParamMap")
                                ? Stages.paramMap(stages.get(0), first.get("fitParamMap"))
                                : new ParamMap());
    }

    private void check(JsonNode each, PipelineModel model) {
        String name = each.get("name").asText();
        JsonNode expected = each.get("expected");
        List<Model<?>> models = dev.millrace.internal.catalog.Stages.within(model).stream()
                .filter(Model.class::isInstance)
                .<Model<?>>map(stage -> (Model<?>) stage)
                .toList();
        boolean iterative = models.stream().anyMatch(TrainingSummary.Provider.class::isInstance);
        double ifIterative = name.contains("bounds") ? BOUNDED : CONVERGED;
        double tolerance = iterative ? ifIterative : EXACT;
        DataFrame result = model.transform(transformed(each.get("input")));
        Vector units = name.contains("bounds")
                ? new StandardScaler()
                        .setInputCol("features")
                        .fit(transformed(each.get("input")))
                        .std()
                : null;
        if (units != null) {
            assertThat(ModelFacts.summary(models.get(0)).objective())
                    .isLessThanOrEqualTo(
                            expected.get("models").get(0).get("objective").asDouble() + EXACT);
        }
        if (name.equals(SPARK_STOPS_SHORT)) {
            assertThat(ModelFacts.summary(models.get(0)).objective())
                    .isLessThanOrEqualTo(
                            expected.get("models").get(0).get("objective").asDouble());
            assertClose(
                    Flink.column(result, "prediction"),
                    Doubles.asList(doubles(expected.get("predictions"))),
                    0,
                    "predictions");
            return;
        }
        // Cases that stop at a small maxIter are held to the same numbers: L-BFGS here takes the same steps as Spark's.
        expected.properties().forEach(answer -> {
            JsonNode value = answer.getValue();
            switch (answer.getKey()) {
                case "models" -> {
                    assertThat(models).hasSameSizeAs(value);
                    IntStream.range(0, value.size())
                            .forEach(i -> ModelFacts.check(models.get(i), value.get(i), tolerance, units));
                }
                case "error" ->
                    assertThatThrownBy(result::collect)
                            .isInstanceOf(MillraceException.class)
                            .hasMessageContaining("column \"");
                case "output", "outputOfFirstRows" ->
                    checkOutput(
                            inSparksOrder(result, models, expected),
                            SparkTable.of(value, datasets),
                            answer.getKey().equals("output"),
                            tolerance);
                case "predictions" ->
                    assertClose(
                            Flink.column(result, "prediction"),
                            Doubles.asList(doubles(value)),
                            tolerance,
                            "predictions");
                default ->
                    checkSearch((SearchModel<?>) model.stages().get(0), answer.getKey(), value, each.get("input"));
            }
        });
    }

    private void checkSearch(SearchModel<?> search, String key, JsonNode value, JsonNode input) {
        switch (key) {
            case "avgMetrics" -> assertClose(((CrossValidatorModel) search).avgMetrics(), doubles(value), EXACT, key);
            case "validationMetrics" ->
                assertClose(((TrainValidationSplitModel) search).validationMetrics(), doubles(value), CONVERGED, key);
            case "bestIndex" -> assertThat(search.bestIndex()).isEqualTo(value.asInt());
            case "bestParams" ->
                assertThat(search.bestParams()).isEqualTo(Stages.paramMap(search.getEstimator(), value));
            case "heldOutIds" ->
                assertThat(((TrainValidationSplitModel) search).getValidationIndicatorCol())
                        .isEqualTo("heldOut");
            case "folds" -> {
                SparkTable all = SparkTable.of(input.get("fit"), datasets);
                for (int fold = 0; fold < value.size(); fold++) {
                    Set<Long> ids = value.get(fold)
                            .get("heldOutIds")
                            .valueStream()
                            .map(JsonNode::asLong)
                            .collect(Collectors.toSet());
                    List<Row> heldOut = all.rows().stream()
                            .filter(row -> ids.contains(row.getLong("id")))
                            .toList();
                    List<Model<?>> subModels =
                            ((CrossValidatorModel) search).subModels().get(fold);
                    for (int i = 0; i < subModels.size(); i++) {
                        double[] margins = subModels.get(i).scorer(all.schema()).scoreAll(heldOut).stream()
                                .mapToDouble(
                                        row -> row.getVector("rawPrediction").get(1))
                                .toArray();
                        assertClose(
                                margins,
                                doubles(value.get(fold).get("heldOutMargins").get(i)),
                                CONVERGED,
                                "held-out margins");
                        assertClose(
                                search.scores().metrics()[i][fold],
                                value.get(fold).get("metrics").get(i).asDouble(),
                                EXACT,
                                "a fold's metric");
                    }
                }
            }
            default -> throw new AssertionError(key);
        }
    }

    private static void checkOutput(DataFrame result, SparkTable spark, boolean whole, double tolerance) {
        // SQL's cast has no stage of its own; the digests that are computed from it check it.
        List<String> columns = spark.schema().names().stream()
                .filter(name -> !name.equals("text") || result.schema().has("text"))
                .toList();
        List<Row> expected = spark.rows().stream()
                .map(row -> Row.of(columns.stream().map(row::get).toArray()))
                .toList();
        List<Row> rows = result.select(columns.toArray(String[]::new)).collect();
        assertClose(whole ? rows : rows.subList(0, expected.size()), expected, tolerance, "output");
    }

    /** Spark orders terms of equal count by its partitions, and we by the alphabet, so our indices are mapped to Spark's by term. */
    private static DataFrame inSparksOrder(DataFrame result, List<Model<?>> models, JsonNode expected) {
        if (models.isEmpty() || !(models.get(0) instanceof CountVectorizerModel counter)) {
            return result;
        }
        int[] order = ModelFacts.strings(expected.get("models").get(0).get("vocabulary")).stream()
                .mapToInt(counter.vocabulary()::indexOf)
                .toArray();
        return result.withColumn(
                counter.getOutputCol(),
                DataType.VECTOR,
                counter.getOutputCol(),
                DataType.VECTOR,
                vector -> VectorEntries.select(vector, order));
    }

    private DataFrame transformed(JsonNode input) {
        return frame(input.get(input.has("transform") ? "transform" : "fit"));
    }

    private DataFrame frame(JsonNode table) {
        return SparkTable.of(table, datasets).frame();
    }

    private static Object term(JsonNode term) {
        JsonNode value = term.get("value");
        return switch (term.get("type").asText()) {
            case "Integer" -> value.asInt();
            case "Long" -> value.asLong();
            case "Double" -> value.asDouble();
            case "Float" -> (float) value.asDouble();
            case "Boolean" -> value.asBoolean();
            default -> value.asText();
        };
    }
}
