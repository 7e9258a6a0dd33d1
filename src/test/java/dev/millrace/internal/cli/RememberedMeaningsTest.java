package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.classification.DecisionTreeClassifier;
import dev.millrace.data.BadRow;
import dev.millrace.data.DataType;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.feature.DateFeatures;
import dev.millrace.feature.Imputer;
import dev.millrace.feature.ImputerModel;
import dev.millrace.feature.StringIndexer;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.Scorer;
import dev.millrace.serving.ScoredStreams;
import dev.millrace.serving.StreamScorer;
import dev.millrace.store.ModelStore;
import dev.millrace.store.NewVersion;
import dev.millrace.support.Clicks;
import dev.millrace.support.Faults;
import dev.millrace.support.Flink;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a version remembers of its training input, and what overrides that. All inputs are synthetic. */
@Tag("slow")
class RememberedMeaningsTest {
    private static final long DAY = 1709641800;
    private static final long NIGHT = 1709609400;
    private static final String BY_TIME = """
            schema: created_at timestamp, y string
            label: y
            stages:
              - {type: DateFeatures, params: {inputCol: created_at, outputCol: features}}
              - {type: StringIndexer, params: {inputCol: y, outputCol: label}}
              - {type: DecisionTreeClassifier}
            """;

    private static final String BY_NUMBER = """
            schema: x double, y double
            label: y
            stages:
              - {type: VectorAssembler, params: {inputCols: [x], outputCol: features}}
              - {type: LinearRegression, params: {labelCol: y}}
            """;

    public record Event(long created_at) {}

    @TempDir
    Path folder;

    private Path models() {
        return folder.resolve("models");
    }

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private ModelStore trainOnSeconds(Object... flags) throws IOException {
        Cli.run(
                        "train",
                        write("job.yaml", BY_TIME),
                        "--input",
                        Faults.file("sql-epoch-seconds/train.csv"),
                        "--models",
                        models(),
                        "--epoch",
                        "seconds",
                        Shell.words(flags))
                .ok();
        return ModelStore.open(models().toString());
    }

    private Shell.Result predict(String name, String input, Object... flags) throws IOException {
        return Cli.run(
                "predict",
                "--input",
                write(name, input),
                "--models",
                models(),
                "--output-format",
                "plain-csv",
                Shell.words(flags));
    }

    private List<String> column(String column, String name, String input, Object... flags) throws IOException {
        return predict(name, input, "--columns", column, Shell.words(flags)).ok().lines().stream()
                .skip(1)
                .toList();
    }

    private static List<Object> classes(StreamScorer scorer, long... times) throws Exception {
        ScoredStreams<Event> scored = scorer.score(
                Flink.env(1).fromData(LongStream.of(times).mapToObj(Event::new).toList()));
        return List.copyOf(scored.predictions()
                .map(each -> each.prediction().getString("y"))
                .union(scored.badRows().map(BadRow::reason))
                .executeAndCollect(times.length));
    }

    @Test
    void theEpochUnitIsADefaultThatGivesWayToMillisecondsAndToAFlag() throws Exception {
        ModelStore store = trainOnSeconds();
        String time = "2024-03-05T12:30:00Z";

        assertThat(column("created_at", "a.csv", "created_at\n" + DAY + "\n" + DAY + "000\n"))
                .containsExactly(time, time);
        assertThat(column("created_at", "b.csv", "created_at\n" + DAY + "000000\n", "--epoch", "micros"))
                .containsExactly(time);
        assertThat(predict("c.csv", "created_at\n" + DAY + "000000\n").err())
                .contains("which the model was trained with; give --epoch");
        assertThat(predict("d.csv", "created_at\n" + DAY + "000\n", "--epoch", "seconds")
                        .err())
                .contains("does not look like a time in the unit seconds");
        assertThat(predict("e.csv", "created_at\n63072000000\n").err()).contains("which the model was trained with");
        assertThat(column("created_at", "f.csv", "created_at\n253402300799\n")).containsExactly("9999-12-31T23:59:59Z");
        assertThat(classes(new StreamScorer(store), DAY, NIGHT, DAY * 1000)).containsExactly("day", "night", "day");
        assertThat(classes(new StreamScorer(store).setOption("epoch", "micros"), DAY * 1_000_000))
                .containsExactly("day");
        assertThatThrownBy(() -> new StreamScorer(store).setOption("epoc", "micros"))
                .hasMessageContaining("\"epoch\"");
        assertThat(Cli.run("models", "inspect", "--models", models(), "--json")
                        .ok()
                        .out())
                .contains("\"meanings\":{\"epoch\":\"seconds\"}");
    }

    @Test
    void aModelFromJavaRemembersHowItsFileWasRead() {
        Schema schema = Schema.parse("created_at timestamp, y string");
        DataFrame rows = DataFrame.read(
                Flink.env(), schema, Faults.file("sql-epoch-seconds/train.csv").toString(), Map.of("epoch", "seconds"));
        Pipeline.of(
                        new DateFeatures().setInputCol("created_at").setOutputCol("features"),
                        new StringIndexer().setInputCol("y").setOutputCol("label"),
                        new DecisionTreeClassifier())
                .fit(rows)
                .save(folder.resolve("saved").toString());
        PipelineModel loaded = PipelineModel.load(folder.resolve("saved").toString());

        try (Scorer scorer = PipelineModel.of(loaded).scorer(schema.without("y"), "features")) {
            assertThat(scorer.score(Row.of(DAY))
                            .orElseThrow()
                            .getVector("features")
                            .toArray())
                    .startsWith(12, 2, 5, 3);
        }
        assertThat(Flink.column(loaded.transform(Flink.frame("created_at long", Row.of(DAY))), "created_at"))
                .containsExactly(Instant.ofEpochSecond(DAY));
    }

    @Test
    void theDateOrderThatTrainingFoundHoldsUnlessATableShowsTheOther() throws IOException {
        Path table = write("train.csv", "created_at,y\n13/01/2024,a\n02/03/2024,b\n");
        Cli.run("train", write("job.yaml", BY_TIME), "--input", table, "--models", models())
                .ok();

        assertThat(column("created_at", "a.jsonl", "{\"created_at\": \"01/02/2024\"}"))
                .containsExactly("2024-02-01T00:00:00Z");
        assertThat(column("created_at", "b.csv", "created_at\n01/02/2024\n01/13/2024\n"))
                .startsWith("2024-01-02T00:00:00Z");
        assertThat(column("created_at", "c.csv", "created_at\n01/02/2024\n", "--date-order", "mdy"))
                .containsExactly("2024-01-02T00:00:00Z");
    }

    @Test
    void whatBelongsToAFileIsFoundForEachFileAndAnEmptyListEndsTheWordsForNoValue() throws IOException {
        Path job = write("job.yaml", """
                schema: x double, c string, y double
                label: y
                decimal: comma
                encoding: windows-1252
                null-values: [none, -1]
                stages:
                  - {type: FeatureHasher, params: {inputCols: [x, c], outputCol: features, numFeatures: 8}}
                  - {type: LinearRegression, params: {labelCol: y}}
                """);
        Cli.run(
                        "train",
                        job,
                        "--input",
                        write("train.csv", "x;c;y\n1,5;a;1\n2,5;none;2\n-1;b;3\n"),
                        "--models",
                        models())
                .ok();
        String table = "x,c\n1.250,é\n-1.0,none\n";

        assertThat(column("x,c", "a.csv", table)).containsExactly("1.25,é", ",");
        assertThat(column("x,c", "a.csv", table, "--null-values", "")).containsExactly("1.25,é", "-1.0,none");
        Cli.run(
                        "predict",
                        "--input",
                        folder.resolve("a.csv"),
                        "--null-values",
                        "",
                        "--columns",
                        "x,c",
                        "--models",
                        models(),
                        "--output",
                        folder.resolve("b.parquet"))
                .ok();
        assertThat(Cli.run(
                                "predict",
                                "--input",
                                folder.resolve("b.parquet"),
                                "--columns",
                                "x,c",
                                "--models",
                                models(),
                                "--output-format",
                                "plain-csv")
                        .ok()
                        .lines())
                .endsWith("1.25,é", ",");
    }

    @Test
    void afterTrainingOnDecimalCommasAPointIsDoubtfulUnlessTheInputShowsWhatItIs() throws IOException {
        Cli.run(
                        "train",
                        write("job.yaml", BY_NUMBER.replace("x double", "x float")),
                        "--input",
                        write("train.csv", "x;y\n1,5;1\n2.500,5;2\n"),
                        "--models",
                        models())
                .ok();

        assertThat(predict("a.jsonl", "{\"x\": \"2.500\"}").err()).contains("may be 2500 or 2.500; give --decimal");
        assertThat(column("x", "a.jsonl", "{\"x\": \"2.500\"}", "--decimal", "comma"))
                .containsExactly("2500.0");
        assertThat(column("x", "b.jsonl", "{\"x\": 2.500}\n{\"x\": \"2,5\"}")).containsExactly("2.5", "2.5");
        assertThat(column("x", "c.csv", "x\n2.500\n1.25\n")).containsExactly("2.5", "1.25");
    }

    @Test
    void wordsForNoValueLeaveComputedColumnsAndOtherwiseReadFilesAlone() throws IOException {
        String file = write("train.csv", "x,y\n-1,1\n2,2\n3,3\n").toString();
        Schema schema = Schema.parse("x double, y double");
        DataFrame read = DataFrame.read(Flink.env(), schema, file, Map.of("null-values", "-1"));
        DataFrame filled = read.withColumn("x", DataType.DOUBLE, row -> row.isNull("x") ? -1.0 : row.getDouble("x"));
        Imputer imputer = new Imputer().setInputCols("x").setOutputCols("imputed");
        ImputerModel asRead = imputer.fit(read);

        assertThat(Flink.column(asRead.transform(DataFrame.readCsv(Flink.env(), schema, file)), "imputed"))
                .containsExactly(2.5, 2.0, 3.0);
        assertThat(Flink.column(asRead.transform(filled), "imputed")).containsExactly(-1.0, 2.0, 3.0);
        assertThat(Flink.column(
                        asRead.transform(DataFrame.read(Flink.env(), schema, file, Map.of("null-values", ""))),
                        "imputed"))
                .containsExactly(-1.0, 2.0, 3.0);
        assertThat(imputer.fit(filled).scorer(schema, "imputed").score(Row.of(-1, 1)))
                .contains(Row.of(-1.0));
    }

    @Test
    void eventsThatComeGroupedAreReadAsSingleOnesWere() throws IOException {
        String schema =
                "schema: 'id string, y double, views array<struct<page: string, at: timestamp>>'\nkey: id\nlabel: y\n";
        Path grouping = write("job.yaml", schema + """
                group: {into: views, time: at, gap: 1 min}
                null-values: ["?"]
                stages:
                  - {type: HashingTF, params: {inputCol: views.page, outputCol: features, numFeatures: 8}}
                  - {type: LinearRegression, params: {labelCol: y}}
                """);
        Cli.run(
                        "train",
                        grouping,
                        "--input",
                        write("events.csv", "id,y,page,at\na,1,?,2024-01-01\nb,2,x,2024-01-01\n"),
                        "--models",
                        models())
                .ok();
        Path whole = write("whole.yaml", schema);
        Path groups = write("groups.jsonl", "{\"id\": \"a\", \"views\": [{\"page\": \"?\"}, {\"page\": \"x\"}]}");
        Path avro = folder.resolve("groups.avro");
        Cli.run(
                        "predict",
                        whole,
                        "--models",
                        models(),
                        "--input",
                        groups,
                        "--null-values",
                        "",
                        "--columns",
                        "id,views",
                        "--output",
                        avro)
                .ok();

        for (Path input : List.of(groups, avro)) {
            assertThat(Cli.run("predict", whole, "--models", models(), "--input", input, "--columns", "views.page")
                            .ok()
                            .out())
                    .contains("[null,\"x\"]");
        }
    }

    @Test
    void theGateMeasuresTheLiveVersionWithItsOwnWordsForNoValue() throws IOException {
        Path rows = write("train.csv", "x,y\n-1,9\n-1,9\n2,3\n3,1\n5,-3\n");
        Path job = write(
                "job.yaml",
                BY_NUMBER
                        .replace(
                                "stages:",
                                "stages:\n  - {type: Imputer, params: {inputCols: [x], outputCols: [filled]}}")
                        .replace("inputCols: [x], outputCol:", "inputCols: [filled], outputCol:"));
        Cli.run("train", job, "--input", rows, "--models", models()).ok();

        var result = Cli.run(
                        "train",
                        job,
                        "--input",
                        rows,
                        "--models",
                        models(),
                        "--null-values",
                        "-1",
                        "--gate",
                        rows,
                        "--json")
                .ok()
                .json();

        assertThat(result.map()).containsEntry("live", false);
        assertThat((Double) result.map().get("gateLiveValue")).isLessThan(1e-6);
    }

    @Test
    void anAvroFieldKeepsItsDefaultAndItsAlias() throws IOException {
        write("in.avsc", """
                {"type": "record", "name": "In", "fields": [
                  {"name": "x", "type": "double", "default": 7, "aliases": ["old"]}, {"name": "y", "type": "double"}]}""");
        Path job = write("job.yaml", """
                schema: in.avsc
                label: y
                stages:
                  - {type: VectorAssembler, params: {inputCols: [x], outputCol: features}}
                  - {type: LinearRegression, params: {labelCol: y}}
                """);
        Cli.run("train", job, "--input", write("train.csv", "x,y\n1,1\n2,2\n"), "--models", models())
                .ok();

        assertThat(column("x", "a.jsonl", "{}\n{\"old\": 3}\n")).containsExactly("7.0", "3.0");
    }

    @Test
    void aVersionOfAnEarlierReleaseStillTakesAnyLongAsMilliseconds() {
        PipelineModel old =
                ModelStore.open("src/test/resources/formats/1/store").load(1);
        Schema schema = old.trainingSchema().orElse(Clicks.SCHEMA);
        Row early = Row.of("u", null, List.of(Row.of("http://a.example/", DAY)));

        try (Scorer scorer = old.scorer(schema, "visits.timestamp")) {
            assertThat(scorer.score(early).orElseThrow().get(0)).isEqualTo(List.of(Instant.ofEpochMilli(DAY)));
        }
    }

    @Test
    void anAddedModelKeepsThePositiveClassAndTheMeanings() throws Exception {
        ModelStore store = trainOnSeconds("--positive-class", "night");
        String input = "created_at\n" + NIGHT + "\n";
        Path saved = folder.resolve("saved");
        store.load(1).save(saved.toString());
        Path other = folder.resolve("other");

        assertThat(Cli.run("models", "add", saved, "--models", models()).ok().err())
                .contains("the positive class is \"night\", as in the live version");
        assertThat(predict("a.csv", input).ok().lines())
                .containsExactly("y,probability,model_version,positive_probability", "night,1.0,2,1.0");
        Cli.run("models", "add", saved, "--models", models(), "--positive-class", "day")
                .ok();
        assertThat(predict("a.csv", input).ok().lines()).endsWith("night,1.0,3,0.0");
        assertThat(Cli.run("models", "add", models().resolve("versions/1"), "--models", other, "--json")
                        .ok()
                        .json()
                        .text("positiveClass"))
                .isEqualTo("night");
        assertThat(other.resolve("versions/1/profile.json"))
                .hasSameBinaryContentAs(models().resolve("versions/1/profile.json"));
        assertThat(Cli.run("models", "add", saved, "--models", models(), "--positive-class", "nigth")
                        .err())
                .contains("is no class of the label", "\"night\"");
        assertThatThrownBy(() -> store.publish(NewVersion.of(store.load(1)).withPositiveClass("noon")))
                .hasMessageContaining("is no class");
        store.promote(store.publish(NewVersion.of(store.load(1)).withPositiveClass("night")));
        assertThat(predict("a.csv", input).ok().lines()).endsWith("night,1.0,4,1.0");
    }
}
