package dev.millrace.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.commands.input.Holdout;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.Store;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The same rows in the same order get the same random draws, however they are written and by however many tasks they are read. */
@Tag("slow")
class RowDrawsTest {
    private static final String HEADER = "a,b,y\n";

    /** The clusters are a feature of the forest, so its data shows the draws of both. */
    private static final String STAGES = """
            label: y
            stages:
              - {id: numbers, type: VectorAssembler, params: {inputCols: [a, b], outputCol: numbers}}
              - {id: clusters, type: KMeans, params: {featuresCol: numbers, predictionCol: cluster, k: 5, maxIter: 1}}
              - {id: features, type: VectorAssembler, params: {inputCols: [a, cluster], outputCol: features}}
              - {id: forest, type: RandomForestRegressor, params: {labelCol: y, numTrees: 2, maxDepth: 3}}
            """;

    @TempDir
    Path folder;

    private final Random random = new Random(1);

    /** More than the sample for the training metrics holds. */
    private final List<String> rows = IntStream.range(0, 6000)
            .mapToObj(i -> random.nextInt(100) + "," + random.nextInt(100) + "," + random.nextInt(100))
            .toList();

    private int stores;

    private static String lines(List<String> rows, UnaryOperator<String> line) {
        return rows.stream().map(line).collect(Collectors.joining());
    }

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    /** What the stages have learned, and the figures that come from samples. */
    private List<Object> train(String job, Path input, Object... flags) throws IOException {
        Path models = folder.resolve("models" + ++stores);
        Map<String, Object> result = new HashMap<>(
                Cli.run("train", write("job.yaml", job), "--input", input, "--models", models, "--json", List.of(flags))
                        .ok()
                        .json()
                        .map());
        result.keySet().retainAll(List.of("rows", "holdout"));
        Object metrics = Store.at(models.toString()).provenance(1).training().get("metrics");
        List<Object> outcome = new ArrayList<>(List.of(result, metrics));
        outcome.addAll(Files.readAllLines(models.resolve("versions/1/checksums.sha256")).stream()
                .filter(line -> line.contains("data/"))
                .toList());
        assertThat(outcome).hasSizeGreaterThan(2);
        return outcome;
    }

    @Test
    void theModelTheHoldoutAndTheMetricsDependOnNeitherBytesNorParallelism() throws IOException {
        String job = "schema: a double, b double, y double\n" + STAGES;
        String plain = HEADER + lines(rows, row -> row + "\n");
        List<Object> expected = train(job, write("plain.csv", plain), "--holdout", 0.2, "--parallelism", 1);
        assertThat(expected.toString()).contains("sampleRows", "rmse", "numbered=true");

        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("wide.csv.gz")))) {
            out.write(plain.replace("\n", "\r\n").getBytes(UTF_16));
        }
        write("parts/1.csv", "\uFEFF" + HEADER + lines(rows.subList(0, 7), row -> row + "\r\n\r\n"));
        write("parts/2.csv", HEADER);
        write("parts/3.csv", HEADER + lines(rows.subList(7, 6000), row -> '"' + row.replace(",", "\",\"") + "\"\n"));
        // Over 3 MB, so it is cut into splits.
        Path json = write(
                "long.jsonl",
                lines(
                        rows,
                        row -> String.format("{\"a\":%s,\"b\":%s,\"y\":%s}", (Object[]) row.split(","))
                                + " ".repeat(550) + "\n"));
        for (Path input : List.of(folder.resolve("wide.csv.gz"), folder.resolve("parts"), json)) {
            assertThat(train(job, input, "--holdout", 0.2, "--parallelism", 3))
                    .as("%s", input)
                    .isEqualTo(expected);
        }
    }

    @Test
    void groupsOfEventsAreDrawnAlikeAtAnyParallelism() throws IOException {
        String job = "schema: 'id string, a double, b double, y double, events array<struct<t: timestamp>>'\nkey: id\n"
                + "group: {into: events, time: t, gap: 1 min}\n" + STAGES;
        Path input = write(
                "events.csv",
                "id,t," + HEADER
                        + IntStream.range(0, 300)
                                .mapToObj(i -> "k" + i + ",2024-01-01T00:00:00Z," + rows.get(i) + "\n")
                                .collect(Collectors.joining()));
        assertThat(train(job, input, "--parallelism", 3)).isEqualTo(train(job, input, "--parallelism", 1));
    }

    /** Release 0.2.1 held out 34 of these rows, by their first byte, and did not record how it drew them. */
    @Test
    void lineEndsDoNotMatterButAnEarlierReleasesVersionKeepsItsHeldOutRows() throws IOException {
        Path files = Path.of("src/test/resources/faults/bytes-change-model");
        String job = "schema: x double, z double, y double\n"
                + STAGES.replace("[a, b]", "[x, z]").replace("[a,", "[x,");
        assertThat(train(job, files.resolve("lf.csv"), "--holdout", 0.5))
                .isEqualTo(train(job, files.resolve("crlf.csv"), "--holdout", 0.5));

        Store store = Store.at(folder.resolve("models1").toString());
        Provenance today = store.provenance(1);
        assertThat(today.members().object("training").object("holdout").number("rows"))
                .isNotEqualTo(34);
        Map<String, Object> training = new HashMap<>(today.training());
        training.put("holdout", Map.of("rows", 34, "share", 0.5, "seed", 0));
        store.history()
                .promote(store.publish(
                        store.load(1).model(), Provenance.of("y", null, today.schema(), training), Map.of()));
        assertThat(Holdout.of(store.provenance(2)).numbered()).isNull();
        Path report = folder.resolve("report.html");
        Cli.run("models", "report", "--models", folder.resolve("models1"), "--output", report)
                .ok();
        assertThat(report).content().contains("Measured on 34 rows of");
    }
}
