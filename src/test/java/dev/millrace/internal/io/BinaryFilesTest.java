package dev.millrace.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.io.avro.AvroSchemas;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BinaryFilesTest {
    /** Spark 4.1.4 wrote the Parquet files, each with 300 rows of these columns: with both page versions, its three kinds of timestamp, and legacy lists. */
    static final Schema PARQUET = Schema.parse(
            "id long, comment_text string, x double, small double, large double, even boolean, day timestamp, time timestamp, visits array<struct<url: string, n: int>>, tags struct<a: long>");

    private static final Schema AVRO = Schema.parse("n int, day timestamp");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"snappy", "gzip", "zstd", "lz4_raw", "none"})
    void parquetFromSparkReadsWholeOrInSplits(String codec) throws IOException {
        Path file = Path.of("src/test/resources/parquet", codec + ".parquet");
        List<Row> expected = IntStream.range(0, 300)
                .mapToObj(i -> PARQUET.row(
                        i,
                        "я" + i % 7,
                        i % 5 == 0 ? null : i / 4.0,
                        i / 4.0,
                        i / 4.0,
                        i % 2 == 0,
                        Instant.parse("2014-12-27T00:00:00Z").plus(Duration.ofDays(i)),
                        1419688144068L + i,
                        switch (i % 3) {
                            case 0 -> null;
                            case 1 -> List.of();
                            default -> Arrays.asList(Row.of("u" + i, i), null);
                        },
                        Row.of(i)))
                .toList();
        assertThat(Reading.all(file, PARQUET)).isEqualTo(expected).isEqualTo(Reading.inSplits(file, PARQUET, 1000));
    }

    static Path avro(Path path, String codec) throws IOException {
        var schema = AvroSchemas.read(
                "{'type':'record','name':'R','fields':[{'name':'N','type':'string'},{'name':'day','type':{'type':'int','logicalType':'date'}}]}"
                        .replace('\'', '"'));
        try (var file = new DataFileWriter<>(new GenericDatumWriter<>(schema))
                .setCodec(CodecFactory.fromString(codec))
                .setSyncInterval(64)
                .create(schema, path.toFile())) {
            for (int i = 0; i < 100; i++) {
                GenericData.Record record = new GenericData.Record(schema);
                record.put(0, i == 3 ? "three" : "" + i);
                record.put(1, i);
                file.append(record);
            }
        }
        return path;
    }

    @ParameterizedTest
    @ValueSource(strings = {"null", "deflate", "snappy", "zstandard", "bzip2"})
    void avroReadsWholeOrInSplitsAndABadValueCostsOneRecord(String codec) throws IOException {
        Path file = avro(folder.resolve("part-0"), codec);
        List<Object> expected = IntStream.range(0, 100)
                .<Object>mapToObj(i -> i == 3
                        ? "N: expected a whole number of 32 bits, got the Avro string \"three\""
                        : Row.of(i, Instant.EPOCH.plus(Duration.ofDays(i))))
                .toList();
        assertThat(Reading.all(file, AVRO)).isEqualTo(expected);
        for (int size : new int[] {1, 17, 200}) {
            assertThat(Reading.inSplits(file, AVRO, size)).isEqualTo(expected);
        }
    }

    @Test
    void aFileThatIsCutShortFailsAndAWorkbookIsNamed() throws IOException {
        for (Path whole :
                List.of(avro(folder.resolve("a"), "null"), Path.of("src/test/resources/parquet/none.parquet"))) {
            byte[] bytes = Files.readAllBytes(whole);
            Path cut = Files.write(folder.resolve("cut"), Arrays.copyOf(bytes, bytes.length - 30));
            assertThatThrownBy(() -> Reading.all(cut, AVRO)).hasMessage(cut + ": it is cut short");
        }
        assertThatThrownBy(() -> Reading.all(Files.writeString(folder.resolve("f.xlsx"), "PK\3\4"), AVRO))
                .hasMessageContaining("save it as CSV");
    }

    /** Spark wrote these synthetic rows, in several row groups and pages. */
    @Test
    void plainParquetColumnsGiveWhatTheSameJsonGives() throws IOException {
        Schema schema = Schema.parse(
                "d double, f float, i int, l long, wider double, s string, b boolean, v vector, list vector");
        Path parquet = Path.of("src/test/resources/parquet/plain-columns.parquet");
        List<Object> expected = Reading.all(parquet.resolveSibling("plain-columns.jsonl"), schema);
        assertThat(expected).hasSize(300).contains("list: a vector must not hold null");
        assertThat(Reading.all(parquet, schema)).isEqualTo(expected);
        assertThat(Reading.inSplits(parquet, schema, 100)).isEqualTo(expected);
    }
}
