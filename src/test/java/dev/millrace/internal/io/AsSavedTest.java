package dev.millrace.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.millrace.PublicData;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.io.files.InputFile;
import dev.millrace.internal.io.values.Dialect;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Text files as people and spreadsheets save them. */
class AsSavedTest {
    private static final Schema TEXTS = Schema.parse("id int, text string");

    @TempDir
    Path folder;

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Object cell(String type, String cell, String... options) throws IOException {
        Object record = Reading.all(file("f.csv", "id;v\n1;" + cell), Schema.parse("id int, v " + type), options)
                .get(0);
        return record instanceof Row row ? row.get(1) : record;
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "$1,200.50|1200.5",
                "-$5|-5",
                "$-5|-5",
                "($1,200.00)|-1200",
                "R$ 3,5|3.5",
                "1.234,5\u00a0€|1234.5",
                "45%|45",
                "-0.5 %|-0.5",
                "£.5|0.5"
            })
    void anAmountIsReadWithoutItsUnitOnlyIfThatIsAsked(String text, double expected) throws IOException {
        assertThat(cell("double", text, "units", "ignore")).isEqualTo(expected);
        assertThat(cell("double", text).toString()).contains("give --units ignore");
    }

    @ParameterizedTest
    @ValueSource(strings = {"$", "$5%", "-$-5", "$5k", "5-10%", "$1.2.3", "(5)"})
    void whatIsNoAmountIsRejectedThoughUnitsAreIgnored(String text) throws IOException {
        assertThat(cell("double", text, "units", "ignore").toString()).contains("expected a number");
    }

    @ParameterizedTest
    @CsvSource({
        "windows-1251,Привет из Москвы",
        "windows-1251,ДОБРЫЙ ДЕНЬ",
        "windows-1252,Café à Zürich",
        "windows-1252,it’s “fine”",
        "UTF-16,Привет 😀"
    })
    void theEncodingIsFound(String charset, String text) throws IOException {
        assertThat(Reading.all(
                        Files.writeString(folder.resolve("f.csv"), "id,text\r\n1," + text, Charset.forName(charset)),
                        TEXTS))
                .containsExactly(Row.of(1, text));
        assertThat(Reading.all(
                        Files.writeString(
                                folder.resolve("f.jsonl"),
                                "{\"id\":1,\"text\":\"" + text + "\"}",
                                Charset.forName(charset)),
                        TEXTS))
                .containsExactly(Row.of(1, text));
    }

    @ParameterizedTest
    @CsvSource({
        "KOI8-R,Привет из Москвы",
        "Shift_JIS,こんにちは世界",
        "GBK,你好世界欢迎",
        "windows-1253,Καλημέρα κόσμε",
        "windows-1250,Łódź żółć"
    })
    void anotherCodePageIsNotMisread(String charset, String text) throws IOException {
        Path file = Files.writeString(folder.resolve("f.csv"), "id,text\n1," + text, Charset.forName(charset));
        assertThat(Reading.all(file, TEXTS)).containsExactly("not valid UTF-8; give --encoding NAME");
        assertThat(Reading.all(file, TEXTS, "encoding", charset)).containsExactly(Row.of(1, text));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Export, March\n\nID;Text\n1;a\n",
                "id, text\n1, \"a\"",
                "\"id\", \"text\"\n1, a",
                "sep=;\r\nid;text;\r\n1;a;\r\n;;\r\n",
                "text\tid\na\t1\ntext\tid\n\u001a",
                "\uFEFF\"id\",\"text\"\n1,a,,"
            })
    void whatSurroundsATableIsPassedOver(String text) throws IOException {
        assertThat(Reading.all(file("export.txt", text), TEXTS)).containsExactly(Row.of(1, "a"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[{'id':1,'text':'],{\\''},{'id':2}]",
                "\uFEFF[\r\n {\n 'id': 1,\n 'text': '],{\\''\n },\n {'id': 2}\n]\n",
                "{\n'id':1,'text':'],{\\''}\n{\n'id':2}"
            })
    void anArrayOrIndentedObjectsReadLikeLines(String text) throws IOException {
        Path file = file("f.json", text.replace('\'', '"'));
        assertThat(Reading.all(file, TEXTS))
                .isEqualTo(Reading.inSplits(file, TEXTS, 1))
                .containsExactly(Row.of(1, "],{\""), Row.of(2, null));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"[{\"id\":1},|the array is never closed", "[{\"id\":1},{\"id\"|this record never ends"})
    void anArrayThatIsCutShortFails(String text, String message) throws IOException {
        Path file = file("f.json", text);
        assertThatThrownBy(() -> Reading.all(file, TEXTS)).hasMessageContaining(message);
        assertThatThrownBy(() -> Reading.inSplits(file, TEXTS, 1)).hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        double    | 1,5                             | 1.5
        double    | 1.234,5                         | 1234.5
        double    | 1,234.5                         | 1234.5
        double    | −1 234,5                        | -1234.5
        double    | 1.234                           | v: "1.234" may be 1234 or 1.234; give --decimal point or comma
        double    | 0.234                           | 0.234
        double    | 1,234                           | v: "1,234" may be 1.234 or 1234; give --decimal point or comma
        double    | NA                              | null
        double    | 5 kg                            | v: expected a number, got "5 kg"
        int       | 1,0                             | 1
        int       | TRUE                            | 1
        boolean   | ЛОЖЬ                            | false
        boolean   | Yes                             | true
        timestamp | 27.12.2014 13:49                | 2014-12-27T13:49:00Z
        timestamp | 12/27/2014 1:49:04 PM           | 2014-12-27T13:49:04Z
        timestamp | 2014/12/27                      | 2014-12-27T00:00:00Z
        timestamp | 2014-12-27 16:49:04.068 +0300   | 2014-12-27T13:49:04.068Z
        timestamp | Sat, 27 Dec 2014 13:49:04 GMT   | 2014-12-27T13:49:04Z
        timestamp | December 27, 2014               | 2014-12-27T00:00:00Z
        timestamp | 01/02/2024                      | v: in "01/02/2024", the day or the month may be first; give --date-order dmy or mdy
        timestamp | 1419688144                      | v: 1419688144 does not look like epoch milliseconds; give --epoch millis or seconds or micros or spreadsheet
        timestamp | 42000                           | v: 42000 does not look like epoch milliseconds; give --epoch millis or seconds or micros or spreadsheet
        timestamp | 1.41969E+12                     | v: "1.41969E+12" has been rounded, as a spreadsheet does to long numbers; export the column as text
        """)
    void aCellHasOneMeaningOrIsRefused(String type, String text, String expected) throws IOException {
        assertThat(String.valueOf(cell(type, text))).isEqualTo(expected);
    }

    @Test
    void otherRowsOrAnOptionSettleACell() throws IOException {
        assertThat(Reading.all(
                                file("f.csv", "x;t\n1.234;01/02/2024\n1,5;13/02/2024"),
                                Schema.parse("x double, t timestamp"))
                        .get(0))
                .isEqualTo(Row.of(1234.0, Instant.parse("2024-02-01T00:00:00Z")));
        assertThat(cell("double", "1,234", "decimal", "point")).isEqualTo(1234.0);
        assertThat(cell("timestamp", "01/02/2024", "date-order", "mdy")).hasToString("2024-01-02T00:00:00Z");
        assertThat(cell("timestamp", "1419688144.5", "epoch", "seconds")).hasToString("2014-12-27T13:49:04.500Z");
        assertThat(cell("timestamp", "42000,5", "epoch", "spreadsheet")).hasToString("2014-12-27T12:00:00Z");
    }

    @Test
    void aBadRecordCostsOnlyItselfAndACellMayTakeMegabytes() throws IOException {
        String large = "a,\"\n".repeat(2 << 20);
        List<Object> records = Reading.inSplits(
                file(
                        "f.csv",
                        "id,text,n\n1,\"a\"b,\n2,\"" + large.replace("\"", "\"\"") + "\",\n3,5\" disk,\nTotal,5,6\n"),
                TEXTS,
                1 << 20);
        assertThat(records.remove(1).equals(Row.of(2, large))).isTrue();
        assertThat(records)
                .containsExactly(
                        "not valid CSV: text follows a closing quote; a quote within a quoted cell is written twice. If the table is written otherwise, give --quoting backslash or none",
                        Row.of(3, "5\" disk"),
                        "it looks like a row of totals");
    }

    @Test
    void csvSpectrumPasses() throws IOException {
        try (Stream<Path> files = Files.list(PublicData.file("csv-spectrum/csvs"))) {
            assertThat(files.toList()).hasSize(11).allSatisfy(csv -> {
                List<Map<String, String>> expected = new ObjectMapper()
                        .readerForListOf(Map.class)
                        .readValue(csv.resolveSibling("../json/"
                                        + csv.getFileName().toString().replace(".csv", ".json"))
                                .toFile());
                Schema schema = Schema.of(expected.get(0).keySet().stream()
                        .map(name -> Field.of(name, DataType.STRING))
                        .toList());
                assertThat(Reading.all(csv, schema))
                        .isEqualTo(expected.stream()
                                .map(row -> Row.of(row.values().toArray()))
                                .toList());
            });
        }
    }

    @Test
    void aGlobPicksFilesAndSkipsMarkers() throws IOException {
        for (String name :
                List.of("a/1.csv", "a/_SUCCESS", "a/.1.csv", "a/~$1.csv", "a/deep/2.csv", "b/3.csv", "b/notes.md")) {
            Files.createDirectories(folder.resolve(name).getParent());
            file(name, "");
        }
        Function<String, List<String>> names =
                glob -> InputFile.list(folder + "/" + glob, Dialect.UNKNOWN, (file, head) -> file).stream()
                        .map(file -> file.name().substring(folder.toString().length() + 1))
                        .toList();
        assertThat(names.apply("*/*.csv")).containsExactly("a/1.csv", "b/3.csv");
        assertThat(names.apply("**/*.csv")).containsExactly("a/1.csv", "a/deep/2.csv", "b/3.csv");
        assertThat(names.apply("{a,c}")).containsExactly("a/1.csv", "a/deep/2.csv");
        assertThatThrownBy(() -> names.apply("*.json")).hasMessageEndingWith("no file matches");
    }
}
