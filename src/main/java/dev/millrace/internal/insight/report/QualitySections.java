package dev.millrace.internal.insight.report;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.MultimapBuilder;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import dev.millrace.internal.insight.quality.Outcomes;
import dev.millrace.internal.insight.quality.QualityLog;
import dev.millrace.internal.insight.quality.TwoClassOutcomes;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The part of a report that shows how served predictions have turned out. */
final class QualitySections {
    private static final int MOST_LISTED = 20;
    private static final int MOST_DRAWN = 4;

    /** The metrics that share a chart with another. */
    private static final Map<String, String> BESIDE =
            Map.of("logLoss", "baselineLogLoss", "meanProbability", "positiveRate");

    /** The periods of a series, oldest first, and their sum. They have one positive class. */
    private record Served(QualityLog.Series series, List<QualityLog.Period> periods, Outcomes total) {
        long start() {
            return periods.get(0).start();
        }

        long end() {
            return periods.stream().mapToLong(QualityLog.Period::end).max().orElseThrow();
        }
    }

    private QualitySections() {}

    /**
     * Tables of the newest series, and charts of those that belong to the version or have run in the last hour. Without a positive class, it is
     * the one that the monitor has last used.
     */
    static List<Html> of(QualityLog log, LoadedVersion release, @Nullable String positiveClass) {
        List<Served> newest = Lists.reverse(served(log, positiveClass != null ? positiveClass : log.positiveClass()));
        if (newest.isEmpty()) {
            return List.of();
        }
        List<Served> listed = newest.stream().limit(MOST_LISTED).toList();
        List<Html> sections = new ArrayList<>(List.of(Html.tag(
                "section class=wide",
                Html.tag("h2", "Served predictions"),
                Html.tag("p", "Judged by the labels that came later."),
                overall(listed),
                twoClasses(listed))));
        Lineage lineage = release.provenance().lineage();
        Predicate<Served> own = each -> each.series().learned()
                ? lineage != null && each.series().version() == lineage.baseVersion()
                : each.series().version() == release.version();
        Set<QualityLog.Series> recent = log.lastHour().keySet();
        Stream.concat(
                        newest.stream().filter(own),
                        newest.stream().filter(own.negate()).filter(each -> recent.contains(each.series())))
                .limit(MOST_DRAWN)
                .forEachOrdered(each -> sections.add(charts(each)));
        return sections;
    }

    private static List<Served> served(QualityLog log, @Nullable String positiveClass) {
        Map<QualityLog.Series, List<QualityLog.Period>> periods =
                log.periods().stream().collect(Collectors.groupingBy(QualityLog.Period::series));
        List<Served> all = new ArrayList<>();
        log.since(0).forEach((series, total) -> {
            TwoClassOutcomes two = total.turnTo(positiveClass).twoClasses();
            List<QualityLog.Period> own = requireNonNull(periods.get(series));
            own.forEach(period -> period.outcomes().turnTo(two == null ? null : two.positiveClass()));
            all.add(new Served(series, own, total));
        });
        return all;
    }

    private static Html overall(List<Served> listed) {
        Map<List<Object>, Map<String, Double>> rows = new LinkedHashMap<>();
        for (Served each : listed) {
            rows.put(
                    List.of(
                            each.series().describe(),
                            rightAligned(time(each.start())),
                            rightAligned(time(each.end())),
                            each.total().labels()),
                    each.total().metrics());
        }
        return table(List.of("", "from", "to", "labels"), Outcomes.METRICS, rows);
    }

    /** It counts its own labels, since those that an earlier release has judged are not among them. */
    private static Html twoClasses(List<Served> listed) {
        Map<List<Object>, Map<String, Double>> rows = new LinkedHashMap<>();
        List<Html> caveats = new ArrayList<>();
        for (Served each : listed) {
            TwoClassOutcomes two = each.total().twoClasses();
            if (two != null) {
                String series = each.series().describe();
                rows.put(
                        List.of(series, rightAligned(two.positiveClass()), two.labels(), two.positives()),
                        two.metrics());
                caveats.add(
                        two.caveat() == null
                                ? Html.NOTHING
                                : Html.tag("p", Html.tag("strong", series + ": " + two.caveat() + ".")));
            }
        }
        return rows.isEmpty()
                ? Html.NOTHING
                : Html.of(
                        Html.tag("h3", "The positive class"),
                        table(List.of("", "class", "labels", "positives"), TwoClassTally.METRICS, rows),
                        caveats);
    }

    /** Each row has its first cells, and its metrics. A metric that no row has gets no column. */
    private static Html table(List<String> first, List<String> metrics, Map<List<Object>, Map<String, Double>> rows) {
        List<String> names = metrics.stream()
                .filter(name -> rows.values().stream().anyMatch(row -> row.containsKey(name)))
                .toList();
        return Html.table(
                Stream.concat(first.stream(), names.stream()).toList(),
                rows.entrySet().stream().map(row -> {
                    List<Object> cells = new ArrayList<>(row.getKey());
                    names.forEach(name -> cells.add(
                            Objects.<Object>requireNonNullElse(row.getValue().get(name), "")));
                    return cells;
                }));
    }

    private static Html charts(Served served) {
        long span = served.end() - served.start();
        ChronoUnit unit = unitFor(span);
        double millis = (double) unit.getDuration().toMillis();
        Axis across = Axis.counting(
                unit.toString().toLowerCase(Locale.ROOT) + " after " + time(served.start()), span / millis);
        ListMultimap<String, double[]> lines =
                MultimapBuilder.linkedHashKeys().arrayListValues().build();
        for (QualityLog.Period period : served.periods()) {
            double middle = (period.start() - served.start() + period.millis() / 2.0) / millis;
            period.outcomes().allMetrics().forEach((name, value) -> lines.put(name, new double[] {middle, value}));
        }
        List<Html> charts = new ArrayList<>();
        for (String name : lines.keySet()) {
            if (BESIDE.entrySet().stream()
                    .noneMatch(pair -> pair.getValue().equals(name) && lines.containsKey(pair.getKey()))) {
                String other = BESIDE.getOrDefault(name, "");
                double[] heights = Stream.concat(lines.get(name).stream(), lines.get(other).stream())
                        .mapToDouble(point -> point[1])
                        .toArray();
                charts.add(new Chart(across, Axis.linear(name, heights))
                        .beside(other, lines.get(other))
                        .line(lines.get(name))
                        .html());
            }
        }
        return Html.tag(
                "section class=wide",
                Html.tag("h2", "Over time: " + served.series().describe()),
                Html.tag("div class=cards", charts, calibration(served.total())));
    }

    private static ChronoUnit unitFor(long spanMillis) {
        if (spanMillis > Duration.ofDays(4).toMillis()) {
            return ChronoUnit.DAYS;
        }
        return spanMillis > Duration.ofHours(4).toMillis() ? ChronoUnit.HOURS : ChronoUnit.MINUTES;
    }

    private static Html calibration(Outcomes total) {
        TwoClassOutcomes two = total.twoClasses();
        if (two != null) {
            return new QuantileGroups(new Ranking(two.tally())).calibrationOf(two.positiveClass());
        }
        double[][] bins = total.calibration();
        List<double[]> points = IntStream.range(0, bins[0].length)
                .filter(bin -> bins[0][bin] > 0)
                .mapToObj(bin -> new double[] {bins[1][bin] / bins[0][bin], bins[2][bin] / bins[0][bin]})
                .toList();
        return QuantileGroups.calibration(QuantileGroups.CONFIDENCE, QuantileGroups.RIGHT, points, false);
    }

    /** As the heading of its column is. */
    private static Html rightAligned(String text) {
        return Html.tag("td class=n", text);
    }

    private static String time(long millis) {
        return Instant.ofEpochMilli(millis).toString().replace('T', ' ').replace(":00Z", " UTC");
    }
}
