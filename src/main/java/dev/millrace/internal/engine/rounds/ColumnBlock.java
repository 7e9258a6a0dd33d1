package dev.millrace.internal.engine.rounds;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.operators.Chunks;
import dev.millrace.internal.engine.operators.RecordPosition;
import dev.millrace.internal.engine.operators.SplitCounts;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.engine.plan.RowIds;
import dev.millrace.internal.engine.plan.RowPlaces;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.jspecify.annotations.Nullable;

/**
 * Where the columns of a block of rows lie in its message. Each kept column's bytes are together, so that a round
 * decodes only the columns that it reads.
 *
 * @param indices the places of those columns in the schema
 * @param bounds where each starts, and then where the last ends
 */
record ColumnBlock(int rows, int[] indices, int[] bounds) {
    static ColumnBlock of(byte[] message) {
        ByteBuffer in = Chunks.content(message);
        int rows = in.getInt();
        int[] indices = new int[in.getInt()];
        int[] bounds = new int[indices.length + 1];
        bounds[0] = in.position() + 2 * Integer.BYTES * indices.length;
        for (int i = 0; i < indices.length; i++) {
            indices[i] = in.getInt();
            bounds[i + 1] = bounds[i] + in.getInt();
        }
        return new ColumnBlock(rows, indices, bounds);
    }

    /** Gathers rows into messages. */
    static final class Builder {
        private static final int BYTES = 1 << 18;
        private static final int ROWS = 1 << 12;

        private final ColumnCodec[] codecs;
        private final DataOutputSerializer[] buffers;
        /** The column of row ids; -1 if there is none. */
        private final int ids;

        /** The same for their places. */
        private final int places;

        /** Null if a row's position is its number. Otherwise the column of ids gets the marks of {@link RowNumbering}. */
        private final @Nullable SplitCounts marked;

        private long lastPlace = Long.MIN_VALUE;

        private int rows;
        private int bytes;

        Builder(Schema schema, FieldSelection kept, boolean numbered) {
            marked = numbered ? null : new SplitCounts();
            ids = schema.names().indexOf(RowIds.FIELD.name());
            places = schema.names().indexOf(RowPlaces.FIELD.name());
            codecs = IntStream.range(0, schema.size())
                    .filter(i -> kept.field(i) != null)
                    .mapToObj(i -> new ColumnCodec(schema, i))
                    .toArray(ColumnCodec[]::new);
            buffers = Arrays.stream(codecs)
                    .map(codec -> new DataOutputSerializer(1 << 10))
                    .toArray(DataOutputSerializer[]::new);
        }

        void add(Row row, RecordPosition place) throws IOException {
            bytes = 0;
            for (int i = 0; i < codecs.length; i++) {
                if (codecs[i].index() == ids && !row.hasValueAt(ids)) {
                    ColumnCodec.writeNumber(
                            marked == null
                                    ? RowIds.of(place.position())
                                    : RowNumbering.mark(place.split(), marked.next(place.split())),
                            buffers[i]);
                } else if (codecs[i].index() == places) {
                    lastPlace = RowPlaces.of(place.split(), place.position(), lastPlace);
                    codecs[i].writeValue(lastPlace, buffers[i]);
                } else {
                    codecs[i].write(row, buffers[i]);
                }
                bytes += buffers[i].length();
            }
            rows++;
        }

        /** For each split, how many of its rows have got a mark. */
        Map<Integer, Long> markedRows() {
            return marked == null ? Map.of() : marked.bySplit();
        }

        boolean isEmpty() {
            return rows == 0;
        }

        boolean isFull() {
            return bytes >= BYTES || rows == ROWS;
        }

        /** The rows added since the last call, as a message to a worker. */
        @SuppressWarnings("ByteBufferBackingArray") // Chunks allocates it.
        byte[] take(int sender) {
            ByteBuffer out = Chunks.whole(sender, RoundMessages.BLOCK, 2 * Integer.BYTES * (1 + codecs.length) + bytes);
            out.putInt(rows).putInt(codecs.length);
            for (int i = 0; i < codecs.length; i++) {
                out.putInt(codecs[i].index()).putInt(buffers[i].length());
            }
            for (DataOutputSerializer buffer : buffers) {
                out.put(buffer.getSharedBuffer(), 0, buffer.length());
                buffer.clear();
            }
            rows = 0;
            return out.array();
        }
    }
}
