package dev.millrace.spark;

import static dev.millrace.spark.JsonRows.array;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import dev.millrace.classification.LinearSVCModel;
import dev.millrace.clustering.KMeansModel;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.feature.PCAModel;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.internal.commands.jobfile.StageBuilder;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.json.JsonDecoder;
import dev.millrace.param.HasLabelCol;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Explainable;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.Transformer;
import dev.millrace.support.Flink;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each folder under spark-jobs has a job file, the model that Spark 4.1.4 has fitted with it on train.jsonl, and that model's
 * answers for test.jsonl. `bench/spark/run SparkJob record FOLDER` writes the last two. All rows are synthetic.
 */
@Tag("slow")
class SparkJobsTest {
    private static final int SEEDS = 5;

    @TempDir
    Path models;

    static Stream<Path> jobs() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("src/test/resources/spark-jobs"), 3)) {
            return files
                    .filter(file -> file.endsWith("job.yaml"))
                    .map(Path::getParent)
                    .filter(job -> !job.endsWith("unsupported"))
                    .sorted()
                    .toList()
                    .stream();
        }
    }

    private static JsonNode expected(Path job) throws IOException {
        return array(Files.readAllLines(job.resolve("expected.jsonl")));
    }

    private static String schemaOf(Path job) {
        return JobFile.read(job.resolve("job.yaml").toString()).text(Key.SCHEMA);
    }

    private static List<Row> rows(Path job, String name) throws IOException {
        JsonDecoder decoder = new JsonDecoder(Schema.parse(schemaOf(job)), FieldSelection.all());
        return Files.readAllLines(job.resolveSibling(name)).stream()
                .map(line -> decoder.decode(line.getBytes(UTF_8), 0, line.length()))
                .toList();
    }

    private static PipelineModel fit(Path job, String... settings) {
        Pipeline pipeline =
                new StageBuilder(JobFile.read(job.resolve("job.yaml").toString()), List.of(settings)).pipeline();
        return pipeline.fit(DataFrame.readJson(
                Flink.env(),
                Schema.parse(schemaOf(job)),
                job.resolveSibling("train.jsonl").toString()));
    }

    private static List<Row> score(PipelineModel model, Path job, String name) throws IOException {
        return model.scorer(Schema.parse(schemaOf(job))).scoreAll(rows(job, name));
    }

    private static Transformer<?> last(PipelineModel model) {
        return Iterables.getLast(model.stages());
    }

    @ParameterizedTest
    @MethodSource("jobs")
    void sparksModelImports(Path job) throws IOException {
        Cli.run("import-spark", job.resolve("model"), "--models", models, "--schema", schemaOf(job))
                .ok();
        List<String> lines = Cli.run(
                        "predict",
                        job.resolve("job.yaml"),
                        "--models",
                        models,
                        "--input",
                        job.resolveSibling("test.jsonl"))
                .ok()
                .lines();
        JsonRows.assertClose(array(lines), expected(job), 1e-9, job.toString());
    }

    @ParameterizedTest
    @MethodSource("jobs")
    void trainingHereGivesSparksModel(Path job) throws IOException {
        PipelineModel sparks = SparkModels.load(job.resolve("model").toString());
        if (job.toString().endsWith("-random")) {
            double ours = 0;
            for (int seed = 1; seed <= SEEDS; seed++) {
                ours += error(
                                fit(job, last(sparks) instanceof KMeansModel ? "s1.seed=" + seed : "s2.seed=" + seed),
                                job)
                        / SEEDS;
            }
            // Spark's is one draw, and the error of one draw varies by about this much.
            assertThat(ours).isLessThan(error(sparks, job) * (last(sparks) instanceof KMeansModel ? 1.02 : 1.1));
            return;
        }
        PipelineModel ours = fit(job);
        if (job.toString().endsWith("-near")) {
            assertThat(hingeObjective(ours, job)).isLessThanOrEqualTo(hingeObjective(sparks, job));
            return;
        }
        double[] signs = last(ours) instanceof PCAModel pca ? signs(pca, (PCAModel) last(sparks)) : null;
        List<Map<String, Object>> actual = new ArrayList<>();
        for (Row row : score(ours, job, "test.jsonl")) {
            Map<String, Object> fields = new HashMap<>();
            expected(job).get(0).fieldNames().forEachRemaining(name -> {
                Object value = row.get(name);
                if (value instanceof Vector vector) {
                    value = (signs == null ? vector : Vectors.times(vector, Vectors.dense(signs))).toArray();
                }
                fields.put(name, value);
            });
            actual.add(fields);
        }
        JsonRows.assertClose(JsonRows.JSON.valueToTree(actual), expected(job), 1e-6, job.toString());
        if (last(ours) instanceof Explainable.Trees trees) {
            assertThat(trees.featureImportances().toArray())
                    .containsExactly(
                            ((Explainable.Trees) last(sparks))
                                    .featureImportances()
                                    .toArray(),
                            within(1e-6));
        }
    }

    private static double[] signs(PCAModel ours, PCAModel sparks) {
        assertThat(ours.explainedVariance().toArray())
                .containsExactly(sparks.explainedVariance().toArray(), within(1e-9));
        return IntStream.range(0, ours.pc().numCols())
                .mapToDouble(i -> Math.signum(ours.pc().get(0, i) * sparks.pc().get(0, i)))
                .toArray();
    }

    /** The squared error over all rows: from the centre, from the label, or of the probabilities. */
    private static double error(PipelineModel model, Path job) throws IOException {
        double sum = 0;
        for (Row row : Iterables.concat(score(model, job, "train.jsonl"), score(model, job, "test.jsonl"))) {
            if (last(model) instanceof KMeansModel means) {
                Vector centre = means.clusterCenters().get(row.getInt("prediction"));
                sum += means.getDistanceMeasure().equals("cosine")
                        ? 1 - Vectors.cosine(centre, row.getVector("features"))
                        : Vectors.sqdist(centre, row.getVector("features"));
                continue;
            }
            double label = row.getDouble(((HasLabelCol<?>) last(model)).getLabelCol());
            sum += Math.pow(
                    row.schema().has("probability")
                            ? 1 - row.getVector("probability").get((int) label)
                            : label - row.getDouble("prediction"),
                    2);
        }
        return sum;
    }

    private static double hingeObjective(PipelineModel model, Path job) throws IOException {
        LinearSVCModel svc = (LinearSVCModel) last(model);
        List<Row> rows = score(model, job, "train.jsonl");
        ToDoubleFunction<Row> weight = row -> svc.isSet(svc.weightCol()) ? row.getDouble("weight") : 1;
        double objective = rows.stream()
                        .mapToDouble(row -> weight.applyAsDouble(row)
                                * Math.max(
                                        0,
                                        1
                                                - (2 * row.getDouble("two") - 1)
                                                        * row.getVector("rawPrediction")
                                                                .get(1)))
                        .sum()
                / rows.stream().mapToDouble(weight).sum();
        for (int j = 0; j < svc.numFeatures(); j++) {
            int feature = j;
            double variance = !svc.getStandardization()
                    ? 1
                    : org.apache.commons.math3.stat.StatUtils.variance(rows.stream()
                            .mapToDouble(row -> row.getVector("features").get(feature))
                            .toArray());
            objective += svc.getRegParam()
                    / 2
                    * variance
                    * Math.pow(svc.coefficients().get(j), 2);
        }
        return objective;
    }
}
