package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.internal.base.Draws;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The gate where the two versions differ in their classes. */
@Tag("slow")
class GateLabelsTest {
    @TempDir
    Path folder;

    /** The class follows x, and z says nothing. Each name has the same share of the rows. */
    private Path rows(int from, String... classes) throws IOException {
        Stream<String> lines = IntStream.range(from, from + 300).mapToObj(i -> {
            double x = Draws.uniform(i, 0);
            return "r" + i % 300 + "," + (x + Draws.uniform(i, 2) / 5) + "," + Draws.uniform(i, 1) + ","
                    + classes[(int) (x * classes.length)];
        });
        return Files.write(
                folder.resolve(from + ".csv"),
                Stream.concat(Stream.of("id,x,z,y"), lines).toList());
    }

    private Shell.Result train(String labelType, String keys, Path input, Object... flags) throws IOException {
        Path job = Files.writeString(folder.resolve("job.yaml"), """
                schema: id string, x double, z double, y %s
                label: y
                models: models
                stages:
                  - {id: va, type: VectorAssembler, params: {inputCols: [x], outputCol: features}}
                  - {type: StringIndexer, params: {inputCol: y, outputCol: label}}
                  - {type: LogisticRegression, params: {regParam: 0.01, maxIter: 10}}
                %s
                """.formatted(labelType, keys));
        return Cli.run("train", job, "--input", input, "--json", Shell.words(flags));
    }

    @Test
    void eachVersionReadsTheLabelWithItsOwnType() throws IOException {
        train("int", "", rows(0, "0", "1")).ok();
        Json.Members blind = train(
                        "double", "", rows(300, "0", "1"), "--gate", rows(600, "0", "1"), "--set", "va.inputCols=[z]")
                .ok()
                .json();
        assertThat(blind.map()).containsEntry("live", false);
        assertThat((Double) blind.map().get("gateLiveValue")).isGreaterThan(0.8);
    }

    @Test
    void aRenamedClassKeepsAVersionBackButANewClassDoesNot() throws IOException {
        train("string", "", rows(0, "no", "yes")).ok();
        Json.Members renamed = train(
                        "string", "threshold: 0.5", rows(300, "No", "Yes"), "--gate", rows(600, "No", "Yes"))
                .ok()
                .json();
        assertThat(renamed.map()).containsEntry("live", false);
        assertThat(renamed.text("gateReason")).contains("version 1, which does not know the label of 300");
        assertThat(renamed.list("warnings").toString()).contains(renamed.text("gateReason"));
        assertThat(train("string", "", rows(300, "no", "yes", "new"), "--gate", rows(600, "no", "yes", "new"))
                        .ok()
                        .json()
                        .map())
                .containsEntry("live", true)
                .containsKey("gateLiveValue");
    }

    @Test
    void theThresholdIsAboutOneClassAtTheGateOnTheHoldoutAndAfterwards() throws IOException {
        train("string", "", rows(0, "no", "no", "yes")).ok();
        Path crossed = rows(300, "no", "yes", "yes");
        Json.Members gated = train("string", "threshold: 0.2", crossed, "--holdout", 0.3, "--gate", "holdout")
                .ok()
                .json();
        assertThat(gated.map()).containsEntry("gatePositiveClass", "yes").containsEntry("live", true);
        assertThat(gated.object("holdout").map())
                .containsEntry("positiveClass", "yes")
                .containsEntry("accuracy", gated.map().get("gateValue"));
        assertThat(Cli.run("evaluate", folder.resolve("job.yaml"), "--input", crossed, "--json")
                        .ok()
                        .json()
                        .map())
                .containsEntry("positiveClass", "yes");
    }

    @Test
    void rowsThatShareOnlyTheirKeysAreNotCalledSeen() throws IOException {
        train("string", "key: id", rows(0, "no", "yes")).ok();
        assertThat(train("string", "key: id", rows(300, "no", "yes"), "--holdout", 0.3, "--gate", "holdout")
                        .ok()
                        .err())
                .contains("rows have keys that version 1 was fitted on");
    }

    @Test
    void whatNeedsTwoClassesKeepsAVersionOfThreeBackAndSaysSo() throws IOException {
        train("string", "", rows(0, "no", "yes")).ok();
        Path three = rows(300, "no", "yes", "new");
        Shell.Result threshold = train("string", "threshold: 0.2", three);
        assertThat(threshold.exit()).isEqualTo(2);
        assertThat(threshold.err())
                .contains("version 2 was added, but is not promoted", "a threshold needs two classes");
        assertThat(train("string", "", three, "--holdout", 0.3, "--gate", "holdout", "--gate-metric", "areaUnderROC")
                        .err())
                .contains(
                        "version 3 was added, but is not promoted",
                        "areaUnderROC needs two classes, but version 3 has 3");
        assertThat(Store.at(folder + "/models").loadLive().version()).isEqualTo(1);
    }

    @Test
    void aVersionWithoutAHoldoutIsListedWithTheFiguresOfItsTrainingRows() throws IOException {
        Path input = rows(0, "no", "no", "yes");
        train("string", "positive-class: 'no'", input).ok();
        Map<String, Object> whole = Cli.run("evaluate", folder.resolve("job.yaml"), "--input", input, "--json")
                .ok()
                .json()
                .map();
        Map<String, Object> listed = Cli.run("models", "list", "--models", folder.resolve("models"), "--json")
                .ok()
                .json()
                .object("quality")
                .map();
        assertThat(listed).containsEntry("measuredOn", "training").containsEntry("positiveClass", "no");
        for (String name : List.of("logLoss", "baselineLogLoss", "areaUnderROC", "areaUnderPR")) {
            assertThat((Double) listed.get(name)).as(name).isCloseTo((Double) whole.get(name), within(1e-9));
        }
    }
}
