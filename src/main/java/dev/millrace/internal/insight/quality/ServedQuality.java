package dev.millrace.internal.insight.quality;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Range;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.LivePeriod;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What {@code monitor} has measured of each version of a store. */
public final class ServedQuality {
    /**
     * The predictions that were made in a role between two times.
     *
     * @param learnedFrom null if they are one version's own. Otherwise they are those of all live versions that were learned from this one
     */
    public record Measured(
            String role,
            @Nullable Integer learnedFrom,
            String from,
            String to,
            long labels,
            @JsonAnyGetter Map<String, Double> metrics,
            @Nullable TwoClasses twoClasses,
            @JsonIgnore List<String> lines) {}

    /** It counts its own labels, since those that an earlier release has judged are not among them. */
    public record TwoClasses(
            String positiveClass,
            long labels,
            long positives,
            @JsonAnyGetter Map<String, Double> metrics) {}

    private final Map<QualityLog.Series, List<QualityLog.Period>> periods = new TreeMap<>(QualityLog.Series.ORDER);
    private final ListMultimap<Integer, QualityLog.Series> byVersion = ArrayListMultimap.create();
    private final @Nullable String positiveClass;

    /** Thousands of learned versions may share their periods. */
    private final Map<List<QualityLog.Period>, Measured> sums = new HashMap<>();

    public ServedQuality(QualityLog log) {
        log.periods()
                .forEach(period -> periods.computeIfAbsent(period.series(), unused -> new ArrayList<>())
                        .add(period));
        periods.keySet().forEach(series -> byVersion.put(series.version(), series));
        positiveClass = log.positiveClass();
    }

    /**
     * The version in each of its roles, and all that were learned from it. The log does not tell live learned versions apart, so one of those gets
     * the periods of the log in which it was live.
     */
    public List<Measured> of(int version, @Nullable Lineage lineage, List<LivePeriod> live) {
        List<List<QualityLog.Period>> parts = new ArrayList<>();
        byVersion.get(version).forEach(series -> parts.add(requireNonNull(periods.get(series))));
        if (lineage != null) {
            List<Range<Long>> times =
                    live.stream().flatMap(each -> each.millis().stream()).toList();
            parts.add(
                    periods.getOrDefault(new QualityLog.Series("live", lineage.baseVersion(), true), List.of()).stream()
                            .filter(period -> times.stream()
                                    .anyMatch(Range.closed(period.start(), period.end() - 1)::isConnected))
                            .toList());
        }
        return parts.stream()
                .filter(part -> !part.isEmpty())
                .map(part -> sums.computeIfAbsent(part, this::sum))
                .toList();
    }

    private Measured sum(List<QualityLog.Period> part) {
        Outcomes total = Outcomes.none();
        part.forEach(period -> total.add(period.outcomes()));
        TwoClassOutcomes two = total.turnTo(positiveClass).twoClasses();
        QualityLog.Series series = part.get(0).series();
        return new Measured(
                series.role(),
                series.learned() ? Integer.valueOf(series.version()) : null,
                Instant.ofEpochMilli(part.get(0).start()).toString(),
                Instant.ofEpochMilli(part.stream()
                                .mapToLong(QualityLog.Period::end)
                                .max()
                                .orElseThrow())
                        .toString(),
                total.labels(),
                total.metrics(),
                two == null ? null : new TwoClasses(two.positiveClass(), two.labels(), two.positives(), two.metrics()),
                total.describe());
    }
}
