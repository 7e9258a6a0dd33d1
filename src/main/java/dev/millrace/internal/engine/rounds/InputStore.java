package dev.millrace.internal.engine.rounds;

import com.google.common.collect.ContiguousSet;
import com.google.common.collect.Iterables;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.engine.plan.RowIds;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/**
 * A worker's share of the input. It is read only a few times, and in order. So beyond its first part it goes to a file,
 * which the system caches, and leaves the heap to the estimators.
 */
final class InputStore implements Closeable {
    private static final long MOST_IN_MEMORY = 16 << 20;

    private final List<ColumnBlock> blocks = new ArrayList<>();
    private final BlockStore bytes;
    private final long memory;

    /** Null unless the column of ids holds marks. */
    private @Nullable RowNumbering numbering;

    InputStore(BlockStore bytes, long budget) {
        this.bytes = bytes;
        memory = Math.min(MOST_IN_MEMORY, budget / 4);
    }

    void append(byte[] message) throws IOException {
        blocks.add(ColumnBlock.of(message));
        if (bytes.inMemory() + message.length > memory) {
            bytes.write(message);
        } else {
            bytes.keep(message, message.length);
        }
    }

    void number(RowNumbering given) {
        numbering = given;
    }

    /** Moves its first part to the file too. */
    void spill() throws IOException {
        var unused = bytes.spill();
    }

    long inMemory() {
        return bytes.inMemory();
    }

    /** The rows by block. A column that is not read is null. */
    Iterable<List<Row>> read(Schema schema, FieldSelection reads) {
        @Nullable ColumnCodec[] codecs = new ColumnCodec[schema.size()];
        int numbers = 0;
        for (int i = 0; i < codecs.length; i++) {
            ColumnCodec codec = reads.field(i) == null ? null : new ColumnCodec(schema, i);
            codecs[i] = codec;
            numbers = codec != null && codec.isNumber() ? i + 1 : numbers;
        }
        int numbersInRow = numbers;
        return Iterables.transform(
                ContiguousSet.closedOpen(0, blocks.size()),
                block -> Uncheck.get(() -> decode(block, schema, codecs, numbersInRow)));
    }

    private List<Row> decode(int block, Schema schema, @Nullable ColumnCodec[] codecs, int numbersInRow)
            throws IOException {
        ColumnBlock entry = blocks.get(block);
        @Nullable Object[][] values = new Object[entry.rows()][];
        double[][] numbers = new double[entry.rows()][];
        Row[] rows = new Row[entry.rows()];
        for (int row = 0; row < rows.length; row++) {
            values[row] = new Object[codecs.length];
            numbers[row] = new double[numbersInRow];
            rows[row] = Row.wrap(schema, values[row], numbers[row]);
        }
        for (int i = 0; i < entry.indices().length; i++) {
            ColumnCodec codec = codecs[entry.indices()[i]];
            if (codec != null) {
                codec.read(bytes.slice(block, entry.bounds()[i], entry.bounds()[i + 1]), values, numbers);
                if (numbering != null && schema.field(codec.index()).name().equals(RowIds.FIELD.name())) {
                    for (double[] row : numbers) {
                        row[codec.index()] = numbering.idOf(row[codec.index()]);
                    }
                }
            }
        }
        return Arrays.asList(rows);
    }

    @Override
    public void close() throws IOException {
        bytes.close();
    }
}
