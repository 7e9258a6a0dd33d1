package dev.millrace.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.PublicData;
import dev.millrace.internal.base.Json;
import dev.millrace.regression.LinearRegressionModel;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Faults;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ordinary inputs that are easy to get wrong, each with its right result. */
@Tag("slow")
class FaultyInputsTest {
    @TempDir
    Path folder;

    @Test
    void aRowThatOverflowsTheStackIsOneReject() {
        Path models = Faults.train("regex-overflow", "train.jsonl", folder);
        Shell.Result result = Cli.run(
                        "predict",
                        "--models",
                        models,
                        "--input",
                        Faults.file("regex-overflow/messages.jsonl"),
                        "--max-rejected",
                        0.5)
                .ok();
        assertThat(result.lines()).hasSize(2);
        assertThat(result.err()).contains("messages.jsonl:2: RegexTokenizer \"words\": the value is too long");
    }

    @Test
    void aTimestampFeatureGivesTheLeastSquares() {
        Path models = Faults.train("offset-feature", "times.csv", folder);
        assertThat(ModelStore.open(models.toString())
                        .load(1)
                        .stage("lr", LinearRegressionModel.class)
                        .coefficients()
                        .get(0))
                .isCloseTo(1.00032581e-5, within(1e-13));
        assertThat((double) Cli.run(
                                "evaluate",
                                "--models",
                                models,
                                "--input",
                                Faults.file("offset-feature/times.csv"),
                                "--json")
                        .ok()
                        .json()
                        .map()
                        .get("rmse"))
                .isCloseTo(0.0987869, within(1e-7));
    }

    @Test
    void aFitThatHasNotConvergedSaysWhy() {
        Function<List<String>, Shell.Result> train = flags -> Cli.run(
                        "train",
                        Faults.file("comma-space-cells/job.yaml"),
                        "--input",
                        Faults.file("comma-space-cells/train.csv"),
                        "--models",
                        folder,
                        "--json",
                        flags)
                .ok();
        assertThat(train.apply(List.of()).err()).doesNotContain("warning");
        Shell.Result cutShort = train.apply(List.of("--set", "lr.maxIter=1"));
        assertThat(cutShort.err())
                .contains("warning: LogisticRegression \"lr\" stopped at maxIter, 1, before it converged");
        assertThat(cutShort.json().list("warnings")).hasSize(1);
    }

    private Shell.Result run(String command, String input, Object... flags) {
        return Cli.run(
                command,
                "--models",
                folder.resolve("models"),
                "--input",
                input.contains("/") ? Faults.file(input) : folder.resolve(input),
                Shell.words(flags));
    }

    private Shell.Result train(String fault, String input, Object... flags) {
        return run("train", input, Faults.file(fault + "/job.yaml"), "--json", Shell.words(flags));
    }

    private void write(String name, String text) throws IOException {
        Files.writeString(folder.resolve(name), text);
    }

    private static List<Object> column(Shell.Result result, String name) {
        return result.ok().lines().stream()
                .map(line -> Json.parse(line.getBytes(UTF_8)).map().get(name))
                .toList();
    }

    @Test
    void spacesAfterSeparatorsAreNoPartOfTheCells() {
        train("comma-space-cells", "comma-space-cells/train.csv").ok();
        Shell.Result result = run("predict", "comma-space-cells/spaced.csv");
        double residual = SolvedRegression.residualOfEachJob(3, 2, 0.1);
        assertThat(column(result, "y")).containsExactly("low", "high");
        assertThat(column(result, "probability"))
                .satisfiesExactly(
                        clerk -> assertThat((double) clerk).isCloseTo(1 - residual / 3, within(1e-5)),
                        chief -> assertThat((double) chief).isCloseTo(1 - residual / 2, within(1e-5)));
        assertThat(result.err()).doesNotContain("warning");
    }

    @Test
    void unseenCategoriesAreCountedWithExamplesAndTheNearestKnownValue() throws IOException {
        train("comma-space-cells", "comma-space-cells/train.csv").ok();
        write("in.csv", "age,job,y\n30,Clerk,low\n31,clerk ,low\n50,chief,high\n50,pilot,high\n");
        for (String command : List.of("predict", "evaluate")) {
            assertThat(run(command, "in.csv").ok().err())
                    .contains(
                            "column \"job\" has a value that training did not see in 3 of 4 rows: "
                                    + "\"Clerk\" (nearest: \"clerk\"); \"clerk \" (nearest: \"clerk\"); \"pilot\" (known: \"clerk\", \"chief\")");
        }
    }

    @Test
    void aKeyThatIsSpelledOtherwiseIsNamedWhereverItStarts() throws IOException {
        write("job.yaml", """
                schema: TotalCharges double, y double
                label: y
                stages:
                  - {id: va, type: VectorAssembler, params: {inputCols: [TotalCharges], outputCol: features, handleInvalid: skip}}
                  - {type: LinearRegression, params: {labelCol: y}}
                """);
        write("train.csv", "Total Charges,y\n1,2\n2,4\n");
        run("train", "train.csv", folder.resolve("job.yaml")).ok();
        String hint = "the input has \"Total Charges\" where the schema has \"TotalCharges\"";
        write("all.jsonl", "{\"Total Charges\":1}\n");
        assertThat(run("predict", "all.jsonl").err()).contains("error: ", hint);
        write("late.jsonl", "{\"TotalCharges\":1,\"y\":2}\n".repeat(300) + "{\"Total Charges\":1,\"y\":2}\n".repeat(2));
        assertThat(run("predict", "late.jsonl").ok().err())
                .contains(
                        "read 302 rows; used 300; left out 2 at VectorAssembler \"va\" (column \"TotalCharges\")",
                        "has no value in 2 of 302 rows: " + hint);
        assertThat(run("evaluate", "late.jsonl", "--json").ok().json().map())
                .containsEntry("read", 302L)
                .containsEntry("rows", 300L)
                .containsKey("leftOut");
    }

    @Test
    void anIndexerOfNumbersIsImportedWithANumericInput() {
        assertThat(Cli.run(
                                "import-spark",
                                Faults.file("import-numeric-indexer/spark-model"),
                                "--models",
                                folder.resolve("models"))
                        .ok()
                        .out())
                .contains("rank: double");
        // The answers of Spark 4.1.4 for this model.
        assertThat(column(run("predict", "import-numeric-indexer/rank.csv"), "probability"))
                .map(p -> Math.round((double) p * 1e5))
                .containsExactly(86717L, 87288L);
        assertThat(column(run("predict", "import-numeric-indexer/rank.jsonl"), "label"))
                .containsExactly(0.0, 0.0, 1.0, 1.0);
    }

    @Test
    void aModelOfTheOldLibraryIsRefusedByName() throws IOException {
        Files.createDirectories(folder.resolve("old/metadata"));
        write(
                "old/metadata/part-00000",
                "{\"class\":\"org.apache.spark.mllib.classification.LogisticRegressionModel\",\"version\":\"1.0\",\"numFeatures\":2}");
        assertThat(Cli.run("import-spark", folder.resolve("old"), "--models", folder.resolve("models"))
                        .err())
                .contains("old RDD library, spark.mllib");
    }

    @Test
    void rowsThatALaterStageSkipsAreNotCountedAsTrainedOn() {
        Shell.Result result = train(
                        "train-rows-overstated", "train-rows-overstated/in.csv", "--set", "va.handleInvalid=skip")
                .ok();
        assertThat(result.json().map())
                .containsEntry("read", 4L)
                .containsEntry("rows", 2L)
                .containsEntry(
                        "leftOut", List.of(Map.of("stage", "VectorAssembler \"va\"", "column", "x", "rows", 2L)));
        assertThat(result.err()).contains("read 4 rows; used 2; left out 2 at VectorAssembler \"va\" (column \"x\")");
    }

    @Test
    void theBaselineTellsUnseenLabelsApart() {
        train("baseline-unseen-labels", "baseline-unseen-labels/train.csv").ok();
        Shell.Result result =
                run("evaluate", "baseline-unseen-labels/dot.csv", "--json").ok();
        assertThat(result.json().map()).containsEntry("baselineAccuracy", 0.5).containsEntry("accuracy", 0.0);
        assertThat(result.err()).contains("\"low.\" (nearest: \"low\")");
    }

    @Test
    void theGateKeepsThePositiveClassWhenTheFrequenciesCross() throws IOException {
        String rows = "age,job,y\n1,clerk,low\n1,clerk,low\n1,clerk,high\n1,chief,high\n1,chief,high\n1,chief,low\n";
        write("low.csv", rows + "1,clerk,low\n");
        write("high.csv", rows + "1,chief,high\n");
        write("held-out.csv", rows + "1,clerk,low\n".repeat(9));
        train("no-header", "low.csv").ok();
        Function<List<String>, Map<String, Object>> gate = flags -> train(
                        "no-header",
                        "high.csv",
                        "--gate",
                        folder.resolve("held-out.csv"),
                        "--gate-metric",
                        "areaUnderPR",
                        "--no-promote",
                        flags)
                .ok()
                .json()
                .map();
        Map<String, Object> kept = gate.apply(List.of());
        assertThat(kept)
                .containsEntry("gatePositiveClass", "high")
                .containsEntry("gateValue", kept.get("gateLiveValue"));
        Map<String, Object> named = gate.apply(List.of("--positive-class", "low"));
        assertThat(named)
                .containsEntry("gatePositiveClass", "low")
                .containsEntry("gateValue", named.get("gateLiveValue"));
        assertThat((double) named.get("gateValue")).isGreaterThan((double) kept.get("gateValue"));

        train("no-header", "low.csv", "--positive-class", "low").ok();
        assertThat(run("evaluate", "held-out.csv", "--json").ok().json().map())
                .containsEntry("positiveClass", "low")
                .containsEntry("areaUnderPR", named.get("gateValue"));
        assertThat(train("no-header", "low.csv", "--positive-class", "Low").err())
                .contains("Did you mean \"low\"?");
    }

    @Test
    void theReportRanksFeaturesByWhatTheyContribute() throws IOException {
        Random random = new Random(1);
        List<String> small = IntStream.range(0, 9).mapToObj(i -> "x" + i).toList();
        write(
                "in.csv",
                String.join(",", small) + ",income,y\n"
                        + Stream.generate(() -> {
                                    double[] x = random.doubles(10).toArray();
                                    return Arrays.stream(x, 0, 9)
                                                    .mapToObj(each -> each + ",")
                                                    .collect(Collectors.joining())
                                            + 1e5 * x[9] + ","
                                            + (Arrays.stream(x).sum() + 50 * x[9]) + "\n";
                                })
                                .limit(50)
                                .collect(Collectors.joining()));
        write(
                "job.yaml",
                "schema: " + String.join(" double, ", small) + " double, income double, y double\nlabel: y\nstages:\n"
                        + "  - {type: VectorAssembler, params: {inputCols: [income, " + String.join(", ", small)
                        + "], outputCol: features}}\n  - {type: LinearRegression, params: {labelCol: y}}");
        run("train", "in.csv", folder.resolve("job.yaml")).ok();
        Cli.run("models", "report", "--models", folder.resolve("models"), "--output", folder.resolve("report.html"))
                .ok();
        assertThat(Files.readString(folder.resolve("report.html"))
                        .replaceFirst("(?s).*Strongest features", "")
                        .replaceAll("<[^>]*>", " "))
                .containsPattern("rows\\s+income\\s");
    }

    @Test
    void nanWithinAVectorIsWarnedOfOrSkippedAndAModelNamesItsSource() throws IOException {
        train("nan-in-vector", "nan-in-vector/in.jsonl").ok();
        assertThat(run("predict", "nan-in-vector/in.jsonl", "--columns", "f")
                        .ok()
                        .err())
                .contains("warning: column \"v\" has NaN within its vector in 1 of 1 row");

        write(
                "job.yaml",
                Files.readString(Faults.file("nan-in-vector/job.yaml"))
                                .replace("w vector", "y double")
                                .replace(", w]", "]")
                        + "  - {type: LogisticRegression, params: {featuresCol: f, labelCol: y, regParam: 0.1}}\nlabel: y\n");
        write(
                "in.jsonl",
                "{\"x\":1,\"v\":[\"NaN\"],\"y\":0}\n{\"x\":1,\"v\":[1],\"y\":0}\n{\"x\":2,\"v\":[2],\"y\":1}\n");
        for (String mode : List.of("error", "keep")) {
            assertThat(run("train", "in.jsonl", folder.resolve("job.yaml"), "--set", "va.handleInvalid=" + mode)
                            .err())
                    .contains("error: ", "which comes from \"v\"", "handleInvalid to skip");
        }
        assertThat(run("train", "in.jsonl", folder.resolve("job.yaml"), "--set", "va.handleInvalid=skip")
                        .ok()
                        .err())
                .contains("used 2; left out 1 at VectorAssembler \"va\" (column \"v\")");
    }

    @ParameterizedTest
    @CsvSource({
        "tsv-stray-quote/leading.tsv,2,\"Weekly\" deals page",
        "tsv-stray-quote/unclosed.tsv,2,'\"Unclosed title cut off'",
        "tsv-stray-quote/merged.tsv,5,'\"Unclosed title cut off'",
        "spark-csv-backslash/spark.csv,2,she said \"good\" twice",
        "spark-csv-backslash/inch.csv,5,monitor 15\""
    })
    void theQuotingOfATableIsFoundFromItsRows(String file, int rows, String first) {
        train("tsv-stray-quote", "tsv-stray-quote/ok.csv").ok();
        assertThat(column(run("predict", file, "--columns", "id,text"), "text"))
                .hasSize(rows)
                .startsWith(first.replace("Weekly deals", "\"Weekly\" deals"));
    }

    @Test
    void aTableWithoutAHeaderIsReadByPositionWithOrWithoutItsLabel() throws IOException {
        assertThat(train("no-header", "no-header/nohead.csv").err())
                .contains("A header seems to be missing", "--no-header");
        assertThat(train("no-header", "no-header/nohead.csv", "--no-header")
                        .ok()
                        .json()
                        .number("rows"))
                .isEqualTo(2);
        write("unlabelled.csv", "50,chief\n");
        assertThat(column(run("predict", "no-header/nohead.csv", "--no-header"), "y"))
                .containsExactly("low", "high");
        assertThat(column(run("predict", "unlabelled.csv", "--no-header"), "y")).containsExactly("high");

        write("job.yaml", Files.readString(Faults.file("no-header/job.yaml")) + "header: [y, note, job]\n");
        write("other.tsv", "high\t{\"a\":1,\"b\":2,\"c\":3}\tchief\textra\n");
        assertThat(run("evaluate", "other.tsv", folder.resolve("job.yaml"), "--json")
                        .ok()
                        .json()
                        .map())
                .containsEntry("accuracy", 1.0);
    }

    @Test
    void twinTimesAndALabelThatMayMeanNoValueAreWarnedOf() throws IOException {
        write("job.yaml", """
                schema: start double, end double, y string
                label: y
                stages:
                  - {type: VectorAssembler, params: {inputCols: [start, end], outputCol: features}}
                  - {type: StringIndexer, params: {inputCol: y, outputCol: label}}
                  - {type: LogisticRegression}
                """);
        write(
                "times.csv",
                "start,end,y\n"
                        + IntStream.range(0, 100)
                                .mapToObj(i -> {
                                    long start = 1_700_000_000_000L + i * 300_000_000L;
                                    int duration = i * 37 % 100 * 50;
                                    String label = i % 2 == 0 ? ",\"a\"" : ", b";
                                    return start + ", " + (start + duration) + (i % 10 == 0 ? ",\"NA\"" : label) + "\n";
                                })
                                .collect(Collectors.joining()));
        assertThat(run("train", "times.csv", folder.resolve("job.yaml")).ok().err())
                .contains("features 0 and 1 are nearly equal", "the label \"NA\" counts as a class");
    }

    @Test
    void theShippedJobsGoFromLogsToModels() throws IOException {
        assertThat(run("train", "no-header/squid.log", "jobs/proxy-log.yaml", "--json")
                        .ok()
                        .json()
                        .number("rows"))
                .isEqualTo(2);
        assertThat(column(
                        run("predict", "no-header/squid.log", "jobs/proxy-log.yaml", "--columns", "domains"),
                        "domains"))
                .containsExactlyInAnyOrder(List.of("radio.example"), List.of("login.example"));
        assertThat(column(run("predict", "no-header/squid.log", "--columns", "domains"), "domains"))
                .as("the model remembers how its events were grouped")
                .containsExactlyInAnyOrder(List.of("radio.example"), List.of("login.example"));
        write(
                "access.log",
                IntStream.range(0, 12)
                        .mapToObj(i ->
                                "192.0.2.%d - user%d [10/Oct/2023:1%d:55:36 +0200] \"GET /page%d HTTP/1.1\" 200 5 \"-\" \"curl\"\n"
                                        .formatted(i % 2, i % 2, i / 4, i % 4))
                        .collect(Collectors.joining()));
        assertThat(run("train", "access.log", "jobs/access-log.yaml", "--json")
                        .ok()
                        .json()
                        .number("rows"))
                .isEqualTo(6);
        assertThat(run("evaluate", "access.log", "jobs/access-log.yaml", "--json")
                        .ok()
                        .json()
                        .map())
                .containsEntry("accuracy", 1.0);
    }

    @Test
    void foldersGivePartitionColumns() {
        train("partition-column", "partition-column/part").ok();
        assertThat(column(run("predict", "partition-column/part", "--columns", "id,dt"), "dt"))
                .containsExactly("2024-01-01", "2024-01-02");
    }

    @Test
    void aColumnMayHaveADotInItsName() {
        train("dotted-column", "dotted-column/dots.csv").ok();
        assertThat(column(run("predict", "dotted-column/dots.csv", "--columns", "Sepal.Length"), "Sepal.Length"))
                .containsExactly(5.1, 4.9, 7.0, 6.4);
    }

    @Test
    void aLabelMayBeAPath() throws IOException {
        assertThat(train("nested-label", "nested-label/ga4.jsonl").ok().json().number("rows"))
                .isEqualTo(2);
        assertThat(run("evaluate", "nested-label/ga4.jsonl", "--json")
                        .ok()
                        .json()
                        .map())
                .containsEntry("accuracy", 1.0);
        write(
                "new.jsonl",
                Files.readString(Faults.file("nested-label/ga4.jsonl")).replace("desktop", "tablet"));
        assertThat(column(run("predict", "new.jsonl"), "device.category")).containsExactly("desktop", "mobile");
        assertThat(train("nested-label", "nested-label/ga4.jsonl", "--label", "event_params.key")
                        .err())
                .contains("leads through the array");
    }

    @Test
    void aNarrowerLibsvmFileGetsTheModelsWidth() {
        train("libsvm-narrower", "libsvm-narrower/train.libsvm").ok();
        assertThat(column(run("predict", "libsvm-narrower/narrow.libsvm"), "label"))
                .containsExactly(1.0, -1.0);
    }

    @Test
    void aValueThatOnlyAHeldOutFoldHasIsCalledThat() {
        assertThat(train("cv-rare-value", "cv-rare-value/rare.csv").err())
                .contains("holds \"rare\", which is only in the held-out rows of fold", "CrossValidator \"cv\"");
        train("cv-rare-value", "cv-rare-value/rare.csv", "--set", "l.handleInvalid=skip")
                .ok();
    }

    @Test
    void theAdultFilesTrainAndEvaluateAsTheyAre() throws IOException {
        write("job.yaml", """
                schema: age int, workclass string, fnlwgt int, education string, education_num int, marital_status string, occupation string, relationship string,
                  race string, sex string, capital_gain int, capital_loss int, hours_per_week int, native_country string, income string
                label: income
                header: false
                stages:
                  - {type: StringIndexer, params: {inputCols: [workclass, marital_status, occupation, relationship], outputCols: [a, b, c, d], handleInvalid: keep}}
                  - {type: OneHotEncoder, params: {inputCols: [a, b, c, d], outputCols: [e, f, g, h]}}
                  - {type: VectorAssembler, params: {inputCols: [e, f, g, h, age, education_num, capital_gain, capital_loss, hours_per_week], outputCol: features}}
                  - {type: StringIndexer, params: {inputCol: $label, outputCol: label}}
                  - {type: LogisticRegression, params: {regParam: 0.001}}
                """);
        Path test = PublicData.file("adult/adult-test.csv");
        Path job = folder.resolve("job.yaml");
        assertThat(run("train", PublicData.file("adult/adult-train.csv").toString(), job, "--json")
                        .ok()
                        .json()
                        .number("rows"))
                .isEqualTo(32_561);
        Shell.Result asItIs = run("evaluate", test.toString(), job, "--json").ok();
        assertThat(asItIs.err())
                .contains("16,281 rows", "\"<=50K.\" (nearest: \"<=50K\")")
                .doesNotContain("column \"");
        assertThat((double) asItIs.json().map().get("baselineAccuracy")).isCloseTo(12_435 / 16_281.0, within(1e-12));
        write("mended.csv", Files.readString(test).replace("K.", "K").replace(", ", ","));
        assertThat((double) run("evaluate", "mended.csv", job, "--json")
                        .ok()
                        .json()
                        .map()
                        .get("accuracy"))
                .isGreaterThan(0.845);
    }
}
