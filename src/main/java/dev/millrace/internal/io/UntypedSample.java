package dev.millrace.internal.io;

import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.io.csv.Csv;
import dev.millrace.internal.io.files.FileFormat;
import dev.millrace.internal.io.files.InputFile;
import dev.millrace.internal.io.files.Split;
import dev.millrace.internal.io.files.UntypedReceiver;
import dev.millrace.internal.io.logs.LogFile;
import dev.millrace.internal.io.values.Dialect;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Records from all over an input, read without a schema.
 *
 * @param records in the order of the input, as maps, lists and single values
 * @param estimate about how many records the input has
 * @param messageFormat the format that its records have on a topic, unless that is JSON
 * @param columns those of a table, in order; else none
 * @param unusable the paths of the fields that no column can hold, which the records lack
 * @param unreadable null if no record had to be passed over
 */
public record UntypedSample(
        List<Map<String, @Nullable Object>> records,
        long estimate,
        @Nullable String messageFormat,
        List<String> columns,
        List<String> unusable,
        @Nullable Unreadable unreadable) {
    /** How many records could not be read, out of how many, and why the first could not. */
    public record Unreadable(long count, long of, String why) {}

    /** A sorted input shows some classes only at its end, so more is read than is kept. */
    private static final int MOST_VALUES_READ = 5_000_000;

    private static final int MOST_VALUES_KEPT = 1_000_000;
    private static final int MOST_KEPT = 20_000;
    private static final int FEWEST_KEPT = 500;

    /** A record that cannot be read counts as this many values, so that reading ends even if all are such. */
    private static final int VALUES_IN_UNREADABLE = 100;

    /** From how many places of an input a sample is taken. */
    public static final int PLACES = 64;

    /** Keeps each record that it is given with the same chance. */
    public static final class Collector implements UntypedReceiver {
        private final Random random = new Random(0);
        private final List<Map.Entry<Long, Map<String, @Nullable Object>>> kept = new ArrayList<>();
        private final Set<String> unusable = new LinkedHashSet<>();
        private long records;
        private long values;
        private long capacity = MOST_KEPT;

        private long skipped;
        private String firstProblem = "";
        private double share = 1;
        private Map<String, String> folders = Map.of();

        /** Starts on the next place, after which this share of the reading is to be done. Its records get the values of the partition folders. */
        public void moveOn(double share, Map<String, String> folders) {
            this.share = share;
            this.folders = folders;
        }

        @Override
        public boolean skip(String why) {
            firstProblem = skipped++ == 0 ? why : firstProblem;
            return wantsMore();
        }

        @Override
        public boolean add(Map<String, @Nullable Object> record) {
            folders.forEach((name, text) -> record.putIfAbsent(name, text.equals(PartitionedFile.NULL) ? null : text));
            values += sizeOf(record);
            if (records < FEWEST_KEPT) {
                capacity = Math.max(FEWEST_KEPT, Math.min(MOST_KEPT, MOST_VALUES_KEPT * (records + 1) / values));
            }
            long place = records < capacity ? records : random.nextLong(records + 1);
            if (place == kept.size() && place < capacity) {
                kept.add(Map.entry(records, record));
            } else if (place < capacity) {
                kept.set((int) place, Map.entry(records, record));
            }
            records++;
            return wantsMore();
        }

        @Override
        public void leaveOut(String path) {
            unusable.add(path);
        }

        private boolean wantsMore() {
            return skipped * VALUES_IN_UNREADABLE < share * MOST_VALUES_READ
                    && (values < share * MOST_VALUES_READ || records < share * FEWEST_KEPT);
        }

        /** With the share of the input that has been read, or a higher one if that is not known. */
        public UntypedSample sample(double shareRead, @Nullable String messageFormat, List<String> columns) {
            return new UntypedSample(
                    kept.stream()
                            .sorted(Map.Entry.comparingByKey())
                            .map(Map.Entry::getValue)
                            .toList(),
                    Math.max(records, Math.round(records / shareRead)),
                    messageFormat,
                    columns,
                    List.copyOf(unusable),
                    skipped == 0 ? null : new Unreadable(skipped, skipped + records, firstProblem));
        }

        /** A long text counts as several values. */
        private static long sizeOf(@Nullable Object value) {
            if (value instanceof Map<?, ?> members) {
                return 1
                        + members.values().stream().mapToLong(Collector::sizeOf).sum();
            } else if (value instanceof List<?> items) {
                return 1 + items.stream().mapToLong(Collector::sizeOf).sum();
            } else if (value instanceof Vector vector) {
                return 1L + VectorEntries.stored(vector).length;
            } else if (value instanceof String text) {
                return 1L + text.length() / 32;
            }
            return 1;
        }
    }

    /** It reads from up to 64 places. The estimate of the records is exact if all were read, and else too low. */
    public static UntypedSample ofFiles(String location, Dialect dialect) {
        List<Split> all =
                Split.cut(InputFile.list(location, dialect, new Formats(location, Schema.of(), dialect, false)::of));
        int count = Math.min(all.size(), PLACES);
        Collector collector = new Collector();
        for (int i = 0; i < count; i++) {
            Split split = all.get((int) ((long) i * all.size() / count));
            collector.moveOn((i + 1.0) / count, PartitionedFile.foldersOf(split.file()));
            try {
                split.format().readUntyped(split, collector);
            } catch (IOException e) {
                throw InputFile.unreadable(split.file().name(), e);
            }
        }
        FileFormat first = all.get(0).format();
        return collector.sample(
                (double) count / all.size(),
                first instanceof LogFile log ? Text.word(log.kind()) : null,
                first instanceof Csv table ? List.copyOf(table.fields()) : List.of());
    }
}
