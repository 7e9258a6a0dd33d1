package dev.millrace.internal.io.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.Comparing;
import dev.millrace.internal.io.RandomInput;
import dev.millrace.internal.io.Reading;
import dev.millrace.internal.io.values.Dialect;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterProperty;

/** A table must give the same rows and the same errors with {@link QuickCells} as with the lenient reader alone. */
class QuickCellsTest {
    private final Path file = Files.createTempFile("table", ".csv");

    QuickCellsTest() throws IOException {}

    @AfterProperty
    void delete() throws IOException {
        Files.delete(file);
    }

    @Example
    void itTakesAnOrdinaryRecord() {
        Schema schema = Schema.parse("d double, f float, i int, l long, s string, b boolean");
        QuickCells quick = new Cells(schema.names(), schema, FieldSelection.all(), Dialect.UNKNOWN, true)
                .quick(new CellSyntax(',', CellSyntax.Quoting.DOUBLE, false, true));
        byte[] bytes = "-1.5e2,0.1,\"7\",,\"a, é\",yes".getBytes(UTF_8);

        assertThat(quick.read(bytes, 0, bytes.length)).isEqualTo(Row.of(-150.0, 0.1f, 7, null, "a, é", true));
    }

    @Property(seed = "1", tries = 250)
    void bothReadersGiveTheSameRowsAndTheSameErrors(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        Schema schema = RandomInput.schema(random, random.nextInt(2));
        String separator = RandomInput.oneOf(random, List.of(",", ",", ";", "\t", "|", " ", "."));
        String between = separator.isBlank() || random.nextInt(4) > 0 ? separator : separator + " ";
        Dialect dialect = RandomInput.dialect(random)
                .with(Dialect.FORMAT, "csv")
                .with(Dialect.SEPARATOR, separator)
                .with(Dialect.QUOTING, RandomInput.oneOf(random, List.of("double", "double", "backslash", "none")));
        List<Field> columns = new ArrayList<>(schema.fields());
        columns.add(Field.of("unread", DataType.STRING));
        Collections.shuffle(columns, random);
        // A table may lack the column of an optional field.
        if (columns.size() > 2 && columns.get(0).nullable() && random.nextBoolean()) {
            columns.remove(0);
        }
        String header = columns.stream().map(Field::name).collect(Collectors.joining(between));
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        text.writeBytes((header + "\n").getBytes(UTF_8));
        Csv table = (Csv) Reading.format(Files.write(file, text.toByteArray()), schema, dialect);
        for (int i = 0; i < 80; i++) {
            String line = switch (random.nextInt(30)) {
                case 0 -> header;
                case 1 -> between.repeat(columns.size() - 1);
                default ->
                    columns.stream().map(column -> cell(random, column.type())).collect(Collectors.joining(between));
            };
            byte[] sound = line.getBytes(UTF_8);
            text.writeBytes(
                    random.nextInt(5) > 0 ? sound : RandomInput.damaged(random, sound, separator + "\" .-e0\\\t"));
            text.writeBytes(RandomInput.oneOf(random, List.of("\n", "\r\n")).getBytes(UTF_8));
        }
        FieldSelection reads = RandomInput.selection(random, schema);

        Comparing.assertSameRecords(
                text.toByteArray(), table.framer(), table.parser(schema, reads), table.lenientParser(schema, reads));
    }

    private static String cell(Random random, DataType<?> type) {
        String text = switch (random.nextInt(20) > 0 ? type.kind() : DataType.Kind.STRING) {
            case BOOLEAN -> RandomInput.oneOf(random, List.of("true", "0", "1", "No"));
            case INT, LONG -> RandomInput.number(random, true);
            case FLOAT, DOUBLE -> RandomInput.number(random, false);
            case TIMESTAMP -> RandomInput.oneOf(random, List.of("1419688144068", "2020-01-02 03:04"));
            case STRING -> RandomInput.text(random).replace("\n", "");
            case BYTES -> "AQID";
            case VECTOR, ARRAY -> RandomInput.oneOf(random, List.of("[]", "[1]", "[1,0,1]"));
            case RECORD -> "{}";
        };
        return text.contains("\"") || random.nextInt(8) == 0 ? '"' + text.replace("\"", "\"\"") + '"' : text;
    }
}
