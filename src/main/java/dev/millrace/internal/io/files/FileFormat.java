package dev.millrace.internal.io.files;

import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Multiset;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.operators.Locator;
import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.values.Dialect;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.stream.LongStream;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/** How the records of one file are laid out. */
public abstract class FileFormat implements Serializable {
    /**
     * Reads the records of one split.
     *
     * @param records gives null at the end. A bad record is a rejected one, not an exception.
     * @param size about how many bytes the last record took
     */
    public record RecordReader(IOSupplier<@Nullable ParsedRecord> records, IntSupplier size, Closeable input)
            implements Closeable {
        public @Nullable ParsedRecord next() throws IOException {
            return records.get();
        }

        @Override
        public void close() throws IOException {
            input.close();
        }
    }

    public final InputFile file;
    public final Dialect dialect;

    protected FileFormat(InputFile file, Dialect dialect) {
        this.file = file;
        this.dialect = dialect;
    }

    /** Where splits of about this size may start, other than at 0. */
    public List<Long> cuts(long size) throws IOException {
        return LongStream.iterate(size, at -> file.splittable() && at < file.length(), at -> at + size)
                .boxed()
                .toList();
    }

    public abstract RecordReader open(Split split, Schema schema, FieldSelection reads) throws IOException;

    /** The fields that the file states, each as text unless it states their types too. It reports those that no column can hold. */
    public Schema ownSchema(Consumer<String> unusable) throws IOException {
        Multiset<String> names =
                LinkedHashMultiset.create(fields().stream().map(String::strip).toList());
        return Schema.of(names.stream()
                .filter(name -> !name.isEmpty() && names.count(name) == 1)
                .map(name -> Field.of(name, DataType.STRING))
                .toList());
    }

    /** Reads a split without a schema, for as long as the receiver wants more. */
    public void readUntyped(Split split, UntypedReceiver receiver) throws IOException {
        try (RecordReader records = open(split, ownSchema(receiver::leaveOut), FieldSelection.all())) {
            for (ParsedRecord record = records.next(); record != null; record = records.next()) {
                Row row = record.row();
                if (!(row == null ? receiver.skip(record.problem()) : receiver.add(row))) {
                    return;
                }
            }
        }
    }

    /** The names of the fields that the start of the file really has, nested ones as paths. */
    public abstract Collection<String> fields() throws IOException;

    /** Those of the record at a position, if records may differ and that one is quick to get to. */
    public Collection<String> fieldsAt(long position) throws IOException {
        return List.of();
    }

    /** A sentence on why it may lack the fields that were expected; empty if nothing suggests itself. */
    public String advice() {
        return "";
    }

    /** About how many of the stored bytes lie before a record; 0 if that cannot be told. */
    public long bytesBefore(long position) {
        return 0;
    }

    /** What the user should know of how the file was understood. */
    public List<String> notes() {
        return List.of();
    }

    /** Finds records by their positions, which must ascend. */
    public Locator.Finder finder() throws IOException {
        return place -> new Locator.Origin(file.name(), 0, "row " + (place.position() + 1), null);
    }
}
