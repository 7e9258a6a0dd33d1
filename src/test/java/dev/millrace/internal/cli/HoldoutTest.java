package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.base.Json;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class HoldoutTest {
    @TempDir
    Path folder;

    /** Before row 800 the label follows x, and from there on it is the opposite. */
    private Path rows(int count) throws IOException {
        return Files.write(
                folder.resolve("rows.csv"),
                Stream.concat(
                                Stream.of("id,t,x,y", "bad,0,text,a"),
                                IntStream.range(0, count)
                                        .map(i -> i * 7 % count)
                                        .mapToObj(i -> "r" + i + "," + i + "," + i % 2 + ","
                                                + ((i % 2 == 0) == (i < 800) ? "a" : "b")))
                        .toList());
    }

    private Shell.Result train(String keys, Object... flags) throws IOException {
        Path job = Files.writeString(folder.resolve("job.yaml"), keys + """
                schema: id string, t long, x double, y string
                label: y
                input: rows.csv
                models: models
                stages:
                  - {type: VectorAssembler, params: {inputCols: [x], outputCol: features}}
                  - {type: StringIndexer, params: {inputCol: $label, outputCol: label, stringOrderType: alphabetAsc}}
                  - {id: lr, type: LogisticRegression, params: {regParam: 0.1}}
                """);
        return Cli.run("train", job, "--json", Shell.words(flags));
    }

    @Test
    void theLatestRowsAreNeitherFittedOnNorMissedAndTheReportFindsThemAgain() throws IOException {
        rows(1000);
        Shell.Result result = train("", "--holdout", 0.2, "--holdout-by", "t").ok();
        assertThat(result.json().map())
                .containsEntry("read", 1001L)
                .containsEntry("rows", 800L)
                .containsEntry("rejected", 1L);
        assertThat(result.json().object("holdout").map())
                .containsEntry("rows", 200L)
                .containsEntry("accuracy", 0.0);
        assertThat(result.err()).containsOnlyOnce("rejected " + folder);
        assertThat(Store.at(folder.resolve("models").toString())
                        .provenance(1)
                        .training()
                        .get("holdout"))
                .isEqualTo(result.json().map().get("holdout"));

        Path report = folder.resolve("report.html");
        Cli.run("models", "report", "--models", folder.resolve("models"), "--output", report)
                .ok();
        assertThat(report).content().contains("Measured on 200 rows of", "which training had held out");
        rows(999);
        assertThat(Cli.run("models", "report", "--models", folder.resolve("models"), "--output", report)
                        .ok()
                        .err())
                .contains("has changed since training");
        assertThat(report).content().contains("those of the 200 rows that training held out");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "key: id\n"})
    void aSeedPicksTheSameShareAtAnyParallelism(String key) throws IOException {
        rows(1000);
        Json.Members one = train(key, "--holdout", 0.3, "--parallelism", 1).ok().json();
        assertThat(one.number("rows") + one.object("holdout").number("rows")).isEqualTo(1000);
        assertThat(one.object("holdout").number("rows")).isBetween(250L, 350L);
        assertThat(train(key, "--holdout", 0.3, "--parallelism", 3).ok().json().object("holdout"))
                .isEqualTo(one.object("holdout"));
        assertThat(train(key, "--holdout", 0.3, "--holdout-seed", 5)
                        .ok()
                        .json()
                        .object("holdout")
                        .map()
                        .get("logLoss"))
                .isNotEqualTo(one.object("holdout").map().get("logLoss"));
    }

    @Test
    void rowsOfOneClassGiveAWarningAndNoAreas() throws IOException {
        Files.write(folder.resolve("rows.csv"), List.of("id,t,x,y", "r1,1,0,a", "r2,2,1,b", "r3,3,0,a", "r4,4,0,a"));
        Shell.Result result = train("", "--holdout", 0.5, "--holdout-by", "t").ok();
        assertThat(result.err()).contains("have the same label");
        assertThat(result.json().object("holdout").map())
                .containsEntry("accuracy", 1.0)
                .doesNotContainKeys("areaUnderROC", "areaUnderPR");
    }

    @Test
    void theGateComparesBothVersionsOnTheHeldOutRows() throws IOException {
        rows(1000);
        Object first = train("key: id\n", "--holdout", 0.2)
                .ok()
                .json()
                .object("holdout")
                .map()
                .get("logLoss");
        Shell.Result worse = train(
                        "key: id\n",
                        "--holdout",
                        0.2,
                        "--gate",
                        "holdout",
                        "--gate-metric",
                        "logLoss",
                        "--set",
                        "lr.regParam=100")
                .ok();
        assertThat(worse.json().map())
                .containsEntry("live", false)
                .containsEntry("gateLiveValue", first)
                .containsEntry("gateValue", worse.json().object("holdout").map().get("logLoss"));
        assertThat(worse.err()).doesNotContain("flatters");
        assertThat(train("key: id\n", "--holdout", 0.5, "--gate", "holdout")
                        .ok()
                        .json()
                        .map())
                .containsEntry("gateOverlap", "removed")
                .containsEntry("gateRows", worse.json().object("holdout").number("rows"));
    }

    @Test
    void wrongCallsFailBeforeAnyTraining() throws IOException {
        assertThat(train("", "--holdout", 1).err()).contains("must be below 1");
        assertThat(train("", "--holdout", 20).err()).contains("expected a share between 0 and 1");
        assertThat(train("", "--holdout-by", "t").err()).contains("go with --holdout");
        assertThat(train("", "--holdout", 0.2, "--holdout-by", "id").err()).contains("a timestamp or a number");
    }
}
