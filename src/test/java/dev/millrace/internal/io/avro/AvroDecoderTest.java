package dev.millrace.internal.io.avro;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.csv.Cells;
import dev.millrace.internal.io.json.JsonDecoder;
import dev.millrace.internal.io.values.Dialect;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class AvroDecoderTest {
    private static final String WRITER = """
            {"type":"record","name":"Other","fields":[{"name":"extra","type":{"type":"map","values":"int"}},{"name":"n","type":"int"},{"name":"old","type":"string"}]}""";
    private static final Schema READER = AvroSchemas.parse("""
            {"type":"record","name":"R","fields":[{"name":"name","aliases":["old"],"type":"string"},{"name":"n","type":"double"},{"name":"added","type":"int","default":7}]}""");

    private static Row decode(byte[] bytes) {
        return new AvroDecoder(AvroSchemas.read(WRITER), READER, FieldSelection.all(), Dialect.UNKNOWN)
                .decode(bytes, 0);
    }

    @Test
    void aWriterMayAddDropRenameReorderAndWiden() {
        assertThat(decode(new byte[] {2, 2, 'k', 2, 0, 6, 2, 'a'})).isEqualTo(Row.of("a", 3.0, 7));
        assertThatThrownBy(() -> decode(new byte[] {0, 6, 2, 'a', 0})).hasMessageContaining("not exactly one record");
    }

    @Property(seed = "1", tries = 2000)
    void anyBytesGiveARowOrACleanError(@ForAll byte[] bytes) {
        assertThat(catchThrowable(() -> decode(bytes)))
                .matches(fault -> fault == null || fault instanceof MillraceException);
    }

    @Test
    void aNullableFieldTakesItsDefaultOnlyWhenItIsLeftOut() {
        String fields = """
                {"type":"record","name":"R","fields":[%s{"name":"kept","type":["string","null"],"default":"b"}]}""";
        Schema reader = AvroSchemas.parse(fields.formatted("""
                {"name":"absent","type":["string","null"],"default":"a"},{"name":"raw","type":["bytes","null"],"default":"\\u00ff"},"""));
        byte[] json = "{\"kept\":null}".getBytes(UTF_8);
        assertThat(List.of(
                        new AvroDecoder(
                                        AvroSchemas.read(fields.formatted("")),
                                        reader,
                                        FieldSelection.all(),
                                        Dialect.UNKNOWN)
                                .decode(new byte[] {2}, 0),
                        new JsonDecoder(reader, FieldSelection.all()).decode(json, 0, json.length),
                        new Cells(
                                        List.of("kept"),
                                        reader,
                                        FieldSelection.all(),
                                        Dialect.UNKNOWN.with("format", "csv"),
                                        false)
                                .row(Arrays.asList((String) null))))
                .containsOnly(Row.of("a", new byte[] {-1}, null));
    }

    @Test
    void anErrorNamesItsPathAndLeavesNoTraceInTheNextRecord() {
        var writer = AvroSchemas.of(Schema.parse("a struct<visits: array<struct<n: string>>>, b string"), "R");
        AvroEncoder encoder = new AvroEncoder(writer, new byte[0]);
        Schema reader = Schema.parse("a struct<visits: array<struct<n: int>>>, b string not null");
        AvroDecoder decoder =
                new AvroDecoder(writer, reader, FieldSelection.all(), Dialect.UNKNOWN.with("null-values", "?"));
        byte[] misfit = encoder.encode(Row.of(Row.of(List.of(Row.of("?"), Row.of("two"))), "b"));

        assertThatThrownBy(() -> decoder.decode(Arrays.copyOf(misfit, 6), 0)).hasMessageContaining("ends too early");
        assertThatThrownBy(() -> decoder.decode(misfit, 0))
                .hasMessageStartingWith("a.visits[1].n: expected a whole number");
        assertThatThrownBy(() -> decoder.decode(encoder.encode(Row.of(null, "?")), 0))
                .hasMessage("b: is required, but missing or null");
    }

    @Test
    void bytesAndStringsArePromotedToEachOther() {
        AvroDecoder decoder = new AvroDecoder(
                AvroSchemas.read("""
                {"type":"record","name":"R","fields":[{"name":"a","type":"bytes"},{"name":"b","type":"string"}]}"""), Schema.parse("a string, b bytes"), FieldSelection.all(), Dialect.UNKNOWN);
        assertThat(decoder.decode(new byte[] {2, 'x', 2, 'y'}, 0)).isEqualTo(Row.of("x", new byte[] {'y'}));
        assertThatThrownBy(() -> decoder.decode(new byte[] {2, -1, 0}, 0))
                .hasMessage("a: expected text, got Avro bytes that are not UTF-8");
    }
}
