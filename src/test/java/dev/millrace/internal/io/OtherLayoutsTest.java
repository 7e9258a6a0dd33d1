package dev.millrace.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.PublicData;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.support.Faults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Logs, odd quoting, partitioned folders, table formats and the rarer kinds of Parquet. */
class OtherLayoutsTest {
    private static final Schema TEXTS = Schema.parse("id int, text string, y string");

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    @Test
    void strayQuotesPastTheSampleLoseNoRowInAnySplit() throws IOException {
        String tail = "1\t\"cut off\tp\n2\tplain\tn\n3\t24\"\tp\n4\t\"Weekly\" deals\tn\n5\t\"two\nlines\"\tp\n";
        Path file = write("late.tsv", "id\ttext\ty\n" + "0\tx\tn\n".repeat(2000) + tail);
        List<Object> rows = Reading.all(file, TEXTS);
        assertThat(rows.subList(2000, rows.size()))
                .containsExactly(
                        Row.of(1, "\"cut off", "p"),
                        Row.of(2, "plain", "n"),
                        Row.of(3, "24\"", "p"),
                        Row.of(4, "\"Weekly\" deals", "n"),
                        Row.of(5, "two\nlines", "p"));
        assertThat(Reading.inSplits(file, TEXTS, 9)).isEqualTo(rows);
        assertThat(Reading.all(file, TEXTS, "quoting", "double"))
                .contains(Row.of(1, "cut off\tp\n2\tplain\tn\n3\t24", "p"));
    }

    @Test
    void aBadQuoteAmongCommasCostsOnlyItsOwnLines() throws IOException {
        Path file = write(
                "late.csv",
                "id,text,y\n" + "0,x,n\n".repeat(2000)
                        + "1,\"15\\\"\",p\n2,plain,n\n3,\"a, b\",n\n4,\"a, b\nc, d\",p\n");
        List<Object> rows = Reading.all(file, TEXTS);
        assertThat(rows.subList(2001, rows.size()))
                .containsExactly(Row.of(2, "plain", "n"), Row.of(3, "a, b", "n"), Row.of(4, "a, b\nc, d", "p"));
        assertThat(rows.get(2000)).asString().contains("--quoting");
        assertThat(Reading.all(file, TEXTS, "quoting", "backslash"))
                .hasSize(2004)
                .contains(Row.of(1, "15\"", "p"));
    }

    @Test
    void quotedCellsKeepTheirBackslashesAndSpaces() throws IOException {
        assertThat(Reading.all(write("a.csv", "id,text,y\n1,\"C:\\dir\\\",\" p\"\n"), TEXTS))
                .containsExactly(Row.of(1, "C:\\dir\\", " p"));
        assertThat(Reading.all(write("b.csv", "id,text,y\n1, \"a, b\", p\n"), TEXTS))
                .containsExactly(Row.of(1, "a, b", "p"));
        assertThat(Reading.all(write("c.csv", "id,text,y\n1,\"a\\\\ \\\"b\\\"\",c:\\d\n"), TEXTS))
                .containsExactly(Row.of(1, "a\\ \"b\"", "c:\\d"));
    }

    @Test
    void accessLogsAreReadInTheirCommonVariants() throws IOException {
        Path log = write("access.log.1", """
                192.0.2.1 - frank [10/Oct/2000:13:55:36 -0700] "GET /a.gif HTTP/1.0" 200 2326
                2001:db8::1 - - [10/Oct/2000:20:55:36 +0000] "GET /caf\\xC3\\xA9 b HTTP/2.0" 304 - "https://r.example/" "A \\"B\\"" "10.0.0.1" 0.3
                www.example:443 192.0.2.1 - - [10/Oct/2000:20:55:36 +0000] "\\x16\\x03" 400 0 "-" "-"
                192.0.2.1 - - [10/Oct/2000:20:55:36 +0000] "GET / HTTP/1.0" 200 1 "-" "cut of
                """);
        Instant time = Instant.parse("2000-10-10T20:55:36Z");
        assertThat(
                        Reading.all(
                                log,
                                Schema.parse(
                                        "client string, user string, timestamp timestamp, url string, status int, bytes long, referrer string, userAgent string")))
                .containsExactly(
                        Row.of("192.0.2.1", "frank", time, "/a.gif", 200, 2326L, null, null),
                        Row.of("2001:db8::1", null, time, "/café b", 304, null, "https://r.example/", "A \"B\""),
                        Row.of("192.0.2.1", null, time, null, 400, 0L, null, null),
                        "not a line of the common or combined log format");
    }

    @Test
    void squidsLogIsRead() {
        assertThat(
                        Reading.all(
                                Faults.file("no-header/squid.log"),
                                Schema.parse(
                                        "timestamp timestamp, elapsed int, status int, url string, user string, content_type string")))
                .endsWith(Row.of(Instant.ofEpochMilli(1700000001171L), 12, 200, "login.example:443", "user2", null));
    }

    @Test
    void partitionValuesAreUnescapedTypedAndOnlyFillWhatTheFileLacks() throws IOException {
        write("t/_n=7/text=a%2Fb+c/y=__HIVE_DEFAULT_PARTITION__/id=9/part.csv", "id\n1\n");
        assertThat(Reading.all(
                        folder.resolve("t"),
                        TEXTS.with(Field.of("_n", DataType.LONG).notNull())))
                .containsExactly(Row.of(1, "a/b+c", null, 7L));
    }

    @ParameterizedTest
    @CsvSource({"_delta_log/0.json,a Delta", ".hoodie/hoodie.properties,a Hudi", "metadata/v1.metadata.json,an Iceberg"
    })
    void aTableFormatIsRefusedByNameFromAboveAndWithin(String mark, String name) throws IOException {
        write("lake/t/" + mark, "{}");
        write("lake/t/data/day=1/part.csv", "id\n1\n");
        for (String input : List.of("lake", "lake/t", "lake/t/data/day=1", "lake/t/data/*/*.csv")) {
            assertThatThrownBy(() -> Reading.all(folder.resolve(input), TEXTS))
                    .hasMessageContaining("is " + name + " table", "Export it");
        }
    }

    @Test
    void aRealDeltaTableIsRefused() {
        Path table = PublicData.file("delta-table/table");
        assertThatThrownBy(() -> Reading.all(table, Schema.parse("value int")))
                .hasMessageContaining("is a Delta table");
    }

    private static List<Object> parquet(String name, String ddl) {
        return Reading.all(PublicData.file("parquet-testing/" + name + ".parquet"), Schema.parse(ddl));
    }

    @Test
    void theRarerKindsOfParquetAreRead() {
        assertThat(parquet("hadoop_lz4_compressed", "c0 long, c1 string, v11 double"))
                .hasSize(4)
                .startsWith(Row.of(1593604800L, "abc", 42.0));
        assertThat(parquet("float16_zeros_and_nans", "x double"))
                .containsExactly(Row.of((Object) null), Row.of(0.0), Row.of(Double.NaN));
        assertThat(parquet("map_no_value", "my_map_no_v array<int>, my_list array<int>"))
                .hasSize(3)
                .startsWith(Row.of(List.of(1, 2, 3), List.of(1, 2, 3)));
        assertThat(parquet("int96_from_spark", "a timestamp"))
                .endsWith(Row.of(Instant.ofEpochMilli(9089380393200000L)));
    }

    @Test
    void theLimitOnARecordsSizeAppliesToParquet() {
        Dialect small = new Dialect(Map.of(), Set.of(), Map.of(), new Limits(2, 9, 9, 9, 0), Dialect.Layout.OF_SCHEMA);
        Schema schema = Schema.parse("text string");
        assertThat(Reading.records(
                        Reading.format(Faults.file("partition-column/part"), schema, small), schema, List.of()))
                .singleElement()
                .asString()
                .contains("record-size");
    }
}
