package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.Scorer;
import dev.millrace.store.ModelStore;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Stages that depend on the label, and that no prediction needs, are passed over where rows have no label. */
@Tag("slow")
class AbsentLabelTest {
    private static final Schema UNLABELLED = Schema.parse("city string, x double");
    private static final Row ROW = UNLABELLED.row("c1", 9.0);

    @TempDir
    Path folder;

    private PipelineModel train(String label, String stages) throws IOException {
        Files.write(
                folder.resolve("train.csv"),
                Stream.concat(
                                Stream.of("city,x,price,y"),
                                IntStream.range(0, 60)
                                        .mapToObj(i -> "c" + i % 3 + "," + i % 10 + "," + i % 10 * 10 + ","
                                                + (i % 10 < 4 ? "low" : "high")))
                        .toList());
        Files.writeString(folder.resolve("new.csv"), "city,x\nc1,9\nc2,0\n");
        Files.writeString(
                folder.resolve("job.yaml"),
                "schema: city string, x double, price double, y string\ninput: train.csv\nmodels: models\nlabel: "
                        + label + "\nstages:\n" + stages);
        Cli.run("train", folder.resolve("job.yaml")).ok();
        return ModelStore.open(folder.resolve("models").toString()).load(1);
    }

    private List<String> predict(Object... flags) {
        return Cli.run("predict", List.of(flags), "--input", folder.resolve("new.csv"))
                .ok()
                .lines();
    }

    /** With the job file and without. */
    private void assertPredicts(String first, String second) {
        List<String> lines = predict(folder.resolve("job.yaml"));
        assertThat(lines).hasSize(2).isEqualTo(predict("--models", folder.resolve("models")));
        assertThat(lines.get(0)).contains(first);
        assertThat(lines.get(1)).contains(second);
    }

    @Test
    void aChainFromTheLabelIsPassedOverThoughItSharesStagesWithTheFeatures() throws IOException {
        PipelineModel model = train("y", """
                  - {type: StringIndexer, params: {inputCols: [y, city], outputCols: [label, cityIndex]}}
                  - {type: OneHotEncoder, params: {inputCols: [label, cityIndex], outputCols: [labelFlags, cityFlags]}}
                  - {type: VectorAssembler, params: {inputCols: [x, labelFlags], outputCol: unread, handleInvalid: skip}}
                  - {type: StandardScaler, params: {inputCol: unread, outputCol: unreadScaled}}
                  - {type: VectorAssembler, params: {inputCols: [x, cityFlags], outputCol: features}}
                  - {type: LogisticRegression, params: {regParam: 0.01}}
                  - {type: IndexToString, params: {inputCol: label, outputCol: truth}}
                """);
        assertPredicts("\"y\":\"high\"", "\"y\":\"low\"");
        assertThat(predict(folder.resolve("job.yaml"), "--columns", "cityIndex,prediction", "--explain", 1))
                .hasSize(2);
        assertThat(model.transformSchema(UNLABELLED).names())
                .contains("cityFlags", "prediction")
                .doesNotContain("label", "labelFlags", "unread", "unreadScaled", "truth");
        try (Scorer scorer = model.scorer(UNLABELLED)) {
            assertThat(scorer.scoreAll(List.of(ROW)).get(0).getDouble("prediction"))
                    .isZero();
        }
        assertThatThrownBy(() -> model.scorer(UNLABELLED, "unreadScaled"))
                .hasMessageContainingAll("StringIndexer", "there is no column \"y\"");
        assertThatThrownBy(() -> model.scorer(Schema.parse("x double"), "prediction"))
                .hasMessageContainingAll("StringIndexer", "there is no column \"city\"");

        Path saved = folder.resolve("saved");
        model.save(saved.toString());
        Cli.run("models", "add", saved, "--models", folder.resolve("added")).ok();
        assertThat(predict("--models", folder.resolve("added"))).isEqualTo(predict(folder.resolve("job.yaml")));
    }

    /** A model that Spark saved, changed so that one of the columns that it indexes and encodes is the label, and no feature. */
    @Test
    void anImportedPipelineMayEncodeItsLabel() throws IOException {
        Path spark = folder.resolve("spark");
        FileUtils.copyDirectory(new File("src/test/resources/spark-jobs/params/tree-one-hot/model"), spark.toFile());
        for (File metadata : FileUtils.listFiles(spark.toFile(), new String[] {"txt"}, true)) {
            Files.writeString(
                    metadata.toPath(),
                    Files.readString(metadata.toPath())
                            .replace("\"labelCol\":\"two\"", "\"labelCol\":\"si\"")
                            .replace("\"a\",\"so\"", "\"a\",\"p\",\"q\",\"r\""));
        }
        Path models = folder.resolve("models");
        assertThat(Cli.run("import-spark", spark, "--models", models, "--json")
                        .ok()
                        .json()
                        .text("label"))
                .isEqualTo("small");
        Files.writeString(folder.resolve("new.csv"), "a,p,q,r,large,b\n2,1,0,0,k5,1\n");
        assertThat(predict("--models", models)).singleElement().asString().contains("\"small\":");
    }

    @Test
    void theFieldThatALabelIsMadeFromIsNotNeededEither() throws IOException {
        PipelineModel model = train("band", """
                  - type: Bucketizer
                    params: {inputCols: [price, x], outputCols: [band, xBand], splitsArray: [[0, 35, 99], [0, 4, 9]], handleInvalid: skip}
                  - {type: OneHotEncoder, params: {inputCol: band, outputCol: unread}}
                  - {type: VectorAssembler, params: {inputCols: [xBand], outputCol: features}}
                  - {type: OnlineLogisticRegression, params: {labelCol: band, alpha: 1}}
                """);
        assertPredicts("35.0, 99.0", "0.0, 35.0");
        assertThat(predict(folder.resolve("job.yaml"), "--columns", "prediction"))
                .hasSize(2);
        try (Scorer scorer = model.scorer(UNLABELLED, "prediction")) {
            assertThat(scorer.scoreAll(List.of(ROW)).get(0).getDouble("prediction"))
                    .isOne();
        }
    }

    @Test
    void aClusteringMayHaveStagesOnALabelThatItDoesNotLearn() throws IOException {
        train("price", """
                  - {type: Binarizer, params: {inputCol: price, outputCol: dear, threshold: 50}}
                  - {type: VectorAssembler, params: {inputCols: [x], outputCol: features}}
                  - {type: KMeans}
                """);
        assertPredicts("prediction", "prediction");
    }

    @Test
    void aPredictionThatNeedsTheLabelIsRefusedByTheLabelsName() throws IOException {
        train("y", """
                  - {type: StringIndexer, params: {inputCol: y, outputCol: label}}
                  - {type: VectorAssembler, params: {inputCols: [x, label], outputCol: features}}
                  - {type: LogisticRegression, params: {regParam: 0.01}}
                """);
        assertThat(Cli.run("predict", folder.resolve("job.yaml"), "--input", folder.resolve("new.csv"))
                        .err())
                .contains("does not fit", "there is no column \"y\"");
    }
}
