package dev.millrace.internal.io.avro;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.operators.Locator;
import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.files.FileFormat;
import dev.millrace.internal.io.files.InputFile;
import dev.millrace.internal.io.files.Split;
import dev.millrace.internal.io.values.Dialect;
import java.io.EOFException;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.file.SeekableInput;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.Decoder;
import org.apache.commons.io.function.IOSupplier;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.runtime.io.network.api.reader.RecordReader;
import org.jspecify.annotations.Nullable;

/** An Avro container file. A record's position is its block's, followed by its number within the block. */
public final class AvroFile extends FileFormat {
    private static final int ROW_BITS = 20;
    private static final int LAST_ROW = (1 << ROW_BITS) - 1;

    public AvroFile(InputFile file, Dialect dialect) throws IOException {
        super(file, dialect);
        // Avro's reader takes a file that is cut short for one that has ended.
        try (DataFileReader<Supplier<Row>> reader = reader(Schema.of(), FieldSelection.all());
                FSDataInputStream in = file.raw()) {
            in.seek(reader.previousSync() - DataFileConstants.SYNC_SIZE);
            byte[] marker = in.readNBytes(DataFileConstants.SYNC_SIZE);
            in.seek(file.length() - marker.length);
            if (!Arrays.equals(marker, in.readNBytes(marker.length))) {
                throw new EOFException();
            }
        }
    }

    @Override
    public RecordReader open(Split split, Schema schema, FieldSelection reads) throws IOException {
        DataFileReader<Supplier<Row>> reader = reader(schema, reads);
        if (split.start() > 0) {
            reader.sync(split.start());
        }
        // The block of the last record, its number within that block, and its size.
        var last = new Object() {
            long block;
            long row;
            int size;
        };
        IOSupplier<@Nullable ParsedRecord> next = () -> {
            try {
                if (reader.pastSync(Math.min(split.end(), file.length()))) {
                    return null;
                }
                if (!reader.hasNext()) {
                    throw new EOFException();
                }
                last.row = last.block == reader.previousSync() ? last.row + 1 : 0;
                last.block = reader.previousSync();
                last.size = (int) (reader.getBlockSize() / Math.max(1, reader.getBlockCount()));
                return ParsedRecord.attempt(
                        reader.next(null), split.index(), (last.block << ROW_BITS) + Math.min(last.row, LAST_ROW));
            } catch (RuntimeException | OutOfMemoryError | NoClassDefFoundError e) {
                throw damaged(e);
            }
        };
        return new RecordReader(next, () -> last.size, reader);
    }

    @Override
    public Collection<String> fields() throws IOException {
        try (DataFileReader<Supplier<Row>> reader = reader(Schema.of(), FieldSelection.all())) {
            return AvroSchemas.paths(reader.getSchema());
        }
    }

    @Override
    public Locator.Finder finder() {
        return place -> new Locator.Origin(
                file.name(),
                0,
                "record " + ((place.position() & LAST_ROW) + 1) + " of the block at byte "
                        + (place.position() >> ROW_BITS),
                null);
    }

    /** A damaged length makes the library ask for one huge array, which fails without harm to the heap. */
    private static IOException damaged(Throwable fault) {
        return new IOException(
                fault instanceof NoClassDefFoundError
                        ? "its codec is not supported; use deflate, snappy, zstandard or bzip2"
                        : "not valid Avro: " + Throwables.getRootCause(fault).getMessage(),
                fault);
    }

    private DataFileReader<Supplier<Row>> reader(Schema schema, FieldSelection reads) throws IOException {
        FSDataInputStream in = file.raw();
        try {
            return new DataFileReader<>(new Seekable(in, file.length()), new DatumReader<>() {
                private @Nullable AvroDecoder decoder;

                @Override
                public void setSchema(org.apache.avro.Schema writer) {
                    decoder = new AvroDecoder(writer, schema, reads, dialect);
                }

                @Override
                public Supplier<Row> read(Supplier<Row> reuse, Decoder block) throws IOException {
                    return requireNonNull(decoder).next((BinaryDecoder) block);
                }
            });
        } catch (IOException | RuntimeException | OutOfMemoryError | NoClassDefFoundError e) {
            in.close();
            throw e instanceof EOFException cut ? cut : damaged(e);
        }
    }

    private record Seekable(FSDataInputStream in, long length) implements SeekableInput {
        @Override
        public void seek(long position) throws IOException {
            in.seek(position);
        }

        @Override
        public long tell() throws IOException {
            return in.getPos();
        }

        @Override
        public int read(byte[] bytes, int from, int count) throws IOException {
            return in.read(bytes, from, count);
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }

    @Override
    public long bytesBefore(long position) {
        return position >> ROW_BITS;
    }

    @Override
    public Schema ownSchema(Consumer<String> unusable) throws IOException {
        try (DataFileReader<Supplier<Row>> reader = reader(Schema.of(), FieldSelection.all())) {
            return AvroSchemas.usableFields(reader.getSchema(), unusable);
        }
    }
}
