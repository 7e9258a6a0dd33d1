package dev.millrace.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.data.DataType;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.internal.cli.Cli;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Flink;
import dev.millrace.support.People;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.function.Uncheck;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WritingTest {
    private static final String DDL =
            "id long, text string, flag boolean, small int, x double, at timestamp, tags array<string>, part struct<a: int, b: array<double>>, v vector";

    @TempDir
    Path folder;

    private static DataFrame frame(String missingText) {
        return Flink.frame(
                DDL,
                Row.of(
                        1,
                        "é, \"q\"\nr",
                        true,
                        3,
                        0.1,
                        Instant.ofEpochMilli(1_700_000_000_123L),
                        List.of("a", "b"),
                        Row.of(1, List.of(1.5)),
                        Vectors.dense(1, 2)),
                Row.of(2, missingText, null, null, null, null, null, null, null),
                Row.of(
                        3,
                        "t",
                        false,
                        -1,
                        -1e300,
                        Instant.ofEpochMilli(1_600_000_000_000L),
                        List.of(),
                        Row.of(null, List.of()),
                        Vectors.dense(0, 3)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"json", "csv", "avro", "parquet"})
    void whatIsWrittenIsReadBack(String format) {
        String out = folder.resolve("out").toString();
        frame(null).write(out, format);
        assertThat(DataFrame.read(Flink.env(), Schema.parse(DDL), out, Map.of()).collect())
                .as("CSV has one spelling for a missing and an empty text")
                .isEqualTo(frame(format.equals("csv") ? "" : null).collect());
        assertThat(folder.toFile().list()).containsExactly("out");
    }

    @ParameterizedTest
    @ValueSource(strings = {"json", "csv", "avro", "parquet"})
    void noRowsStillMakeAFile(String format) {
        frame(null).filter(row -> false).write(folder.resolve("out").toString(), format);
        assertThat(folder.resolve("out").toFile().list()).hasSize(2).contains("_SUCCESS");
    }

    @Test
    void parquetKeepsManyPagesAndSparseVectors() {
        String out = folder.resolve("out").toString();
        DataFrame rows = DataFrame.range(Flink.env(), 50_000)
                .withColumn(
                        "v",
                        DataType.VECTOR,
                        row -> Vectors.sparse(1 << 18, new int[] {(int) row.getLong("id")}, new double[] {2}));
        rows.write(out, "parquet");
        assertThat(DataFrame.read(Flink.env(), rows.schema(), out, Map.of()).collect().stream()
                        .map(Row::toString)
                        .toList())
                .isEqualTo(rows.collect().stream().map(Row::toString).toList());
    }

    @Test
    void aFailedWriteLeavesTheEarlierOutputAndNothingElse() {
        String out = folder.resolve("out").toString();
        DataFrame ids = DataFrame.range(Flink.env(), 1000);
        ids.write(out, "json");
        assertThatThrownBy(() -> ids.write(out, "json")).hasMessageContaining("Use overwrite");
        assertThatThrownBy(() -> ids.withColumn("q", DataType.LONG, row -> 1 / (row.getLong("id") - 900))
                        .overwrite(out, "json"))
                .hasMessageContaining("zero");
        assertThat(folder.toFile().list()).containsExactly("out");
        assertThat(DataFrame.read(Flink.env(), ids.schema(), out, Map.of()).count())
                .isEqualTo(1000);
        DataFrame.range(Flink.env(), 3).overwrite(out, "csv");
        assertThat(DataFrame.read(Flink.env(), ids.schema(), out, Map.of()).count())
                .isEqualTo(3);
        assertThatThrownBy(() -> ids.overwrite(folder.toString(), "json"))
                .hasMessageContaining("something other than an earlier output");
        assertThatThrownBy(() -> ids.write(out, "parqet")).hasMessageContaining("parquet");
    }

    private Path earlierOutput(String names) throws IOException {
        Path out = Files.createDirectories(folder.resolve("out"));
        for (String name : names.split(" ")) {
            Files.createDirectories(out.resolve(name).getParent());
            Files.writeString(out.resolve(name), name.equals("_SUCCESS") ? "" : "x\n1\n");
        }
        return out;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "_SUCCESS",
                "_SUCCESS part-00000.csv",
                "_SUCCESS part-00000-0a1b2c3d-1111-2222-3333-444455556666-c000.csv",
                "_SUCCESS part-00000-00000-0a1b2c3d.csv notes.txt",
                "_SUCCESS part-00000-00000-0a1b2c3d.csv .notes",
                "_SUCCESS part-00000-00000-0a1b2c3d.csv part-00000-00000-0a1b2c3d.csv.bak",
                "_SUCCESS part-00000-00000-0a1b2c3d.csv part-00000-00000-ffffffff.csv",
                "_SUCCESS part-00000-00000-0a1b2c3d.csv kept/part-00001-00000-0a1b2c3d.csv",
                "part-00000-00000-0a1b2c3d.csv"
            })
    void aFolderWithAnyFileOfSomebodyElsesIsNotReplaced(String names) throws IOException {
        Path out = earlierOutput(names);
        assertThatThrownBy(() -> frame(null).overwrite(out.toString(), "csv"))
                .hasMessageContaining("something other than an earlier output");
        assertThat(names.split(" ")).allMatch(name -> Files.exists(out.resolve(name)));
    }

    @Test
    void aFileThatIsAddedWhileTheJobRunsStays() throws IOException {
        Path out = earlierOutput("_SUCCESS part-00000-00000-0a1b2c3d.csv");
        String notes = out.resolve("notes.txt").toString();
        DataFrame rows =
                DataFrame.range(Flink.env(), 1).filter(row -> Uncheck.get(() -> new File(notes).createNewFile()));
        assertThatThrownBy(() -> rows.overwrite(out.toString(), "csv")).hasMessageContaining("notes.txt");
        assertThat(out.toFile().list()).hasSize(3);
    }

    @Test
    void anOutputIsReplacedWithHadoopsChecksumsAndBehindALink() throws IOException {
        Path out = earlierOutput("_SUCCESS ._SUCCESS.crc part-00000-00001-0a1b2c3d.tsv.gz"
                + " .part-00000-00001-0a1b2c3d.tsv.gz.crc part-123456-00000-0a1b2c3d.tsv.gz");
        Path link = Files.createSymbolicLink(folder.resolve("link"), out);
        DataFrame.range(Flink.env(), 1).overwrite(link.toString(), "json");
        assertThat(link).isSymbolicLink();
        assertThat(out.toFile().list()).hasSize(2).anyMatch(name -> name.endsWith(".jsonl"));
    }

    @ParameterizedTest
    @CsvSource({"json,jsonl", "csv,csv", "avro,avro", "parquet,parquet"})
    void anOutputWithoutRowsIsReplacedUnderTheNameThatEarlierReleasesGaveIt(String format, String ending)
            throws IOException {
        Path out = folder.resolve("out");
        frame(null).filter(row -> false).write(out.toString(), format);
        Path old = Files.move(
                out.toFile()
                        .listFiles((parent, name) -> name.startsWith("part"))[0]
                        .toPath(),
                out.resolve("part-00000." + ending));
        frame(null).overwrite(out.toString(), format);
        assertThat(old).doesNotExist();
    }

    @Test
    void predictWritesAFolderWithTheSameLines() throws IOException {
        ModelStore store = People.store(folder);
        List<String> expected = People.predicted(store, folder, 20);
        List<Object> predict =
                List.of("predict", "--input", folder.resolve("people.jsonl"), "--models", store.location(), "--output");
        for (String out : List.of(folder + "/lines/", folder + "/table.parquet", folder + "/table.parquet")) {
            Cli.run(predict, out).ok();
            assertThat(DataFrame.read(
                                    Flink.env(),
                                    Schema.parse("id string, buys string, probability double, model_version int"),
                                    out,
                                    Map.of())
                            .collect())
                    .map(People::line)
                    .isEqualTo(expected);
        }
        assertThat(Cli.run(predict, folder).err()).contains("would overwrite the input");
    }
}
