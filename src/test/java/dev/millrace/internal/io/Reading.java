package dev.millrace.internal.io;

import dev.millrace.data.Schema;
import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.files.FileFormat;
import dev.millrace.internal.io.files.InputFile;
import dev.millrace.internal.io.files.Split;
import dev.millrace.internal.io.values.Dialect;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Reads files as a job's tasks do, without a job. A record gives its row, or the reason why it was rejected. */
public final class Reading {
    private Reading() {}

    public static FileFormat format(Path path, Schema schema, Dialect dialect) {
        return InputFile.list(path.toString(), dialect, new Formats(path.toString(), schema, dialect, false)::of)
                .get(0);
    }

    static List<Object> all(Path path, Schema schema, String... options) {
        Dialect dialect = Dialect.UNKNOWN;
        for (int i = 0; i < options.length; i += 2) {
            dialect = dialect.with(options[i], options[i + 1]);
        }
        return records(format(path, schema, dialect), schema, List.of());
    }

    static List<Object> inSplits(Path path, Schema schema, long size) throws IOException {
        FileFormat format = format(path, schema, Dialect.UNKNOWN);
        return records(format, schema, format.cuts(size));
    }

    static List<Object> records(FileFormat format, Schema schema, List<Long> cuts) {
        List<Object> records = new ArrayList<>();
        for (int i = 0; i <= cuts.size(); i++) {
            Split split =
                    new Split(i, format, i == 0 ? 0 : cuts.get(i - 1), i == cuts.size() ? Long.MAX_VALUE : cuts.get(i));
            try (var reader = format.open(split, schema, FieldSelection.all())) {
                for (ParsedRecord record = reader.next(); record != null; record = reader.next()) {
                    records.add(record.row() != null ? record.row() : record.problem());
                }
            } catch (IOException e) {
                throw InputFile.unreadable(format.file.name(), e);
            }
        }
        return records;
    }
}
