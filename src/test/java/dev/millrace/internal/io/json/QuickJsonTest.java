package dev.millrace.internal.io.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Metadata;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.Comparing;
import dev.millrace.internal.io.RandomInput;
import dev.millrace.internal.io.values.Dialect;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** {@link QuickJson} may decline any record. A record that it takes must be one that Jackson reads as the same row. */
class QuickJsonTest {
    private static final String SYNTAX = "\"\\{}[],:-.0e tnu\0";
    private static final List<String> SPACES = List.of("", "", "", "", " ", "\t", "\r\n ");

    private static final List<String> ODD_VALUES = List.of(
            "null",
            "true",
            "\"12\"",
            "\"\"",
            "[]",
            "{}",
            "[[[[1]]]]",
            "{\"a\":{\"b\":[null,false,-1.5e3]}}",
            "\"\\u0041\\/\\b\\f\\ud83d\\ude00\\ud800\"",
            "\"2020-01-02T03:04:05Z\"",
            "\"[1]\"");

    @Example
    void itTakesAnOrdinaryRecord() {
        Schema schema = Schema.parse(
                "s string not null, n long, i int, x double, b boolean, v array<struct<u: string, t: timestamp>>");
        byte[] bytes = """
                {"s":"plain and long enough", "x":-1.25e3,"other":{"a":[1,2.5,true,null,"\\"é"],"b":{}},"n":-120,"i":7,"b":false,
                "v":[{"u":"h\\/\\u044f\\n😀","t":1419688144068},null,{}]}""".getBytes(UTF_8);
        List<Row> visits =
                Arrays.asList(Row.of("h/я\n😀", Instant.ofEpochMilli(1419688144068L)), null, Row.of(null, null));

        assertThat(new QuickJson(schema, FieldSelection.all(), Dialect.UNKNOWN).read(bytes, 0, bytes.length))
                .isEqualTo(Row.of("plain and long enough", -120L, 7, -1250.0, false, visits));
    }

    @Property(seed = "7", tries = 300)
    void whatItTakesJacksonReadsTheSame(@ForAll long seed) {
        Random random = new Random(seed);
        Schema schema = withDefaults(random, RandomInput.schema(random, 3));
        FieldSelection reads = RandomInput.selection(random, schema);
        Dialect dialect = RandomInput.dialect(random);
        JsonDecoder decoder = new JsonDecoder(schema, reads, dialect);
        QuickJson quick = new QuickJson(schema, reads, dialect);

        for (int i = 0; i < 60; i++) {
            byte[] sound = object(random, schema).getBytes(UTF_8);
            byte[] record = random.nextBoolean() ? sound : RandomInput.damaged(random, sound, SYNTAX);
            // The bytes around a record must not count.
            byte[] buffer = Bytes.concat(
                    new byte[] {'{'},
                    record,
                    "1\"}]}    ".substring(random.nextInt(10)).getBytes(UTF_8));
            Object actual = Comparing.outcome(() -> decoder.decode(buffer, 1, record.length));
            Object expected = Comparing.outcome(() -> decoder.decodeWithJackson(buffer, 1, record.length));

            assertThat(Comparing.content(actual))
                    .as(() -> new String(record, UTF_8) + " as " + schema)
                    .isEqualTo(Comparing.content(expected));
            Comparing.tally(QuickJson.suits(schema, dialect) && quick.read(buffer, 1, record.length) != null);
        }
    }

    private static Schema withDefaults(Random random, Schema schema) {
        return Schema.of(schema.fields().stream()
                .map(field -> field.type().isNumeric() && random.nextInt(5) == 0
                        ? field.withMetadata(Metadata.NONE.with(FieldDefaults.KEY, List.of("7")))
                        : field)
                .toList());
    }

    /** Some members are left out, repeated, unknown to the schema, or out of order. */
    private static String object(Random random, Schema schema) {
        List<String> members = new ArrayList<>();
        for (Field field : schema.fields()) {
            int copies = random.nextInt(12) > 0 ? 1 : random.nextInt(3);
            for (int i = 0; i < copies; i++) {
                members.add(member(random, field.name(), value(random, field.type())));
            }
        }
        if (random.nextInt(3) == 0) {
            String name = RandomInput.oneOf(random, List.of("other", "f", "é", "", "\\u00660"));
            members.add(member(random, name, RandomInput.oneOf(random, ODD_VALUES)));
            Collections.shuffle(members, random);
        }
        return "{" + String.join(",", members) + "}" + RandomInput.oneOf(random, SPACES);
    }

    private static String member(Random random, String name, String value) {
        String space = RandomInput.oneOf(random, SPACES);
        return String.join(space, "", '"' + name + '"', ":", value, "");
    }

    private static String value(Random random, DataType<?> type) {
        if (random.nextInt(20) == 0) {
            return random.nextBoolean() ? RandomInput.oneOf(random, ODD_VALUES) : RandomInput.number(random, true);
        }
        return switch (type.kind()) {
            case BOOLEAN -> Boolean.toString(random.nextBoolean());
            case INT, LONG -> RandomInput.number(random, true);
            case FLOAT, DOUBLE -> RandomInput.number(random, false);
            case TIMESTAMP -> Long.toString(1_400_000_000_000L + random.nextInt());
            case STRING -> Json.line(RandomInput.text(random));
            case BYTES -> "\"AQID\"";
            case VECTOR -> value(random, DataType.arrayOf(DataType.DOUBLE));
            case RECORD -> object(random, type.schema());
            case ARRAY ->
                Stream.generate(() -> value(random, type.elementType()))
                        .limit(random.nextInt(4))
                        .collect(Collectors.joining(",", "[", "]"));
        };
    }
}
