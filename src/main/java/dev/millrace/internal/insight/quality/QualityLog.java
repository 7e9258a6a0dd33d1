package dev.millrace.internal.insight.quality;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Build;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.OwnFiles;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.storage.store.Store;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Outcomes by series and period. Periods grow longer as they age, and the oldest go, so the log stays small.
 *
 * <p>An instance is for one thread. A period's age counts from the newest prediction, not from the wall clock. In a
 * store, each copy of a log is a numbered folder that appears by one rename, and the writer keeps the copy before it.
 * So a reader in another process finds a whole copy, and lists again if that copy has gone.
 */
public final class QualityLog {
    private static final int FORMAT = 1;
    private static final String FILE = "periods.json";
    private static final long MINUTE = 60_000;
    private static final long HOUR = 60 * MINUTE;
    private static final long DAY = 24 * HOUR;

    /** A version in a role. While they are live, the versions that were learned from one trained version count as one. */
    public record Series(String role, int version, boolean learned) {
        static final Comparator<Series> ORDER = Comparator.comparing(Series::version)
                .thenComparing(Series::learned)
                .thenComparing(Series::role);

        public String describe() {
            return role + (learned ? ", learned from version " : " version ") + version;
        }
    }

    /** The outcomes of the predictions that were made in the {@code millis} from {@code start}, in epoch milliseconds. */
    public record Period(Series series, long start, long millis, Outcomes outcomes) {
        public Period {
            requireNonNull(series, "a period has no series");
            requireNonNull(outcomes, "a period has no outcomes");
        }

        public long end() {
            return start + millis;
        }
    }

    private record Key(Series series, long start, long millis) {}

    private record Written(int format, List<Period> periods) {
        Written {
            requireNonNull(periods, "it has no periods");
        }
    }

    private final Map<Key, Outcomes> periods = new HashMap<>();
    private long newest;

    /** Where the outcomes of a prediction that was made at this time are added. */
    public Outcomes at(Series series, long time) {
        if (time / MINUTE > newest / MINUTE) {
            newest = time;
            List<Period> all = periods();
            periods.clear();
            all.forEach(this::add);
        }
        return cell(series, time, MINUTE);
    }

    /** Oldest first. */
    public List<Period> periods() {
        return periods.entrySet().stream()
                .map(each -> new Period(
                        each.getKey().series(),
                        each.getKey().start(),
                        each.getKey().millis(),
                        each.getValue()))
                .sorted(Comparator.comparingLong(Period::start).thenComparing(Period::series, Series.ORDER))
                .toList();
    }

    /** For each series, the outcomes of the last hour for which there are any at all. */
    public NavigableMap<Series, Outcomes> lastHour() {
        return since(newest - HOUR);
    }

    public NavigableMap<Series, Outcomes> since(long time) {
        NavigableMap<Series, Outcomes> totals = new TreeMap<>(Series.ORDER);
        for (Period period : periods()) {
            if (period.start() >= time) {
                totals.computeIfAbsent(period.series(), unused -> Outcomes.none())
                        .add(period.outcomes());
            }
        }
        return totals;
    }

    /** That of the newest period which has one; null if none has. */
    public @Nullable String positiveClass() {
        return Lists.reverse(periods()).stream()
                .map(period -> period.outcomes().twoClasses())
                .filter(Objects::nonNull)
                .map(TwoClassOutcomes::positiveClass)
                .findFirst()
                .orElse(null);
    }

    public byte[] toJson() {
        return Json.line(new Written(FORMAT, periods())).getBytes(UTF_8);
    }

    /** Adds what {@link #toJson} has written. */
    public void addJson(byte[] json) {
        Json.Members members = Json.parse(json);
        if (members.number("format") > FORMAT) {
            throw new MillraceException("the quality log has format " + members.number("format")
                    + ", from a newer Millrace than " + Build.version());
        }
        List<Period> all = Json.convert(members.map(), Written.class).periods();
        newest = all.stream().mapToLong(Period::start).reduce(newest, Math::max);
        all.forEach(this::add);
    }

    /** Replaces the log of a topic in a store. A reader always finds a whole one. */
    public static void write(Path store, String topic, byte[] json) throws IOException {
        Path folder = new Path(store, "quality/" + topic);
        List<Integer> earlier = Storage.numbersIn(folder);
        int next = earlier.isEmpty() ? 1 : Collections.max(earlier) + 1;
        if (Storage.createFolder(new Path(folder, Integer.toString(next)), Map.of(FILE, json))) {
            for (int number : earlier.subList(0, Math.max(0, earlier.size() - 1))) {
                Path old = new Path(folder, Integer.toString(number));
                if (OwnFiles.firstForeign(old, FILE::equals) == null) {
                    Storage.delete(old);
                }
            }
        }
    }

    /** The logs of all topics in a store, together. */
    public static QualityLog read(Path store) throws IOException {
        QualityLog log = new QualityLog();
        for (FileStatus topic : Storage.list(new Path(store, "quality"))) {
            log.addNewest(topic.getPath());
        }
        return log;
    }

    /** The same, or an empty log if it cannot be read. The warning names what lacks it then. */
    public static QualityLog readOrWarn(Store store, String reader, Reporter reporter) {
        try {
            return read(store.root());
        } catch (IOException | MillraceException | IllegalArgumentException e) {
            reporter.warn(reader + " lacks the served predictions, since the quality log in " + store
                    + " cannot be read: " + e.getMessage());
            return new QualityLog();
        }
    }

    /** A monitor may replace it between the listing and the read. */
    private void addNewest(Path topic) throws IOException {
        for (int last = newestIn(topic); last > 0; ) {
            try {
                addJson(Storage.read(new Path(topic, last + "/" + FILE)));
                return;
            } catch (FileNotFoundException e) {
                int tried = last;
                last = newestIn(topic);
                if (last <= tried) {
                    throw e;
                }
            }
        }
    }

    private static int newestIn(Path topic) throws IOException {
        return Storage.numbersIn(topic).stream().reduce(0, Math::max);
    }

    private void add(Period period) {
        if (newest - period.start() < 400 * DAY) {
            cell(period.series(), period.start(), period.millis()).add(period.outcomes());
        }
    }

    /** Minutes are kept for three hours, and hours for a week. */
    private Outcomes cell(Series series, long time, long shortest) {
        long usual = usualPeriod(time);
        long millis = Math.max(shortest, usual);
        return periods.computeIfAbsent(new Key(series, time - time % millis, millis), unused -> Outcomes.none());
    }

    private long usualPeriod(long time) {
        if (time / DAY < newest / DAY - 7) {
            return DAY;
        }
        return time / HOUR < newest / HOUR - 3 ? HOUR : MINUTE;
    }
}
