package dev.millrace.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Doubles;
import dev.millrace.PublicData;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.internal.base.Json;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.support.Flink;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class InitTest {
    @TempDir
    Path folder;

    private Shell.Result init(Path input, String label, Object... flags) {
        return Cli.run(
                "init", "--input", input, "--label", label, "--output", folder.resolve("job.yaml"), Shell.words(flags));
    }

    private String job() throws IOException {
        return Files.readString(folder.resolve("job.yaml"));
    }

    /** Trains the job as it was written, and gives the metrics of the held-out rows. */
    private Map<String, Object> train(Object... flags) {
        Json.Members result = Cli.run(
                        "train",
                        folder.resolve("job.yaml"),
                        "--models",
                        folder.resolve("models"),
                        "--holdout",
                        0.2,
                        "--json",
                        Shell.words(flags))
                .ok()
                .json();
        assertThat(result.number("rejected")).isZero();
        return result.object("holdout").map();
    }

    private Map<String, Object> trainAndEvaluate(Path test) {
        Cli.run("train", folder.resolve("job.yaml"), "--models", folder.resolve("models"))
                .ok();
        return Cli.run(
                        "evaluate",
                        folder.resolve("job.yaml"),
                        "--models",
                        folder.resolve("models"),
                        "--input",
                        test,
                        "--json")
                .ok()
                .json()
                .map();
    }

    private Path file(String name, String header, int rows, IntFunction<String> row) throws IOException {
        return Files.write(
                folder.resolve(name),
                Stream.concat(header.lines(), IntStream.range(0, rows).mapToObj(row))
                        .toList());
    }

    @Test
    void realShoppersReachTheirAuc() {
        init(PublicData.file("shoppers/online_shoppers_intention.csv"), "Revenue")
                .ok();
        assertThat((double) train().get("areaUnderROC")).isGreaterThanOrEqualTo(0.92);
    }

    @Test
    void realSessionsReachTheirAccuracy() {
        init(PublicData.file("proxy-sessions/train.jsonl"), "user").ok();
        assertThat((double) trainAndEvaluate(PublicData.file("proxy-sessions/test.jsonl"))
                        .get("accuracy"))
                .isGreaterThanOrEqualTo(0.60);
    }

    @Test
    void realCommentsReachTheirAuc() {
        Path three = folder.resolve("comments");
        DataFrame.readCsv(
                        Flink.env(),
                        Schema.parse("id string, comment_text string, toxic int"),
                        PublicData.file("jigsaw-toxic/train_sample.csv").toString())
                .write(three.toString(), "csv");
        init(three, "toxic").ok();
        assertThat((double) trainAndEvaluate(PublicData.file("jigsaw-toxic/val_sample.csv"))
                        .get("areaUnderROC"))
                .isGreaterThanOrEqualTo(0.86);
    }

    @Test
    void aSpreadsheetsExportIsUnderstoodAndWhatIsLeftOutIsNamed() throws IOException {
        Path input = file(
                "export.csv",
                "Report for March\n;Kunden-ID;Ticket;PLZ;Umsatz (EUR);Seit;Land;Leer;prediction;Status;Weg",
                400,
                i -> {
                    String sales = i % 13 == 0 ? "?" : "1.%03d,5".formatted(i % 50);
                    boolean gone = i % 50 > 30;
                    return "%d;%d;T%d;0%d;%s;%02d/03/2020;DE;;%d;%s;%d"
                            .formatted(
                                    i,
                                    7000 + i * 3 % 401,
                                    i * 7,
                                    1000 + i % 5,
                                    sales,
                                    1 + i % 28,
                                    i % 7,
                                    gone ? "weg" : "da",
                                    gone ? 1 : 0);
                });
        assertThat(init(input, "Status").ok().err())
                .contains(
                        "The key is \"Kunden-ID\"",
                        "since it is an id: Ticket.",
                        "since it is constant: Land.",
                        "since it is empty: Leer.",
                        "since it is a copy of the label: Weg.",
                        "Categories: PLZ.",
                        "Times: Seit.",
                        "missing in: Umsatz (EUR).",
                        "no name of its own");
        assertThat(job())
                .contains(
                        "decimal: comma",
                        "date-order: dmy",
                        "null-values: ['?']",
                        "positive-class: weg",
                        "predictionCol: prediction_");
        assertThat((double) train().get("accuracy")).isGreaterThan(0.9);
        assertThat(Cli.run(
                                "predict",
                                folder.resolve("job.yaml"),
                                "--models",
                                folder.resolve("models"),
                                "--input",
                                input,
                                "--explain",
                                9)
                        .ok()
                        .out())
                .contains("\"Seit ")
                .doesNotContain("Seit_parts");
    }

    @Test
    void aWideTableWithoutAHeaderListsNoColumnInItsStages() throws IOException {
        Random random = new Random(1);
        Path input = file("wide.txt", "", 600, i -> {
            double[] values = random.doubles(120).toArray();
            return Doubles.join(" ", values).replace(' ', '\t') + "\t" + (10 * values[77] + random.nextDouble());
        });
        assertThat(init(input, "c121").err()).contains("give --no-header");
        assertThat(init(input, "c121", "--no-header").ok().err()).contains("a number, with BoostedTreesRegressor");
        assertThat(job().substring(job().indexOf("stages:"))).doesNotContain("c77");
        assertThat((double) train("--set", "model.maxIter=60").get("r2")).isGreaterThan(0.9);
    }

    @Test
    void nestedJsonWithGapsEverywhereTrains() throws IOException {
        Path input = file("orders.jsonl", "", 400, i -> {
            if (i % 9 == 0) {
                return "{\"order_id\":" + i + ",\"outcome\":{\"returned\":false}}";
            }
            String age = i % 5 == 0 ? "\"NA\"" : String.valueOf(i % 60);
            return """
                {"order_id":%d,"outcome":{"returned":%b},"created_at":%d,"note":"the parcel %d came %s and that is all there is to say",
                "user":{"age":%s,"member":%b},"referrer":"https://www.s%d.test/a","items":[{"sku":"k%d","price":1.5}],"odd":%s}""".formatted(
                            i,
                            i % 2 == 0,
                            1_700_000_000 + i * 999,
                            i,
                            i % 2 == 0 ? "broken" : "whole",
                            age,
                            i % 3 == 0,
                            i % 4,
                            i % 11,
                            i % 2 == 0 ? "[1]" : "2")
                    .replace("\n", "");
        });
        assertThat(init(input, "outcome.returned").ok().err())
                .contains(
                        "The key is \"order_id\"",
                        "Text: note.",
                        "URLs: referrer.",
                        "Lists of terms: items.sku.",
                        "different shapes: odd.",
                        "such a list: items.price.");
        assertThat(job()).contains("epoch: seconds");
        assertThat((double) train().get("accuracy")).isGreaterThan(0.95);
        assertThat((double) train("--holdout-by", "created_at").get("accuracy")).isGreaterThan(0.95);
    }

    @Test
    void amountsAreNumbersUnlessTheirUnitsDiffer() throws IOException {
        Path input = file(
                "rents.csv",
                "income,use,fee,rent",
                500,
                i -> "\"$4%d,%03d\",%d.5%%,%s,\"$1,%d50\""
                        .formatted(i % 10, i, i % 70, i % 2 == 0 ? "$5" : "€5", i % 70 / 7));
        assertThat(init(input, "rent", "--task", "regression").ok().err())
                .contains("Numbers: income, use.", "\"fee\" mixes the units $ and €");
        assertThat((double) train().get("r2")).isGreaterThan(0.99);
        assertThat(init(input, "fee", "--task", "regression").err()).contains("\"fee\" is not a number");
    }

    @Test
    void numbersThatAreCodesAreCategoriesAndClasses() throws IOException {
        Path input = file(
                "codes.csv",
                "ZipCode,lines_of_code,department_code",
                600,
                i -> (10_000 + i % 41 * 1000) + "," + i % 50 + "," + (100 + i % 25));
        assertThat(init(input, "department_code").ok().err())
                .contains(
                        "Categories: ZipCode.",
                        "Numbers: lines_of_code.",
                        "one of 25 classes",
                        "give --task regression");
    }

    @Test
    void aRareClassIsNamedAndLearned() throws IOException {
        Path input = file("rare.csv", "heat,failure", 2400, i -> i % 200 == 7 ? 90 + i % 9 + ",1" : 50 + i % 31 + ",0");
        assertThat(init(input, "failure").ok().err())
                .contains("Rows by class: 0 (2388), 1 (12).", "one class is hard to learn");
        assertThat(trainAndEvaluate(input)).containsEntry("accuracy", 1.0);
    }

    @Test
    void oneWordAmongNumbersIsAMistakeAndSeveralGetANote() throws IOException {
        Path input = file(
                "dirty.csv",
                "one,several,y",
                100,
                i -> (i == 5 ? "about 3" : i * 7 % 100 + ".5") + "," + (i % 20 == 0 ? "<1" : i % 13) + "," + i % 2);
        assertThat(init(input, "y").ok().err())
                .contains(
                        "Numbers: one.",
                        "\"several\" is mostly numbers, but is read as text because of values such as \"<1\"");
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv", "jsonl"})
    void recordsThatCannotBeReadAreCounted(String format) throws IOException {
        boolean table = format.equals("csv");
        String line = table ? "%d,%d" : "{\"x\":%d,\"y\":%d}";
        Path input = file(
                "torn." + format, table ? "x,y" : "", 100, i -> i % 50 == 30 ? "1,2,3" : line.formatted(i % 7, i % 2));

        assertThat(init(input, "y").ok().err())
                .contains("from 98 rows", "2 of the 100 records looked at cannot be read");
        assertThat(Cli.run("train", folder.resolve("job.yaml"), "--models", folder.resolve("models"), "--json")
                        .ok()
                        .json()
                        .number("rejected"))
                .isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {0x7f, 0x85, 0x92, 0x2028})
    void aCharacterThatYamlRefusesMayBeInAClassOrAName(int code) throws IOException {
        String odd = "won" + Character.toString(code) + "t";
        Path input =
                file("odd.csv", "x," + odd + ",y", 100, i -> i % 7 + "," + i % 3 + "," + (i % 7 > 4 ? odd : "will"));

        init(input, "y").ok();

        assertThat(train("--set", "model.maxIter=5")).containsEntry("positiveClass", odd);
    }

    @Test
    void aSpreadsheetsDatesAreTimesOnceTheUserSaysSo() throws IOException {
        Path input = file(
                "serial.csv",
                "order date,salary,weekend",
                420,
                i -> (45_000 + i / 2) + "," + (45_000 + i % 11) + "," + ((45_000 + i / 2) % 7 < 2));

        assertThat(Cli.run("init", "--input", input, "--label", "weekend").ok().out())
                .contains("Numbers: order date, salary.", "give --epoch spreadsheet");
        assertThat(init(input, "weekend", "--epoch", "spreadsheet").ok().err())
                .contains("Times: order date.", "Numbers: salary.");
        assertThat(train("--holdout-by", "order date")).containsEntry("accuracy", 1.0);
    }

    private Json.Members firstPrediction() {
        train("--set", "model.maxIter=20");
        return Json.parse(Cli.run("predict", folder.resolve("job.yaml"), "--models", folder.resolve("models"))
                .ok()
                .lines()
                .get(0)
                .getBytes(UTF_8));
    }

    @Test
    void anInputColumnDoesNotStandInForThePositiveProbability() throws IOException {
        init(
                        file(
                                "scored.csv",
                                "x,positive_probability,y",
                                200,
                                i -> i % 7 + "," + -(1 + i % 5) + "," + (i % 7 < 3 ? "yes" : "no")),
                        "y")
                .ok();

        Map<String, Object> first = firstPrediction().map();

        assertThat(first).containsEntry("y", "yes").containsEntry("positive_probability", first.get("probability"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"probability", "model_version"})
    void aLabelWithTheNameOfAnOutputFieldIsPredictedUnderAnother(String label) throws IOException {
        init(file("named.csv", "x," + label, 200, i -> i % 7 + "," + (i % 7 < 3 ? "yes" : "no")), label)
                .ok();

        Map<String, Object> first = firstPrediction().map();

        assertThat(first).containsEntry("prediction", "yes").containsEntry("model_version", 1L);
        assertThat((double) first.get("probability")).isBetween(0.5, 1.0);
    }

    @ParameterizedTest
    @ValueSource(ints = {300, 100_000})
    void aColumnThatTheTableIsSortedByIsAnIdOnlyIfItNumbersTheRows(int rows) throws IOException {
        Path input = file(
                "sorted.csv", "line,salary,y", rows, i -> i + "," + (30_000 + 400 * i + i % 97) + "," + (2 * i > rows));

        assertThat(init(input, "y").ok().err()).contains("The key is \"line\"", "Numbers: salary.");
    }

    @Test
    void aFieldThatLooksLikeAnIdOrACopyCanBeKept() throws IOException {
        Path input = file(
                "fares.csv", "trip,distance,fare", 300, i -> i + "," + i * 7 % 101 + "," + (3 + 2.5 * (i * 7 % 101)));

        assertThat(init(input, "fare").err()).contains("\"distance\": it is a copy of the label", "give --keep FIELD");
        assertThat(init(input, "fare", "--keep", "distanse").err()).contains("Did you mean \"distance\"?");
        assertThat(init(input, "fare", "--keep", "distance", "--keep", "trip")
                        .ok()
                        .err())
                .contains("Numbers: trip, distance.", "there is no key");
        assertThat((double) train().get("r2")).isGreaterThan(0.99);
    }

    @Test
    void columnsThatShareANameAreLeftOutForThatReason() throws IOException {
        assertThat(init(file("twice.csv", "x,x,y", 50, i -> i % 3 + "," + i % 5 + "," + i % 2), "y")
                        .err())
                .contains("\"x\": several columns have its name");
    }

    @Test
    void classesThatLookLikeMistakesAreNamedAndTheAdviceWorks() throws IOException {
        List<String> labels = List.of("yes", "Yes", "no", "NO", "?");
        Path input = file("labels.csv", "x,y", 200, i -> i % 7 + "," + labels.get(i % 5));

        assertThat(init(input, "y").ok().err())
                .contains("differ only by case: NO/no, Yes/yes.", "the label is missing: ?.");

        Files.writeString(folder.resolve("job.yaml"), job() + "null-values: ['?']\n");
        assertThat(Cli.run(
                                "train",
                                folder.resolve("job.yaml"),
                                "--models",
                                folder.resolve("models"),
                                "--set",
                                "model.maxIter=2",
                                "--json")
                        .ok()
                        .json()
                        .number("rows"))
                .isEqualTo(160);
    }

    @Test
    void aNumberIsPredictedFromAText() throws IOException {
        init(
                        file(
                                "prices.csv",
                                "description,price",
                                500,
                                i -> "a plain item number " + i + " made of solid "
                                        + List.of("wood", "steel", "gold").get(i % 3) + ","
                                        + (1000 * (i % 3) + i % 37)),
                        "price")
                .ok();
        assertThat((double) train().get("r2")).isGreaterThan(0.9);
    }

    @ParameterizedTest
    @ValueSource(strings = {"parquet", "avro", "json", "csv"})
    void eachFormatGivesTheSameTypes(String format) throws IOException {
        Schema schema = Schema.parse(
                "id string, at timestamp, x double, v vector, visits array<struct<url: string>>, y string");
        Path input = folder.resolve("table");
        DataFrame.of(
                        Flink.env(),
                        schema,
                        IntStream.range(0, 200)
                                .mapToObj(i -> Row.of(
                                        "r" + i,
                                        Instant.ofEpochSecond(1_700_000_000L + i * 7777L),
                                        i % 17 * 0.5,
                                        Vectors.dense(i % 2, i % 5, 0.5),
                                        List.of(Row.of("http://s" + i % 7 + ".test/")),
                                        i % 17 > 8 ? "a" : "b"))
                                .toList())
                .write(input.resolve("part=1").toString(), format);
        assertThat(init(input, "y").ok().err()).contains("since it is constant: part.");
        assertThat(job())
                .contains("id string, at timestamp, x double, v vector, visits array<struct<url: string>>, y string\n");
        assertThat(train("--set", "model.maxIter=5")).containsEntry("accuracy", 1.0);
    }

    @Test
    void libsvmAndAServersLogTrain() throws IOException {
        init(Path.of("examples/synthetic.libsvm").toAbsolutePath(), "label").ok();
        assertThat(train("--set", "model.maxIter=5")).containsKey("rmse");
        Files.delete(folder.resolve("job.yaml"));
        init(
                        file(
                                "access.log",
                                "",
                                200,
                                i -> "10.0.0.%d - - [10/Oct/2020:13:%02d:00 +0000] \"GET /p%d HTTP/1.1\" %d %d"
                                        .formatted(i % 9, i % 60, i % 8, i % 8 > 5 ? 404 : 200, i % 31)),
                        "status")
                .ok();
        assertThat(job()).contains("in-format: access-log");
        assertThat(train("--set", "model.maxIter=5")).containsEntry("areaUnderROC", 1.0);
    }

    @Test
    void aClassThatComesOnlyAtTheEndOfALargeFileIsFound() throws IOException {
        assertThat(init(file("sorted.csv", "x,y", 400_000, i -> i % 1000 + "," + (i < 390_000 ? "a" : "b")), "y")
                        .ok()
                        .err())
                .contains("one of 2 classes");
    }

    @Test
    void whatCannotBeGuessedIsAnErrorThatSaysWhy() throws IOException {
        Path input = file("small.csv", "id,x,same,churn", 50, i -> "c" + i + "," + i % 7 + ",1," + i % 2);
        assertThat(init(input, "Churn").err())
                .contains("small.csv: there is no field \"Churn\"", "Did you mean \"churn\"?");
        assertThat(init(input, "same").err()).contains("has only one value in 50 rows");
        assertThat(init(input, "id").err()).contains("Is it an id rather than a class?");
        assertThat(init(file("bare.csv", "id,churn", 50, i -> "c" + i + "," + i % 2), "churn")
                        .err())
                .contains("no field is left to predict from");
        assertThat(init(file("empty.csv", "a,b", 0, i -> ""), "a").err()).contains("no records");
        assertThat(folder.resolve("job.yaml")).doesNotExist();
        init(input, "churn").ok();
        assertThat(init(input, "churn", "--task", "regression").err()).contains("exists, and holds something else");
    }
}
