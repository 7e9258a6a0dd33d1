package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.base.Draws;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class GateTest {
    /** It learns its rows by heart. */
    private static final String TREE = "DecisionTreeClassifier, params: {labelCol: y, maxDepth: 30, maxBins: 2000}";

    @TempDir
    Path folder;

    /** Rows with random labels. A number always gives the same row. */
    private Path rows(String name, IntStream numbers) throws IOException {
        String line = name.endsWith(".csv") ? "%s,%s,%s" : "{\"y\":%3$s,\"z\":%2$s,\"x\":%1$s}";
        return Files.write(
                folder.resolve(name),
                Stream.concat(
                                name.endsWith(".csv") ? Stream.of("x,z,y") : Stream.empty(),
                                numbers.mapToObj(i ->
                                        String.format(line, i, Draws.uniform(i, 0), Draws.uniform(i, 1) < 0.5 ? 1 : 0)))
                        .toList());
    }

    /** One row in 500 is positive. Its x is high, though not so high that it is ever predicted. Its z says nothing. */
    private Path rare(String name, int from) throws IOException {
        return Files.write(
                folder.resolve(name),
                Stream.concat(
                                Stream.of("x,z,y"),
                                IntStream.range(from, from + 8000)
                                        .mapToObj(i -> ((i % 25 == 0 ? 1 : 0) + Draws.uniform(i, 2) / 100) + ","
                                                + Draws.uniform(i, 0) + "," + (i % 500 == 0 ? 1 : 0)))
                        .toList());
    }

    private Shell.Result train(String model, Path input, Object... flags) throws IOException {
        Path job = Files.writeString(folder.resolve("job.yaml"), """
                schema: x double, z double, y double
                label: y
                models: models
                stages:
                - {id: va, type: VectorAssembler, params: {inputCols: [x, z], outputCol: features}}
                - {id: m, type:\s""" + model + "}");
        return Cli.run("train", job, "--input", input, "--json", Shell.words(flags))
                .ok();
    }

    private Shell.Result gated(Path input, Object... flags) throws IOException {
        return train(TREE, input, "--holdout", 0.3, "--gate", "holdout", "--no-promote", List.of(flags));
    }

    private Store store() {
        return Store.at(folder + "/models");
    }

    /** Makes version 1 live again, without the record of its rows. */
    private void republish(UnaryOperator<Map<String, Object>> training) {
        LoadedVersion first = store().load(1);
        Provenance known = Provenance.of(
                "y",
                null,
                first.provenance().schema(),
                training.apply(first.provenance().training()));
        store().history().promote(store().publish(first.model(), known, Map.of()));
    }

    private static void assertFair(Shell.Result result) {
        assertThat(result.json().map()).containsEntry("gateOverlap", "removed");
        assertThat((Double) result.json().map().get("gateLiveValue")).isLessThan(0.65);
        assertThat(result.json().number("gateRows")).isBetween(60L, 200L);
    }

    @Test
    void rowsThatTheLiveVersionWasFittedOnAreLeftOutInAnyOrderAndFormat() throws IOException {
        Path monday = rows("monday.csv", IntStream.range(0, 1000));
        train(TREE, monday, "--holdout", 0.2);

        Files.delete(monday);
        assertFair(gated(rows("tuesday.jsonl", IntStream.range(200, 1200).map(i -> 1399 - i)), "--parallelism", 3));
    }

    @Test
    @Tag("long")
    void aVersionOfAnEarlierReleaseHasItsFilesReadAgainUnlessTheyHaveChanged() throws IOException {
        Path monday = rows("monday.csv", IntStream.range(0, 1000));
        Path tuesday = rows("tuesday.csv", IntStream.range(200, 1200));
        train(TREE, monday, "--holdout", 0.2);
        republish(training -> training);
        assertFair(gated(tuesday));

        Files.setLastModifiedTime(monday, FileTime.from(Instant.now().plusSeconds(60)));
        Shell.Result unknown = gated(tuesday);
        assertThat(unknown.json().map()).containsEntry("gateOverlap", "unknown");
        assertThat(unknown.err()).contains("cannot tell whether it compares on unseen rows: version 2 has no record");
    }

    @Test
    @Tag("long")
    void aLearnedVersionHasSeenTheRowsOfItsBaseAndAnAddedOneKeepsItsRecord() throws IOException {
        train(TREE, rows("monday.csv", IntStream.range(0, 1000)));
        Path tuesday = rows("tuesday.csv", IntStream.range(400, 1400));
        republish(training -> Map.of("learning", new Lineage("learner", 1, store().baseOf(1), 1, 10)));
        Shell.Result learned = gated(tuesday);
        assertThat(learned.err()).contains("version 2 has learned from a stream");
        assertThat((Double) learned.json().map().get("gateLiveValue")).isLessThan(0.65);

        Cli.run("models", "add", store().pathOf(1), "--models", store()).ok();
        assertFair(gated(tuesday));
    }

    @Test
    @Tag("long")
    void aVersionDoesNotPassOnItsOwnTrainingRows() throws IOException {
        Path monday = rows("monday.csv", IntStream.range(0, 300));
        Path other = rows("other.csv", IntStream.range(300, 600));
        train(TREE, monday);
        Json.Members own = train(TREE, other, "--gate", other).json();
        assertThat(own.map()).containsEntry("live", false).containsEntry("gateOverlap", "included");
        assertThat(own.text("gateReason")).contains("it was fitted on rows of the gate");
        assertThat(train(TREE, other, "--gate", monday).err())
                .contains("300 of its 300 rows are among those that version 1 was fitted on");
    }

    @ParameterizedTest
    @CsvSource({"LogisticRegression, logLoss", "LinearSVC, areaUnderROC"})
    void equalAccuracyDoesNotLetAClearlyWorseVersionPass(String type, String metric) throws IOException {
        Path past = rare("past.csv", 0);
        Path fresh = rare("fresh.csv", 8000);
        train("LogisticRegression, params: {labelCol: y, regParam: 0.0001}", past);
        String blind = type + ", params: {labelCol: y, maxIter: 5}";
        Json.Members refused =
                train(blind, past, "--gate", fresh, "--set", "va.inputCols=[z]").json();
        assertThat(refused.map())
                .containsEntry("live", false)
                .containsEntry("gateMetric", "accuracy")
                .containsEntry("gateValue", refused.map().get("gateLiveValue"));
        assertThat(refused.text("gateReason")).contains("its " + metric, "clearly better");
        assertThat(train(blind, past, "--gate", fresh, "--set", "va.inputCols=[z]", "--gate-metric", "accuracy")
                        .json()
                        .map())
                .containsEntry("live", true);
    }
}
