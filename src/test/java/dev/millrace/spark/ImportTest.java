package dev.millrace.spark;

import static dev.millrace.spark.JsonRows.array;
import static dev.millrace.spark.JsonRows.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.millrace.PublicData;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.feature.HashingTF;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.insight.Profile;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.support.Clicks;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The models under spark-models were saved by the Spark that their folder names. src/test/spark/SaveModels.java writes "3.5". */
class ImportTest {
    private static final Path SAVED = Path.of("src/test/resources/spark-models");

    @TempDir
    Path folder;

    private Shell.Result run(Object... arguments) {
        return Cli.run(Shell.words(arguments), "--models", folder.resolve("models"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"4.1-text|", "4.1-domains|", "3.5|x double, flag boolean"})
    void anImportedModelGivesSparksAnswersWithoutAJobFile(String name, String schema) throws IOException {
        Path saved = SAVED.resolve(name);
        run("import-spark", saved.resolve("model"), schema == null ? List.of() : List.of("--schema", schema))
                .ok();
        JsonNode expected = array(Files.readAllLines(saved.resolve("expected.jsonl")));
        String columns = JsonRows.columnsOf(expected);
        assertClose(
                array(run("predict", "--input", saved.resolve("input.jsonl"), "--columns", columns)
                        .ok()
                        .lines()),
                expected,
                1e-9,
                name);
    }

    @Test
    void contributionsAreNamedThroughEveryStageAndAddUpToSparksMargin() throws IOException {
        Path saved = SAVED.resolve("3.5");
        run("import-spark", saved.resolve("model"), "--schema", "x double, flag boolean")
                .ok();
        JsonNode expected = array(Files.readAllLines(saved.resolve("expected.jsonl")));
        JsonNode actual = array(run("predict", "--input", saved.resolve("input.jsonl"), "--explain", 100)
                .ok()
                .lines());
        for (int i = 0; i < expected.size(); i++) {
            JsonNode explanation = actual.get(i).get("explanation");
            assertThat(explanation.get("intercept").asDouble()
                            + explanation.findValues("contribution").stream()
                                    .mapToDouble(JsonNode::asDouble)
                                    .sum())
                    .isCloseTo(
                            expected.get(i)
                                    .get("rawPrediction")
                                    .get(expected.get(i).get("prediction").asInt())
                                    .asDouble(),
                            within(1e-9));
        }
        assertThat(actual.findValuesAsText("name")).contains("z", "w0").noneMatch(name -> name.contains("["));
    }

    @Test
    void ourStagesRunInFrontAndTheModelIsEvaluatedOnItsOwnSchema() throws IOException {
        Path saved = SAVED.resolve("4.1-domains");
        run("import-spark", saved.resolve("model"), "--job", "jobs/clickstream-spark.yaml")
                .ok();
        List<String> clicks = array(Files.readAllLines(saved.resolve("input.jsonl")))
                .valueStream()
                .map(row -> Json.line(Map.of(
                        "uid",
                        row.get("uid").asText(),
                        "gender_age",
                        "M:25-34",
                        "visits",
                        row.get("domains")
                                .valueStream()
                                .map(domain -> Map.of("url", "https://www." + domain.asText() + "/a"))
                                .toList())))
                .toList();
        Path input = Files.write(folder.resolve("clicks.jsonl"), clicks);
        List<String> expected =
                array(Files.readAllLines(saved.resolve("expected.jsonl"))).findValuesAsText("predicted_gender_age");
        assertThat(array(run("predict", Clicks.JOB, "--input", input).ok().lines())
                        .findValuesAsText("gender_age"))
                .isEqualTo(expected);
        assertThat(run("evaluate", "--input", input, "--json").ok().json().map())
                .containsEntry("accuracy", (double) Collections.frequency(expected, "M:25-34") / expected.size());
    }

    @Test
    void theSavingVersionPicksTheHash() throws IOException {
        Path metadata = Files.createDirectories(folder.resolve("metadata")).resolve("part-00000");
        String json =
                "{'class':'org.apache.spark.ml.feature.HashingTF','sparkVersion':'%s','uid':'tf','paramMap':{'numFeatures':100}}"
                        .replace('\'', '"');
        Map<String, String> hashes = new HashMap<>();
        for (String version : List.of("2.4.8", "3.0.0")) {
            Files.writeString(metadata, json.formatted(version));
            hashes.put(
                    version,
                    SparkModels.load(folder.toString())
                            .stage("tf", HashingTF.class)
                            .getHashAlgorithm());
        }
        assertThat(hashes).isEqualTo(Map.of("2.4.8", "murmur3-legacy", "3.0.0", "murmur3"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "../spark-jobs/params/unsupported/model|has no stage for DCT \"",
                "3.5/model|Spark does not save which \"flag\" is",
                "3.5|has no metadata/part-* file"
            })
    void whatCannotBeImportedIsNamed(String name, String message) {
        Shell.Result result = run("import-spark", SAVED.resolve(name));
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.err()).contains(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"forest-2.4", "forest-alone-3.5", "forest-pipeline-3.3", "search-2.4", "text-logistic-3.5"})
    void publishedModelsGiveSparksAnswers(String name) throws IOException {
        Path saved = Path.of("src/test/resources/spark-published", name);
        run("import-spark", PublicData.file("spark-saved/" + name + "/model")).ok();
        JsonNode expected = array(Files.readAllLines(saved.resolve("expected.jsonl")));
        assertClose(
                array(run("predict", "--input", saved.resolve("input.jsonl"), "--columns", JsonRows.columnsOf(expected))
                        .ok()
                        .lines()),
                expected,
                1e-9,
                name);
    }

    @Test
    void aPublishedModelWithTheOldEncoderFitsItsOwnCoefficients() throws IOException {
        Path saved = PublicData.file("spark-saved/one-hot-2.4/model");
        CampaignModel byHand = new CampaignModel(saved);
        // The last country and the last currency are the ones that the encoder drops.
        List<CampaignModel.Campaign> campaigns = IntStream.range(
                        0, Math.max(byHand.countries.size(), byHand.currencies.size()))
                .mapToObj(i -> new CampaignModel.Campaign(
                        i == 0 ? "" : "I love this GREAT game, and the new " + "music ".repeat(i % 3) + "of zzyzzx!",
                        byHand.countries.get(i % byHand.countries.size()),
                        byHand.currencies.get((i + 3) % byHand.currencies.size()),
                        10 + i,
                        100.5 * i,
                        500.0 * i))
                .toList();
        Path input = Files.write(
                folder.resolve("campaigns.jsonl"),
                campaigns.stream().map(CampaignModel.Campaign::json).toList());
        run("import-spark", saved).ok();

        JsonNode scored = array(run("predict", "--input", input, "--columns", "probability")
                .ok()
                .lines());

        assertThat(scored).hasSameSizeAs(campaigns);
        for (int i = 0; i < campaigns.size(); i++) {
            double expected = byHand.probabilityOfSuccess(campaigns.get(i));
            // A probability of 0 or 1 would hide a wrong feature.
            assertThat(expected).isBetween(1e-6, 1 - 1e-6);
            assertThat(scored.get(i).get("probability").get(1).asDouble()).isCloseTo(expected, within(1e-12));
        }
    }

    /** Spark 2.2 saved defaults among the params, and its encoder had no data. */
    @Test
    void theEncoderOfSpark2TakesItsSizeFromTheStageBeforeIt() throws IOException {
        String stage = "{'class':'org.apache.spark.ml.%s','sparkVersion':'2.2.1','uid':'%s','paramMap':{%s}}";
        Map<String, String> files = Map.of(
                "",
                stage.formatted("PipelineModel", "all", "'stageUids':['b','e']"),
                "stages/0_b",
                stage.formatted(
                        "feature.Bucketizer",
                        "b",
                        "'inputCol':'x','outputCol':'i','handleInvalid':'error','splits':['-Inf',0.0,1.0,'Inf']"),
                "stages/1_e",
                stage.formatted("feature.OneHotEncoder", "e", "'inputCol':'i','outputCol':'v','dropLast':true"));
        for (var file : files.entrySet()) {
            Files.writeString(
                    Files.createDirectories(folder.resolve(file.getKey()).resolve("metadata"))
                            .resolve("part-00000"),
                    file.getValue().replace('\'', '"'));
        }
        assertThat(SparkModels.load(folder.toString())
                        .scorer(Schema.parse("x double"), "v")
                        .scoreAll(List.of(Row.of(0.5), Row.of(7.0))))
                .extracting(row -> row.getVector("v").toArray())
                .containsExactly(new double[] {0, 1}, new double[] {0, 0});
        assertThatThrownBy(() -> SparkModels.load(folder.resolve("stages/1_e").toString()))
                .hasMessageContaining("has not saved how many categories column \"i\" has");
    }

    @Test
    void sampleRowsGiveAnImportedModelItsProfile() throws IOException {
        Path jobs = Path.of("src/test/resources/spark-jobs/usual");
        run("import-spark", jobs.resolve("tree-gini/model"), "--input", jobs.resolve("test.jsonl"))
                .ok();
        Profile profile = Profile.in(
                Store.at(folder.resolve("models").toString()).files(1).files());
        double ones =
                array(Files.readAllLines(jobs.resolve("tree-gini/expected.jsonl"))).findValues("prediction").stream()
                        .mapToDouble(JsonNode::asDouble)
                        .average()
                        .orElseThrow();
        assertThat(profile.predicted().get(1)).isCloseTo(ones, within(1e-9));
        assertThat(profile.seen().cardinality()).isEqualTo(6);
    }
}
