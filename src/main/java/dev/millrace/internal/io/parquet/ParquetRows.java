package dev.millrace.internal.io.parquet;

import com.fasterxml.jackson.core.JsonParser;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import com.google.common.primitives.Ints;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.files.FileFormat;
import dev.millrace.internal.io.files.InputFile;
import dev.millrace.internal.io.files.Split;
import dev.millrace.internal.io.files.UntypedReceiver;
import dev.millrace.internal.io.json.JsonDecoder;
import dev.millrace.internal.io.json.UntypedJson;
import dev.millrace.internal.io.values.ColumnNames;
import dev.millrace.internal.io.values.Dialect;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOSupplier;
import org.apache.flink.runtime.io.network.api.reader.RecordReader;
import org.jspecify.annotations.Nullable;

/** A Parquet file. Its values are read as the same JSON would be. A record's position is its number in the file. */
public final class ParquetRows extends FileFormat {
    private final List<Long> groupStarts;
    private final long rowCount;

    public ParquetRows(InputFile file, Dialect dialect) throws IOException {
        super(file, dialect);
        try (ParquetFile parquet = new ParquetFile(file.path())) {
            groupStarts = parquet.groupStarts();
            rowCount = parquet.rowCount();
        }
    }

    /** A row group has one reader. */
    @Override
    public List<Long> cuts(long size) {
        List<Long> cuts = new ArrayList<>();
        long last = 0;
        for (long start : groupStarts) {
            if (start - last >= size && start < file.length()) {
                cuts.add(start);
                last = start;
            }
        }
        return cuts;
    }

    @Override
    public RecordReader open(Split split, Schema schema, FieldSelection reads) throws IOException {
        return open(split, schema, reads, true);
    }

    /** Reads without {@link DirectColumns}, which must give the same rows, and reject the same records. */
    public RecordReader openWithoutDirectColumns(Split split, Schema schema, FieldSelection reads) throws IOException {
        return open(split, schema, reads, false);
    }

    private RecordReader open(Split split, Schema schema, FieldSelection reads, boolean directly) throws IOException {
        ParquetFile parquet = new ParquetFile(file.path());
        ListMultimap<String, String> names = ArrayListMultimap.create();
        DirectColumns direct = new DirectColumns(schema, dialect);
        Set<Integer> adopted = new HashSet<>();
        List<String> columns = parquet.columns();
        int[] columnOf = IntStream.range(0, schema.size())
                .map(i -> reads.field(i) == null ? -1 : ColumnNames.find(schema.field(i), columns))
                .toArray();
        Multiset<Integer> readersOf = HashMultiset.create(Ints.asList(columnOf));
        for (int i = 0; i < schema.size(); i++) {
            int column = columnOf[i];
            // The general reader takes a column that several fields read, so that it counts once towards the record's
            // size.
            if (column >= 0 && directly && readersOf.count(column) == 1 && direct.adopt(i, parquet.column(column))) {
                adopted.add(i);
            } else if (column >= 0) {
                names.put(columns.get(column), schema.field(i).name());
            }
        }
        FieldSelection rest = reads.without(adopted, schema.size());
        int[] others = IntStream.range(0, schema.size())
                .filter(i -> rest.field(i) != null)
                .toArray();
        ParquetFile.Cursor rows = parquet.rows(names, direct, split.start(), split.end());
        JsonDecoder decoder = new JsonDecoder(schema, rest, dialect);
        IOSupplier<@Nullable ParsedRecord> next = () -> {
            JsonParser row = rows.next();
            if (row == null) {
                return null;
            } else if (rows.size() > dialect.limits().recordBytes()) {
                return ParsedRecord.rejected(
                        Limits.tooLarge(dialect.limits().recordBytes()), split.index(), rows.number());
            }
            return ParsedRecord.attempt(
                    () -> direct.joinedWith(
                            others.length == 0 ? Row.of() : decoder.decode(row, direct.items()), others),
                    split.index(),
                    rows.number());
        };
        return new RecordReader(next, () -> (int) Math.min(rows.size(), Integer.MAX_VALUE), parquet);
    }

    @Override
    public Collection<String> fields() throws IOException {
        try (ParquetFile parquet = new ParquetFile(file.path())) {
            return parquet.paths();
        }
    }

    @Override
    public long bytesBefore(long position) {
        return (long) ((double) file.length() * position / Math.max(1, rowCount));
    }

    @Override
    public void readUntyped(Split split, UntypedReceiver receiver) throws IOException {
        try (ParquetFile parquet = new ParquetFile(file.path())) {
            ParquetFile.Cursor rows =
                    parquet.rows(Maps.toMap(parquet.columns(), name -> name), split.start(), split.end());
            JsonParser row = rows.next();
            while (row != null && receiver.add(UntypedJson.object(row))) {
                row = rows.next();
            }
        }
    }
}
