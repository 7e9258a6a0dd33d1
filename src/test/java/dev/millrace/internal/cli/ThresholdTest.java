package dev.millrace.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.internal.base.Json;
import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.internal.serving.core.ServedAnswer;
import dev.millrace.internal.serving.kafka.OutputMessage;
import dev.millrace.support.Kafka;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A threshold through the commands, on rows of which about a fifth are "yes". */
@Tag("slow")
@Timeout(300)
class ThresholdTest {
    private static final String JOB = """
            schema: id string, x double, y string
            key: id
            label: y
            allow-python: true
            stages:
              - {type: VectorAssembler, params: {inputCols: [x], outputCol: features}}
              - {type: StringIndexer, params: {inputCol: y, outputCol: label}}
              - {id: model, %s}
              - {type: IndexToString, params: {inputCol: prediction, outputCol: named}}
            %s
            """;
    private static final String LOGISTIC = "type: LogisticRegression";
    private static final List<String> ROWS = rows(1, 1000, -2);

    @TempDir
    Path folder;

    private Path input;
    private Path job;

    private static List<String> rows(long seed, int count, double intercept) {
        Random random = new Random(seed);
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    double x = random.nextGaussian();
                    boolean yes = random.nextDouble() < 1 / (1 + Math.exp(-2 * x - intercept));
                    return Json.line(Map.of("id", "r" + i, "x", x, "y", yes ? "yes" : "no"));
                })
                .toList();
    }

    @BeforeEach
    void writeTheRows() throws IOException {
        input = Files.write(folder.resolve("rows.jsonl"), ROWS);
        job = folder.resolve("job.yaml");
    }

    private Shell.Result run(String command, Object... flags) {
        return Cli.run(command, job, "--models", folder.resolve("models"), "--input", input, Shell.words(flags));
    }

    private Shell.Result train(String model, String keys, Object... flags) throws IOException {
        Files.writeString(job, JOB.formatted(model, keys));
        return run("train", "--json", Shell.words(flags));
    }

    private Shell.Result onKafka(String command, String in, Object... flags) {
        return Cli.run(
                command,
                job,
                "--models",
                folder.resolve("models"),
                "--bootstrap-servers",
                Kafka.SERVERS,
                "--in",
                in,
                command.equals("score") ? List.of("--out", in + "-out") : List.of(),
                "--state",
                folder.resolve(command),
                "--drain",
                "--parallelism",
                1,
                Shell.words(flags));
    }

    private static List<Json.Members> parsed(List<String> lines) {
        return lines.stream().map(line -> Json.parse(line.getBytes(UTF_8))).toList();
    }

    private static double figure(Json.Members from, String name) {
        return ((Number) from.map().get(name)).doubleValue();
    }

    /** Some of the rows must be ones that the more probable class would not have decided so. */
    private static void assertDecided(List<Json.Members> predictions, double threshold) {
        assertThat(predictions)
                .allSatisfy(each -> {
                    double yes = figure(each, "positive_probability");
                    assertThat(each.text("y")).isEqualTo(yes >= threshold ? "yes" : "no");
                    assertThat(figure(each, "probability")).isCloseTo(yes >= threshold ? yes : 1 - yes, within(1e-12));
                })
                .anyMatch(each -> figure(each, "probability") < 0.5);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            type: LogisticRegression, params: {threshold: 0.9}          |
            type: DecisionTreeClassifier, params: {thresholds: [0.1, 0.9]} |
            type: SklearnEstimator                                      |
            type: LogisticRegression | search: {type: TrainValidationSplit, evaluator: {type: BinaryClassificationEvaluator}, grid: {model.regParam: [0, 1]}}
            """)
    void itTakesThePlaceOfAnyModelsOwnDecision(String model, String keys) throws IOException {
        train(model, Objects.toString(keys, ""), "--positive-class", "yes").ok();
        assertDecided(
                parsed(run("predict", "--threshold", 0.1, "--probabilities")
                        .ok()
                        .lines()),
                0.1);
    }

    @Test
    void laterStagesTheExplanationAndEvaluateFollowIt() throws IOException {
        train(LOGISTIC, "positive-class: yes\nthreshold: 0.9").ok();
        List<Json.Members> byKey = parsed(run("predict").ok().lines());
        assertDecided(byKey, 0.9);

        // A row whose probability is the threshold itself is positive.
        double threshold = byKey.stream()
                .mapToDouble(each -> figure(each, "positive_probability"))
                .filter(yes -> yes > 0.1)
                .min()
                .orElseThrow();
        List<Json.Members> columns =
                parsed(run("predict", "--threshold", threshold, "--columns", "y,named,probability", "--explain", 1)
                        .ok()
                        .lines());
        for (Json.Members each : columns) {
            double yes = (double) each.list("probability").get(1);
            assertThat(each.text("named")).isEqualTo(yes >= threshold ? "yes" : "no");
            assertThat(1 / (1 + Math.exp(-figure(each.object("explanation"), "margin"))))
                    .isCloseTo(yes >= threshold ? yes : 1 - yes, within(1e-9));
        }

        List<Json.Members> flagged = columns.stream()
                .filter(each -> each.text("named").equals("yes"))
                .toList();
        double hits = (double)
                flagged.stream().filter(each -> each.text("y").equals("yes")).count();
        assertThat(run("evaluate", "--threshold", threshold, "--json")
                        .ok()
                        .json()
                        .map())
                .containsEntry("threshold", threshold)
                .containsEntry("flaggedRows", (double) flagged.size())
                .containsEntry("positivePrecision", hits / flagged.size())
                .containsEntry(
                        "positiveRecall",
                        hits / ROWS.stream().filter(row -> row.contains("yes")).count());
        assertThat(run("evaluate", "--threshold", 0, "--positive-class", "no")
                        .ok()
                        .out())
                .containsPattern("positiveClass +no\nthreshold +0\n")
                .containsPattern("flaggedRows +1000\n");
    }

    @Test
    @Tag("long")
    void theHoldoutAndBothSidesOfTheGateAreMeasuredByTheJobsThreshold() throws IOException {
        Path gate = Files.write(folder.resolve("gate.jsonl"), rows(3, 500, -2));
        Json.Members heldOut =
                train(LOGISTIC, "threshold: 0", "--holdout", 0.2).ok().json().object("holdout");
        assertThat(heldOut.map())
                .containsEntry("threshold", 0.0)
                .containsEntry("flaggedRows", figure(heldOut, "rows"))
                .containsEntry("positiveRecall", 1.0);

        // The new version has "no" as its class 1. At 0 every row is positive, so the accuracy is that class's share.
        Files.write(input, rows(2, 1000, 2));
        Json.Members gated = train(LOGISTIC, "threshold: 0", "--gate", gate, "--gate-metric", "accuracy")
                .ok()
                .json();
        double shareOfYes = Files.readAllLines(gate).stream()
                        .filter(row -> row.contains("yes"))
                        .count()
                / 500.0;
        assertThat(gated.map()).containsEntry("gateValue", shareOfYes).containsEntry("gateLiveValue", shareOfYes);
    }

    @Test
    void anImportedModelTakesIt() {
        Path saved = Path.of("src/test/resources/spark-jobs/usual/boosted-classifier");
        job = saved.resolve("job.yaml");
        input = saved.resolveSibling("test.jsonl");
        Cli.run(
                        "import-spark",
                        saved.resolve("model"),
                        "--models",
                        folder.resolve("models"),
                        "--schema",
                        JobFile.read(job.toString()).text(Key.SCHEMA))
                .ok();
        assertThat(parsed(run("predict", "--threshold", 0.2).ok().lines()))
                .allMatch(each -> figure(each, "prediction")
                        == ((double) each.list("probability").get(1) >= 0.2 ? 1 : 0))
                .anyMatch(each -> figure(each, "prediction") == 1
                        && (double) each.list("probability").get(1) < 0.5);
    }

    @Test
    @Tag("long")
    void aLearnedVersionTakesIt() throws IOException {
        train(LOGISTIC, "", "--positive-class", "yes").ok();
        String in = Kafka.newTopic();
        Kafka.put(in, rows(2, 600, -2));
        onKafka("learn", in, "--publish-every", 200).ok();
        List<Json.Members> predictions = parsed(
                run("predict", "--threshold", 0.1, "--probabilities").ok().lines());
        assertThat(predictions.get(0).number("model_version")).isGreaterThan(1);
        assertDecided(predictions, 0.1);
    }

    @Test
    @Tag("long")
    void scoreSendsItsDecisionToTheMonitorSeesNoDriftInItAndKeepsItsClassOverARestart() throws IOException {
        train(LOGISTIC, "").ok();
        String in = Kafka.newTopic();
        Kafka.put(in, ROWS);
        assertThat(onKafka("score", in, "--threshold", 0.02, "--probabilities")
                        .ok()
                        .err())
                .contains("at the threshold 0.02", "no positive class is named, so the threshold is about \"yes\"")
                .doesNotContain("drift");
        Kafka.awaitCount(in + "-out", ROWS.size());
        assertDecided(parsed(Kafka.values(in + "-out")), 0.02);
        assertThat(Kafka.records(in + "-out")).allSatisfy(record -> {
            Json.Members sent = Json.parse(record.value());
            ServedAnswer answer = ServedAnswer.decode(
                    record.headers().lastHeader(OutputMessage.ANSWER).value());
            assertThat(answer.prediction()).isEqualTo(sent.text("y").equals("yes") ? 1 : 0);
            assertThat(answer.confidence()).isEqualTo((float) figure(sent, "probability"));
        });

        Files.write(input, rows(2, 1000, 2));
        train(LOGISTIC, "").ok();
        Kafka.put(in, ROWS.subList(0, 100));
        onKafka("score", in, "--threshold", 0.8, "--probabilities").ok();
        Kafka.awaitCount(in + "-out", ROWS.size() + 100);
        assertDecided(
                parsed(Kafka.values(in + "-out")).stream()
                        .filter(each -> each.number("model_version") == 2)
                        .toList(),
                0.8);

        train("type: LinearSVC", "").ok();
        Kafka.put(in, ROWS.subList(0, 1));
        assertThat(onKafka("score", in, "--threshold", 0.8).ok().err())
                .contains("version 3: a threshold needs the probabilities of two classes", "the checkpointed model");
    }

    @Test
    void aJobThatResumesIsRefusedAThresholdThatNoVersionCanTake() throws IOException {
        train("type: LinearSVC", "").ok();
        String in = Kafka.newTopic();
        Kafka.put(in, ROWS.subList(0, 1));
        onKafka("score", in).ok();
        assertRefused(
                onKafka("score", in, "--threshold", 0.1),
                "version 1: a threshold needs",
                "LinearSVCModel \"model\" gives none");
    }

    @Test
    @Tag("long")
    void groupedEventsTakeIt() throws IOException {
        Files.writeString(job, """
                schema: "id string, y string, visits array<struct<site: string, at: timestamp>>"
                key: id
                label: y
                positive-class: yes
                threshold: 0.1
                group: {into: visits, time: at, gap: 1 min}
                stages:
                  - {type: HashingTF, params: {inputCol: visits.site, outputCol: features, numFeatures: 64}}
                  - {type: StringIndexer, params: {inputCol: y, outputCol: label}}
                  - {type: LogisticRegression}
                """);
        List<String> events = IntStream.range(0, 120)
                .mapToObj(i -> Json.line(Map.of(
                        "id",
                        "u" + i / 2,
                        "site",
                        "s" + i / 2 % 2,
                        "at",
                        1_700_000_000_000L + i,
                        "y",
                        i / 2 % 6 == 0 ? "yes" : "no")))
                .toList();
        Files.write(input, events);
        run("train").ok();
        List<String> predicted = run("predict").ok().lines();
        assertDecided(parsed(predicted), 0.1);
        String in = Kafka.newTopic();
        Kafka.put(in, events);
        onKafka("score", in).ok();
        Kafka.awaitCount(in + "-out", 60);
        assertThat(Kafka.values(in + "-out")).containsExactlyInAnyOrderElementsOf(predicted);
    }

    private static void assertRefused(Shell.Result result, String... words) {
        assertThat(result.err()).contains(words);
        assertThat(result.exit()).isEqualTo(2);
    }

    @Test
    void whatCannotTakeAThresholdIsRefused() throws IOException {
        assertRefused(
                train(LOGISTIC, "threshold: 2"),
                "job.yaml:10: a threshold must be a probability from 0 to 1, but was \"2\"");
        assertRefused(
                train("type: LinearSVC", "threshold: 0.1"),
                "job.yaml:10: a threshold needs",
                "LinearSVC \"model\" gives none");

        train(LOGISTIC, "").ok();
        for (String bad : List.of("-0.1", "1.5", "NaN", "2%", "")) {
            assertRefused(run("predict", "--threshold=" + bad), "--threshold: a threshold must be a probability");
        }
        assertRefused(
                run("evaluate", "--threshold", 0.1, "--positive-class", "yess"),
                "version 1: ",
                "Did you mean \"yes\"?");

        Files.write(input, List.of("{\"id\":\"a\",\"x\":1,\"y\":\"maybe\"}"), StandardOpenOption.APPEND);
        train(LOGISTIC, "").ok();
        assertRefused(
                run("predict", "--threshold", 0.1),
                "version 2: a threshold needs two classes, but the model has 3: \"no\", \"yes\", \"maybe\"");

        Files.writeString(job, """
                {schema: 'x double', label: x, stages: [
                  {type: ConstTransformer, params: {value: c, outputCol: c}},
                  {type: FeatureHasher, params: {inputCols: [c], outputCol: features, numFeatures: 2}},
                  {id: model, type: LinearRegression, params: {labelCol: x}}]}
                """);
        run("train").ok();
        for (String command : List.of("predict", "evaluate")) {
            assertRefused(
                    run(command, "--threshold", 0.1),
                    "version 3: a threshold needs",
                    "LinearRegressionModel \"model\" gives none");
        }
    }

    @Test
    void aPythonModelThatGivesOnlyItsClassIsRefused() throws IOException {
        train("type: SklearnEstimator, params: {script: " + Json.line("""
                        from sklearn.base import BaseEstimator, ClassifierMixin
                        import numpy
                        class Sign(ClassifierMixin, BaseEstimator):
                            def fit(self, X, y):
                                self.classes_ = numpy.unique(y)
                                return self
                            def predict(self, X):
                                return numpy.zeros(X.shape[0])
                        def build():
                            return Sign()
                        """) + "}", "")
                .ok();
        assertRefused(run("predict", "--threshold", 0.1), "SklearnEstimatorModel \"model\" gives none");
    }
}
