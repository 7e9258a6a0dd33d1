package dev.millrace.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.operators.Locator;
import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.operators.RecordPosition;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.files.FileFormat;
import dev.millrace.internal.io.files.InputFile;
import dev.millrace.internal.io.files.Listing;
import dev.millrace.internal.io.files.Split;
import dev.millrace.internal.io.json.JsonFile;
import dev.millrace.internal.io.libsvm.Libsvm;
import dev.millrace.internal.io.logs.LogFile;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Meanings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.connector.file.src.FileSource;
import org.apache.flink.connector.file.src.FileSourceSplit;
import org.apache.flink.connector.file.src.assigners.SimpleSplitAssigner;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** The rows of a file, a folder or a glob, read by all subtasks through Flink's file source. */
public final class FileRows implements BoundedInput {
    private static final int MOST_PLACES = 200;

    private final String location;
    private final Schema schema;
    private final Dialect dialect;
    private final List<Split> splits;

    /** With {@code allColumns}, a table that lacks a column that is read is an error; otherwise that column is null. */
    public FileRows(String location, Schema schema, Dialect dialect, boolean allColumns) {
        this.location = location;
        this.schema = schema;
        this.dialect = dialect;
        splits = Split.cut(InputFile.list(location, dialect, new Formats(location, schema, dialect, allColumns)::of));
    }

    /** The whole of one small text file, in any of the encodings that input files may have. */
    public static String readText(String location, int mostBytes) {
        return InputFile.list(location, Dialect.UNKNOWN, (file, head) -> {
                    if (!file.name().equals(location)) {
                        throw new MillraceException(location + ": is a folder, not a file");
                    }
                    try {
                        byte[] bytes = head.read(mostBytes + 1);
                        if (bytes.length > mostBytes) {
                            throw new MillraceException(
                                    location + ": is larger than " + mostBytes + " bytes; is it the right file?");
                        }
                        return UTF_8.newDecoder()
                                .decode(ByteBuffer.wrap(bytes))
                                .toString()
                                .replaceFirst("^\\uFEFF", "");
                    } catch (CharacterCodingException e) {
                        throw new MillraceException(location + ": is not valid UTF-8; save it as UTF-8", e);
                    }
                })
                .get(0);
    }

    @Override
    public boolean includes(Path path) {
        return Listing.covers(location, path);
    }

    @Override
    public String location() {
        return location;
    }

    @Override
    public List<Part> parts() {
        return formats()
                .map(format -> new Part(format.file.name(), format.file.length(), null))
                .toList();
    }

    @Override
    public List<String> notes() {
        List<String> notes = new ArrayList<>();
        formats().forEach(format -> {
            String charset = format.file.charset();
            if (!charset.startsWith("UTF") && dialect.get(Dialect.ENCODING).isEmpty()) {
                notes.add(format.file.name() + ": is not UTF-8, and is read as " + charset
                        + "; if that is wrong, give --encoding");
            }
            format.notes().forEach(note -> notes.add(format.file.name() + ": " + note));
        });
        return notes;
    }

    @Override
    public Meanings meanings() {
        return Meanings.of(dialect, formats().map(format -> format.dialect));
    }

    @Override
    public String advice() {
        return formats()
                .map(FileFormat::advice)
                .filter(text -> !text.isEmpty())
                .findFirst()
                .orElse("");
    }

    @Override
    public @Nullable Integer vectorSize() {
        return splits.get(0).format() instanceof Libsvm libsvm ? libsvm.width() : null;
    }

    @Override
    public Map<RecordPosition, Collection<String>> fieldsAt(SortedSet<RecordPosition> places) {
        Map<RecordPosition, Collection<String>> found = new HashMap<>();
        for (RecordPosition place : Iterables.limit(places, MOST_PLACES)) {
            FileFormat format = splits.get(place.split()).format();
            try {
                found.put(place, format.fieldsAt(place.position()));
            } catch (IOException e) {
                throw InputFile.unreadable(format.file.name(), e);
            }
        }
        return found;
    }

    private Stream<FileFormat> formats() {
        return splits.stream().filter(split -> split.start() == 0).map(Split::format);
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public Transformation<ParsedRecord> open(StreamExecutionEnvironment env, FieldSelection reads) {
        List<Split> all = splits;
        FileSource<ParsedRecord> source = FileSource.forBulkFileFormat(
                        new SplitFormat(all, schema, reads), all.get(0).file().path())
                .setFileEnumerator(() -> (paths, wanted) -> forFlink(all))
                .setSplitAssigner(SimpleSplitAssigner::new)
                .build();
        return env.fromSource(source, WatermarkStrategy.noWatermarks(), "Read files")
                .getTransformation();
    }

    @Override
    public double largestShare() {
        long largest = splits.stream().mapToLong(Split::length).max().orElse(0);
        long all = splits.stream().mapToLong(Split::length).sum();
        return largest > 2 * Split.usualLength(all) ? (double) largest / all : 0;
    }

    /** Reads all records in this process, in order. */
    public void forEach(FieldSelection reads, Consumer<ParsedRecord> action) {
        splits.forEach(split -> read(split, reads, action));
    }

    /** The last split need not be read, so an input of one split takes no time. */
    @Override
    public long[] countRecordsBeforeSplits() {
        long[] before = new long[splits.size()];
        splits.subList(0, splits.size() - 1).parallelStream().forEach(split -> {
            long[] count = {0};
            read(split, FieldSelection.union(List.of()), record -> count[0]++);
            before[split.index() + 1] = count[0];
        });
        Arrays.parallelPrefix(before, Long::sum);
        return before;
    }

    private void read(Split split, FieldSelection reads, Consumer<ParsedRecord> action) {
        try (FileFormat.RecordReader records = split.format().open(split, schema, reads)) {
            for (ParsedRecord record = records.next(); record != null; record = records.next()) {
                action.accept(record);
            }
        } catch (IOException e) {
            throw InputFile.unreadable(split.file().name(), e);
        }
    }

    /** Whether each record is written as a message of this format would be: json, or the name of a log. */
    public boolean areAll(String format) {
        return formats()
                .allMatch(each -> each instanceof LogFile log
                        ? Text.word(log.kind()).equals(format)
                        : each instanceof JsonFile && format.equals("json"));
    }

    /** Reversed, because the assigner hands out the last one first. */
    private static List<FileSourceSplit> forFlink(List<Split> splits) {
        List<FileSourceSplit> reversed = new ArrayList<>();
        for (Split split : Lists.reverse(splits)) {
            long length = split.file().length();
            reversed.add(new FileSourceSplit(
                    Integer.toString(split.index()), split.file().path(), split.start(), split.length(), 0, length));
        }
        return reversed;
    }

    @Override
    public Locator locator() {
        return new FileLocator(splits);
    }

    @Override
    public Collection<String> fields() {
        try {
            return formats()
                    .filter(format -> format.file.length() > 0)
                    .findFirst()
                    .orElse(splits.get(0).format())
                    .fields();
        } catch (IOException e) {
            return List.of();
        }
    }
}
