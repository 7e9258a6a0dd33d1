package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.millrace.PublicData;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.function.Uncheck;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands with trees, clusterings and a classifier that has no probabilities. */
@Tag("slow")
class OtherModelsTest {
    private static final Path JOBS = Path.of("src/test/resources/spark-jobs/usual");

    @TempDir
    Path folder;

    private Shell.Result run(Object... words) {
        return Cli.run(Shell.words(words), "--models", folder.resolve("models")).ok();
    }

    /** Trains one of the recorded jobs, with the usual output. */
    private String trainAndReport(String name, String more) throws IOException {
        Path job = Files.writeString(
                folder.resolve("job.yaml"),
                Files.readString(JOBS.resolve(name + "/job.yaml")).replaceFirst("columns: .*", more));
        run("train", job, "--input", JOBS.resolve("train.jsonl"));
        run("models", "report", "--input", JOBS.resolve("test.jsonl"), "--output", folder.resolve("report.html"));
        return Files.readString(folder.resolve("report.html"));
    }

    @Test
    void treesAreExplainedByNameReportedAndPrinted() throws IOException {
        assertThat(trainAndReport("boosted-classifier", ""))
                .contains("Precision and recall", "Thresholds")
                .containsPattern("Feature importances.*?<td>[ab]</td>.*Strongest features");
        for (String line : run(
                        "predict",
                        "--input",
                        JOBS.resolve("test.jsonl"),
                        "--explain",
                        6,
                        "--columns",
                        "rawPrediction,prediction")
                .lines()) {
            JsonNode row = new ObjectMapper().readTree(line);
            assertThat(row.at("/explanation/margin").asDouble())
                    .isCloseTo(
                            row.get("rawPrediction")
                                    .get(row.get("prediction").asInt())
                                    .asDouble(),
                            within(1e-9));
            assertThat(row.findValuesAsText("name")).isNotEmpty().isSubsetOf("a", "b", "c", "count", "small", "large");
        }
        assertThat(run("models", "inspect", "--trees").out())
                .contains("15 trees", "Tree 14 (weight 0.1):", "feature 5 \"li\" in {");
    }

    @Test
    void theThresholdTableCountsTheRowsAboveEachThreshold() throws IOException {
        String page = trainAndReport("svc-near", "");
        long positive = run("predict", "--input", JOBS.resolve("test.jsonl")).lines().stream()
                .filter(line -> line.contains("\"two\":1.0"))
                .count();
        assertThat(page)
                .contains("from this margin up", "<td>0.00</td><td class=n>" + positive + "</td>")
                .doesNotContain("Calibration");
    }

    @Test
    void aClusteringNeedsNoLabel() throws IOException {
        assertThat(trainAndReport("k-means-random", "key: id\nlabel: three"))
                .contains("silhouette", "Largest clusters", "Objective");
        assertThat(run("predict", "--input", JOBS.resolve("test.jsonl")).lines())
                .hasSize(40)
                .allMatch(line -> line.matches("\\{\"id\":\\d+,\"prediction\":[0-3],\"model_version\":1}"));
        assertThat((double) run("evaluate", "--input", JOBS.resolve("test.jsonl"), "--json")
                        .json()
                        .map()
                        .get("silhouette"))
                .isBetween(0.1, 1.0);
    }

    @Test
    void productsAreNamedByTheirFactors() throws IOException {
        Path job = Files.writeString(folder.resolve("job.yaml"), """
schema: a double, b double, small string, amount double
label: amount
stages:
  - {type: StringIndexer, params: {inputCol: small, outputCol: kind}}
  - {type: VectorAssembler, params: {inputCols: [a, b], outputCol: both}}
  - {type: PolynomialExpansion, params: {inputCol: both, outputCol: powers}}
  - {type: Interaction, params: {inputCols: [kind, powers], outputCol: features}}
  - {type: LinearRegression, params: {labelCol: amount}}
""");
        run("train", job, "--input", JOBS.resolve("train.jsonl"));
        assertThat(new ObjectMapper()
                        .readTree(run("predict", "--input", JOBS.resolve("train.jsonl"), "--explain", 9)
                                .lines()
                                .get(0))
                        .findValuesAsText("name"))
                .containsExactlyInAnyOrder(
                        "small=y * a", "small=y * a * a", "small=y * b", "small=y * a * b", "small=y * b * b");
    }

    @Test
    void boostedTreesOnAdultReachXgboostsArea() {
        List<String> flags = List.of("jobs/adult.yaml", "--input");
        run("train", flags, PublicData.file("adult/adult-train.csv"));
        assertThat(run("predict", flags, PublicData.file("adult/adult-test.csv"))
                        .lines())
                .hasSize(16_281);
        assertThat((double) run("evaluate", flags, withoutFinalPoints(), "--json")
                        .json()
                        .map()
                        .get("areaUnderROC"))
                .isGreaterThanOrEqualTo(0.926);
    }

    /** The test file spells its labels with a point at the end. */
    private Path withoutFinalPoints() {
        return Uncheck.get(() -> Files.writeString(
                folder.resolve("test.csv"),
                Files.readString(PublicData.file("adult/adult-test.csv")).replace("K.", "K")));
    }
}
