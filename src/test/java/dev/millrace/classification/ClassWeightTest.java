package dev.millrace.classification;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.millrace.PublicData;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.evaluation.MulticlassClassificationEvaluator;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.insight.Candidate;
import dev.millrace.internal.learning.LearnablePipeline;
import dev.millrace.param.ClassWeights;
import dev.millrace.param.HasClassWeight;
import dev.millrace.param.HasWeightCol;
import dev.millrace.param.ParamMap;
import dev.millrace.pipeline.Component;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Estimator;
import dev.millrace.pipeline.Explainable;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.support.Flink;
import dev.millrace.tuning.CrossValidator;
import dev.millrace.tuning.CrossValidatorModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("slow")
class ClassWeightTest {
    private static final Schema SCHEMA = Schema.parse("features vector, label double, w double");

    @TempDir
    Path folder;

    /** Class 0 has most rows. The others grow likelier with a feature each, but not as a linear model would have it. */
    private static List<Row> rows(int classes) {
        Random random = new Random(classes);
        return IntStream.range(0, 3000)
                .mapToObj(i -> {
                    double[] x = {random.nextDouble(), random.nextDouble()};
                    int k = 1 + random.nextInt(classes - 1);
                    boolean rare = random.nextDouble() < (x[k - 1] > 0.8 ? 0.2 / k : 0.01);
                    return Row.of(Vectors.dense(x), rare ? k : 0, rare ? 0.5 : 1 + i % 2);
                })
                .toList();
    }

    private static Model<?> fit(Estimator<?, ?> classifier, ClassWeights weights, List<Row> rows, int parallelism) {
        ((HasClassWeight<?>) classifier).setClassWeight(weights);
        ((HasWeightCol<?>) classifier).setWeightCol("w");
        return classifier.fit(DataFrame.of(Flink.env(parallelism), SCHEMA, rows));
    }

    private static List<Row> score(Model<?> model, List<Row> rows, String column) {
        return model.scorer(SCHEMA, column, "label", "w").scoreAll(rows);
    }

    private static double total(List<Row> scored, ToDoubleFunction<Row> value) {
        return scored.stream()
                .mapToDouble(row -> row.getDouble("w") * value.applyAsDouble(row))
                .sum();
    }

    static Stream<Arguments> classifiers() {
        return Stream.of(
                arguments(new LogisticRegression().setRegParam(0.1), 2),
                arguments(new LogisticRegression().setRegParam(0.1), 3),
                arguments(new NaiveBayes().setModelType("gaussian"), 3),
                arguments(new DecisionTreeClassifier(), 3),
                arguments(new RandomForestClassifier().setNumTrees(3).setBootstrap(false), 2),
                arguments(new GBTClassifier().setMaxIter(3), 2),
                arguments(
                        new BoostedTreesClassifier()
                                .setMaxIter(30)
                                .setValidationFraction(0.3)
                                .setEarlyStoppingRounds(1),
                        2),
                arguments(new BoostedTreesClassifier().setMaxIter(3), 3));
    }

    @ParameterizedTest
    @MethodSource("classifiers")
    void weightsChangeTheModelButEachClassKeepsItsShareThroughSavingAndExplaining(
            Estimator<?, ?> classifier, int classes) {
        List<Row> rows = rows(classes);
        Model<?> plain = fit(classifier, ClassWeights.NONE, rows, 2);
        fit(classifier, ClassWeights.BALANCED, rows, 2)
                .save(folder.resolve("model").toString());
        Model<?> model = Component.load(folder.resolve("model").toString(), Model.class);
        List<Row> scored = score(model, rows, "probability");
        assertThat(scored).isNotEqualTo(score(plain, rows, "probability"));
        assertThat(((HasClassWeight<?>) model).getClassWeight()).isEqualTo(ClassWeights.BALANCED);
        assertThat(((HasWeightCol<?>) model).getWeightCol()).isEqualTo("w");
        for (int k : IntStream.range(0, classes).toArray()) {
            assertThat(total(scored, row -> ((Vector) row.get(0)).get(k))
                            / total(scored, row -> row.getDouble("label") == k ? 1 : 0))
                    .isCloseTo(1, within(1e-4));
        }
        Explainable.Contributions parts =
                ((Explainable) model).explain((Vector) rows.get(0).get(0), 1);
        String explained = model instanceof DecisionTreeClassificationModel ? "probability" : "rawPrediction";
        assertThat(parts.base() + Arrays.stream(parts.byFeature().toArray()).sum())
                .isCloseTo(
                        ((Vector) score(model, rows.subList(0, 1), explained)
                                        .get(0)
                                        .get(0))
                                .get(1),
                        within(1e-9));
    }

    @Test
    void aWeightByClassIsAWeightOnItsRowsAtAnyParallelism() {
        List<Row> rows = rows(2);
        List<Row> heavier = rows.stream()
                .map(row -> Row.of(
                        row.get(0),
                        row.get(1),
                        ((Number) row.get(2)).doubleValue() * (row.get(1).equals(1) ? 8 : 1)))
                .toList();
        ClassWeights eight = ClassWeights.of(Map.of("1.0", 8.0));
        var byClass = (LogisticRegressionModel) fit(new LogisticRegression(), eight, rows, 1);
        var byRow = (LogisticRegressionModel) fit(new LogisticRegression(), ClassWeights.NONE, heavier, 2);
        assertThat(byClass.coefficients()).isEqualTo(byRow.coefficients());
        assertThat(((LogisticRegressionModel) fit(new LogisticRegression(), eight, rows, 3)).intercept())
                .isEqualTo(byClass.intercept());
    }

    @Test
    void learningGoesOnFromTheCorrectedProbabilitiesAndAThresholdIsAboutThose() {
        List<Row> rows = rows(2);
        Model<?> model = fit(new LogisticRegression().setThreshold(0.03), ClassWeights.BALANCED, rows, 2);
        List<Row> probabilities = score(model, rows, "probability");
        assertThat(score(model, rows, "prediction").stream().map(row -> row.getDouble("prediction") == 1))
                .contains(true, false)
                .isEqualTo(probabilities.stream()
                        .map(row -> ((Vector) row.get(0)).get(1) > 0.03)
                        .toList());
        LearnablePipeline learnable = new LearnablePipeline(PipelineModel.of(model), Map.of());
        ToDoubleFunction<Row> positive = row -> ((Vector) row.get(0)).get(1);
        assertThat(total(score(learnable.with(learnable.state()), rows, "probability"), positive))
                .isCloseTo(total(probabilities, positive), within(1e-6));
    }

    @Test
    void aSupportVectorMachineFindsARareClassOnlyWithWeights() {
        List<Row> rows = rows(2);
        ToDoubleFunction<ClassWeights> found = weights -> total(
                score(fit(new LinearSVC().setRegParam(0.01).setMaxIter(30), weights, rows, 2), rows, "prediction"),
                row -> row.getDouble("prediction") * row.getDouble("label"));
        assertThat(found.applyAsDouble(ClassWeights.NONE)).isZero();
        assertThat(found.applyAsDouble(ClassWeights.BALANCED)).isGreaterThan(50);
    }

    @Test
    void whatCannotBeWeightedOrCorrectedIsRefused() {
        assertThatThrownBy(() -> fit(new LogisticRegression(), ClassWeights.of(Map.of("yes", 2.0)), rows(2), 2))
                .hasMessageContaining("classWeight names \"yes\", which is no class of column \"label\"");
        assertThatThrownBy(
                        () -> fit(new LogisticRegression().setFitIntercept(false), ClassWeights.BALANCED, rows(2), 2))
                .hasMessageContaining("fitIntercept is false");
        assertThatThrownBy(() -> fit(new NaiveBayes().setModelType("complement"), ClassWeights.BALANCED, rows(2), 2))
                .hasMessageContaining("modelType complement has none");
        assertThatThrownBy(() -> new LinearSVC().classWeight().parse(Map.of("a", "0")))
                .hasMessageContaining("must be finite and above 0");
        assertThatThrownBy(() -> new LinearSVC().classWeight().parse("even"))
                .hasMessageContaining("must be none, balanced, or a map");
    }

    @Test
    void aJobFileSearchesTheWeightsAndAFlagSetsThemByNameOnRareClicks() throws IOException {
        Path job = Files.writeString(folder.resolve("job.yaml"), """
                schema: app string, channel string, is_attributed string
                label: is_attributed
                models: models
                stages:
                  - {type: FeatureHasher, params: {inputCols: [app, channel], outputCol: features, numFeatures: 1024}}
                  - {type: StringIndexer, params: {inputCol: $label, outputCol: label}}
                  - {id: lr, type: LogisticRegression, params: {regParam: 0.05, maxIter: 20}}
                search:
                  type: TrainValidationSplit
                  evaluator: {type: BinaryClassificationEvaluator}
                  grid: {lr.classWeight: [none, balanced, {1: 20}]}
                """);
        Path clicks = PublicData.file("ad-clicks/train_sample.csv.gz");
        assertThat(Candidate.listOf(Cli.run("train", job, "--input", clicks, "--json")
                        .ok()
                        .json()
                        .list("candidates")))
                .extracting(Candidate::value)
                .hasSize(3)
                .doesNotHaveDuplicates();
        Cli.run("train", job, "--input", clicks, "--set", "lr.classWeight={1: 400}")
                .ok();
        PipelineModel model =
                PipelineModel.load(folder.resolve("models/versions/2").toString());
        assertThat(model.stage("lr", LogisticRegressionModel.class)
                        .getClassWeight()
                        .byClass())
                .isEqualTo(Map.of("1", 400.0));
        DataFrame scored = model.transform(
                DataFrame.readCsv(Flink.env(), Schema.parse("app string, channel string"), clicks.toString()));
        assertThat(Flink.column(scored, "probability").stream()
                        .mapToDouble(each -> ((Vector) each).get(1))
                        .sum())
                .isCloseTo(227, within(0.1));
    }

    @Test
    void aSearchGoesOnIfAFoldLacksANamedClassButNotIfAllRowsDo() {
        List<Row> rows = IntStream.range(0, 90)
                .mapToObj(i -> Row.of(Vectors.dense(i % 2), i > 85 ? 2 : i % 2, i))
                .toList();
        Function<String, CrossValidatorModel> search = name -> {
            LogisticRegression lr = new LogisticRegression().setMaxIter(3);
            return new CrossValidator()
                    .setEstimator(Pipeline.of(lr))
                    .setEvaluator(new MulticlassClassificationEvaluator())
                    .setEstimatorParamMaps(
                            List.of(new ParamMap(), ParamMap.of(lr.classWeight(), ClassWeights.of(Map.of(name, 20.0)))))
                    .setNumFolds(2)
                    .setTimeCol("w")
                    .fit(DataFrame.of(Flink.env(2), SCHEMA, rows));
        };
        assertThat(search.apply("2").avgMetrics()).hasSize(2);
        assertThatThrownBy(() -> search.apply("3")).hasMessageContaining("classWeight names \"3\", which is no class");
    }
}
