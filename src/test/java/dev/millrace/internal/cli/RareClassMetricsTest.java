package dev.millrace.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.internal.base.Json;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What evaluate says of a class that is one row in 500, against the definitions of the metrics. */
@Tag("slow")
class RareClassMetricsTest {
    private static final int ROWS = 10_000;

    @TempDir
    Path folder;

    private record Scored(boolean positive, double probability) {}

    private Shell.Result run(String command, Object... flags) {
        return Cli.run(
                        command,
                        folder.resolve("job.yaml"),
                        "--models",
                        folder.resolve("models"),
                        "--input",
                        folder.resolve("rows.csv"),
                        Shell.words(flags))
                .ok();
    }

    private void train(String model, IntFunction<String> labelOfRow) throws IOException {
        Files.writeString(folder.resolve("job.yaml"), """
                schema: x double, y string
                label: y
                stages:
                  - {type: VectorAssembler, params: {inputCols: [x], outputCol: features}}
                  - {type: StringIndexer, params: {inputCol: y, outputCol: label}}
                  - {%s}
                """.formatted(model));
        Random random = new Random(1);
        Files.writeString(
                folder.resolve("rows.csv"),
                IntStream.range(0, ROWS)
                        .mapToObj(labelOfRow)
                        .map(label -> (random.nextGaussian() + (label.equals("yes") ? 3 : 0)) + "," + label)
                        .collect(Collectors.joining("\n", "x,y\n", "\n")));
        run("train");
    }

    /** The raw predictions of a tree and of naive Bayes are not in the order of their probabilities. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "type: LogisticRegression",
                "type: DecisionTreeClassifier",
                "type: NaiveBayes, params: {modelType: gaussian}"
            })
    void theFiguresAreThoseOfTheProbabilities(String model) throws IOException {
        train(model, row -> row % 500 == 0 ? "yes" : "no");
        List<Scored> rows = run("predict", "--columns", "y,probability").lines().stream()
                .map(line -> Json.parse(line.getBytes(UTF_8)))
                .map(row -> new Scored(row.text("y").equals("yes"), (double)
                        row.list("probability").get(1)))
                .toList();
        Map<String, Object> figures = run("evaluate", "--json").json().map();
        assertThat(figures).containsEntry("positiveClass", "yes").containsEntry("positiveRate", 0.002);
        Map.of(
                        "areaUnderROC",
                        shareOfPairsInOrder(rows),
                        "areaUnderPR",
                        areaUnderPrecision(rows),
                        "meanProbability",
                        rows.stream().mapToDouble(Scored::probability).sum() / ROWS,
                        "baselineLogLoss",
                        -0.002 * Math.log(0.002) - 0.998 * Math.log(0.998))
                .forEach((name, wanted) ->
                        assertThat((double) figures.get(name)).as(name).isCloseTo(wanted, within(1e-12)));
    }

    @Test
    void aModelWithoutProbabilitiesHasTheFiguresThatNeedNone() throws IOException {
        train("type: LinearSVC, params: {maxIter: 5, threshold: 1000}", row -> row % 500 == 0 ? "yes" : "no");
        assertThat(run("evaluate", "--json").json().map())
                .containsKeys("areaUnderROC", "areaUnderPR", "positiveRate")
                .containsEntry("flaggedRows", 0.0)
                .containsEntry("positiveRecall", 0.0)
                .doesNotContainKeys("positivePrecision", "meanProbability", "logLoss", "baselineLogLoss");
    }

    @Test
    void moreClassesHaveABaselineForTheirLogLoss() throws IOException {
        train("type: NaiveBayes, params: {modelType: gaussian}", row -> "c" + row % 4);
        Map<String, Object> figures = run("evaluate", "--json").json().map();
        assertThat((double) figures.get("baselineLogLoss")).isCloseTo(Math.log(4), within(1e-12));
        assertThat(figures).doesNotContainKeys("positiveClass", "positiveRate", "flaggedRows");
    }

    private static double shareOfPairsInOrder(List<Scored> rows) {
        return rows.stream()
                .filter(Scored::positive)
                .flatMapToDouble(positive -> rows.stream()
                        .filter(other -> !other.positive())
                        .mapToDouble(
                                negative -> (1 + Math.signum(positive.probability() - negative.probability())) / 2))
                .average()
                .orElseThrow();
    }

    /** Each positive row adds its share of the recall, times the mean of the precisions just above its probability and at it. */
    private static double areaUnderPrecision(List<Scored> rows) {
        return rows.stream()
                .filter(Scored::positive)
                .mapToDouble(row -> {
                    double at = precisionFrom(rows, row.probability()).orElseThrow();
                    return (at
                                    + precisionFrom(rows, Math.nextUp(row.probability()))
                                            .orElse(at))
                            / 2;
                })
                .average()
                .orElseThrow();
    }

    private static OptionalDouble precisionFrom(List<Scored> rows, double probability) {
        return rows.stream()
                .filter(row -> row.probability() >= probability)
                .mapToInt(row -> row.positive() ? 1 : 0)
                .average();
    }
}
