package dev.millrace.internal.io.parquet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.Field;
import dev.millrace.data.Metadata;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.Comparing;
import dev.millrace.internal.io.RandomInput;
import dev.millrace.internal.io.Reading;
import dev.millrace.internal.io.files.Split;
import dev.millrace.internal.io.values.Dialect;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterProperty;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;

/** A file must give the same rows with {@link DirectColumns} as with the general reader alone, and the same records must be rejected. */
class DirectColumnsTest {
    private static final String UNREADABLE = "the file cannot be read";

    private final Path file = Files.createTempFile("columns", ".parquet");

    DirectColumnsTest() throws IOException {}

    @AfterProperty
    void delete() throws IOException {
        Files.delete(file);
    }

    @Property(seed = "4", tries = 300)
    void bothReadersGiveTheSameRowsAndRejectTheSameRecords(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        RandomParquet parquet = new RandomParquet(random);
        List<RandomParquet.Column> columns = new ArrayList<>();
        List<Field> fields = new ArrayList<>();
        for (int i = random.nextInt(4); i >= 0; i--) {
            RandomParquet.Column column = parquet.column("c" + i);
            columns.add(column);
            // Names match whatever their case, so two fields may read one column.
            for (String name : random.nextInt(8) > 0 ? List.of("c" + i) : List.of("c" + i, "C" + i)) {
                fields.add(new Field(
                        name, RandomInput.oneOf(random, column.types()), random.nextInt(4) > 0, Metadata.NONE));
            }
        }
        Collections.shuffle(fields, random);
        Schema schema = Schema.of(fields);
        FieldSelection reads = RandomInput.selection(random, schema);
        Dialect dialect = RandomInput.dialect(random);
        if (random.nextInt(5) == 0) {
            dialect = new Dialect(
                    Map.of(),
                    null,
                    Map.of(),
                    new Limits(random.nextInt(8, 60), 100, 100, 10, 0),
                    Dialect.Layout.OF_SCHEMA);
        }
        byte[] sound =
                parquet.file(columns, random.ints(random.nextInt(1, 4), 1, 20).toArray());
        ParquetRows format = (ParquetRows) Reading.format(Files.write(file, sound), schema, dialect);

        List<Object> expected = outcomes(format, schema, reads, false);
        assertThat(expected).doesNotContain(UNREADABLE);
        assertThat(outcomes(format, schema, reads, true)).as("%s", schema).containsExactlyElementsOf(expected);
        expected.forEach(outcome -> Comparing.tally(outcome instanceof Row));

        byte[] damaged = sound.clone();
        damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
        Files.write(file, damaged);
        assertThat(outcomes(format, schema, reads, true))
                .as("%s, damaged", schema)
                .containsExactlyElementsOf(outcomes(format, schema, reads, false));
    }

    @Example
    void aRowGroupMayBeLongerThanOneBatchOfNumbers() throws IOException {
        RandomParquet parquet = new RandomParquet(new Random(1));
        SchemaElement longs =
                new SchemaElement("n").setType(Type.INT64).setRepetition_type(FieldRepetitionType.OPTIONAL);
        Files.write(file, parquet.file(List.of(new RandomParquet.Column(List.of(longs), List.of())), 17_000, 3));
        Schema schema = Schema.parse("n long");
        ParquetRows format = (ParquetRows) Reading.format(file, schema, Dialect.UNKNOWN);

        assertThat(outcomes(format, schema, FieldSelection.all(), true))
                .hasSize(17_003)
                .isEqualTo(outcomes(format, schema, FieldSelection.all(), false));
    }

    /**
     * Returns a row or a rejection for each record. The readers come to the fields in different orders, so they may name
     * different faults of one record. A file that fails is a failure as a whole, since the direct reader reads ahead.
     */
    private static List<Object> outcomes(ParquetRows format, Schema schema, FieldSelection reads, boolean directly) {
        Split split = new Split(0, format, 0, Long.MAX_VALUE);
        List<Object> outcomes = new ArrayList<>();
        try (var reader =
                directly ? format.open(split, schema, reads) : format.openWithoutDirectColumns(split, schema, reads)) {
            for (ParsedRecord record = reader.next(); record != null; record = reader.next()) {
                outcomes.add(
                        record.row() != null
                                ? record.row()
                                : "rejected record " + record.place().position());
            }
        } catch (IOException e) {
            return List.of(UNREADABLE);
        }
        return outcomes;
    }
}
