package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.base.Draws;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.support.Shell;
import dev.millrace.tuning.CrossValidatorModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each user has a random label, and a value of x by which a model can know the user again. */
@Tag("slow")
class KeySplitsTest {
    private static final String PLAIN = "schema: user string, x double, t timestamp, y double\n";
    private static final String GROUPED = """
            schema: 'user string, x double, y double, events array<struct<t: timestamp>>'
            group: {into: events, time: t, gap: 1 min}
            """;
    private static final String TREE =
            "{id: m, type: DecisionTreeClassifier, params: {labelCol: y, maxDepth: 30, maxBins: 256}}";
    private static final String BOOSTED =
            "{id: m, type: BoostedTreesClassifier, params: {labelCol: y, validationFraction: 0.2, maxIter: 30, stepSize: 1}}";
    private static final String SEARCH = """
            search:
              id: cv
              type: CrossValidator
              params: {numFolds: 2}
              evaluator: {type: MulticlassClassificationEvaluator, params: {labelCol: y, metricName: accuracy}}
              grid: {m.seed: [1, 2]}
            """;

    @TempDir
    Path folder;

    /** The 200 users come back every hour, eight times. */
    private void rows(String header, IntPredicate positive) throws IOException {
        Files.write(
                folder.resolve("rows.csv"),
                Stream.concat(
                                Stream.of(header),
                                IntStream.range(0, 1600)
                                        .mapToObj(i -> "u" + i % 200 + "," + i % 200 + ","
                                                + Instant.ofEpochSecond(1_700_000_000 + 18L * i) + ","
                                                + (positive.test(i % 200) ? 1 : 0)))
                        .toList());
    }

    @BeforeEach
    void randomLabels() throws IOException {
        rows("user,x,t,y", user -> Draws.uniform(user, 1) < 0.5);
    }

    private Shell.Result train(String keys, String model, Object... flags) throws IOException {
        Path job = Files.writeString(folder.resolve("job.yaml"), keys + """
                key: user
                label: y
                input: rows.csv
                models: models
                stages:
                - {type: VectorAssembler, params: {inputCols: [x], outputCol: features}}
                """ + "- " + model);
        return Cli.run("train", job, "--json", Shell.words(flags)).ok();
    }

    private static double best(Shell.Result result) {
        return (Double)
                Json.Members.of(result.json().list("candidates").get(0)).map().get("value");
    }

    @Test
    void allSessionsOfAUserAreOnOneSideOfTheHoldoutAndOfEachFold() throws IOException {
        Shell.Result result = train(GROUPED + SEARCH, TREE, "--holdout", 0.3);
        assertThat((Double) result.json().object("holdout").map().get("accuracy"))
                .isLessThan(0.7);
        assertThat(result.json().object("holdout").number("rows") % 8).isZero();
        assertThat(best(result)).isLessThan(0.7);
    }

    @Test
    void aKeyThatRepeatsKeepsRowsInOneFoldUnlessThatIsDeclined() throws IOException {
        assertThat(best(train(PLAIN + SEARCH, TREE))).isLessThan(0.7);
        assertThat(best(train(PLAIN + SEARCH, TREE, "--set", "cv.groupCol="))).isGreaterThan(0.9);
    }

    @Test
    void boostingStopsEarlyWhereItOnlyLearnsTheUsers() throws IOException {
        assertThat(train(PLAIN, BOOSTED).json().number("iterations")).isLessThan(5);
        assertThat(train(PLAIN, BOOSTED, "--set", "m.groupCol=").json().number("iterations"))
                .isGreaterThan(20);
    }

    @Test
    void aHoldoutByTimeOrdersTheFoldsAndSaysThatUsersReturn() throws IOException {
        Shell.Result result = train(GROUPED + SEARCH, TREE, "--holdout", 0.25, "--holdout-by", "events.t");
        assertThat(result.err())
                .contains("cv: its rows are split in the order of \"events.t\"", "the same \"user\" on both sides");
        assertThat(Store.at(folder + "/models")
                        .load(1)
                        .model()
                        .stage("cv", CrossValidatorModel.class)
                        .getTimeCol())
                .isEqualTo("events.t");
    }

    @Test
    void aRareClassIsWarnedOfWhereverRowsAreKeptBack() throws IOException {
        rows("user,x,t,y", user -> user == 7);
        assertThat(train(PLAIN + SEARCH, BOOSTED, "--holdout", 0.25, "--holdout-by", "t")
                        .json()
                        .list("warnings")
                        .toString())
                .contains(
                        "only 2 of the held-out rows of fold 1 are outside",
                        "all candidates have the same accuracy",
                        "only 1 of the validation rows is outside",
                        "only 2 of the 400 held-out rows are outside");
    }

    @ParameterizedTest
    @ValueSource(strings = {"user string", "user string not null"})
    void trainingFilesMayLackTheKey(String field) throws IOException {
        rows("other,x,t,y", user -> user < 100);
        assertThat(train(PLAIN.replace("user string", field), BOOSTED).json().number("rows"))
                .isEqualTo(1600);
    }
}
