package dev.millrace.internal.cli;

import com.google.common.base.Strings;
import com.google.common.collect.Lists;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.cli.VersionList.Listed;
import dev.millrace.internal.insight.quality.Figures;
import dev.millrace.internal.insight.quality.RecordedQuality;
import dev.millrace.internal.insight.quality.ServedQuality;
import dev.millrace.internal.storage.store.LivePeriod;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The text of `models list`: a line for each version, and indented lines for what `monitor` and other jobs have recorded of it. */
final class VersionTable {
    private static final int MOST_PERIODS = 3;
    private static final int DATE_LENGTH = "2026-01-01T".length();

    /** A cell is null if the version has no such figure. */
    private record Column(String title, Function<RecordedQuality, @Nullable String> cell) {
        static Column of(String title, String metric) {
            return new Column(
                    title,
                    quality -> Optional.ofNullable(quality.metrics().get(metric))
                            .map(Figures::show)
                            .orElse(null));
        }

        @Nullable
        String in(Listed row) {
            return row.quality() == null ? null : cell.apply(row.quality());
        }
    }

    private static final List<Column> QUALITY = List.of(
            new Column("MEASURED", quality -> quality.measuredOn() + (quality.sawOneClass() ? ":one-class" : "")),
            Column.of("ACCURACY", "accuracy"),
            Column.of("LOGLOSS", "logLoss"),
            Column.of("BASELINE", "baselineLogLoss"),
            new Column(
                    "CLASS", quality -> quality.positiveClass() == null ? null : Text.brief(quality.positiveClass())),
            Column.of("ROC", "areaUnderROC"),
            Column.of("PR", "areaUnderPR"),
            Column.of("MEAN", "meanProbability"),
            Column.of("RATE", "positiveRate"),
            Column.of("RMSE", "rmse"),
            Column.of("R2", "r2"),
            Column.of("SILHOUETTE", "silhouette"));

    private final List<Listed> rows;

    /** Those that any version fills, with their widths. */
    private final Map<Column, Integer> columns = new LinkedHashMap<>();

    private final int labelWidth;

    VersionTable(List<Listed> rows) {
        this.rows = rows;
        labelWidth = rows.stream()
                .mapToInt(row -> Console.show(row.label()).length())
                .reduce(12, Math::max);
        for (Column column : QUALITY) {
            rows.stream()
                    .map(column::in)
                    .filter(Objects::nonNull)
                    .mapToInt(String::length)
                    .max()
                    .ifPresent(width ->
                            columns.put(column, Math.max(width, column.title().length())));
        }
    }

    Stream<String> lines() {
        String header = line(Column::title, "LIVE", "VERSION", "ROLE", "CREATED", "LABEL", "ROWS", "OBJECTIVE");
        return Stream.concat(
                Stream.of(header), IntStream.range(0, rows.size()).boxed().flatMap(i -> linesOf(i).stream()));
    }

    /** Figures that neighbouring learned versions share stand once, under the last of them. */
    private List<String> linesOf(int index) {
        Listed row = rows.get(index);
        int version = row.roles().version();
        List<String> lines = new ArrayList<>(List.of(line(
                column -> Console.show(column.in(row)),
                live(row.livePeriods()),
                version,
                row.roles().name(),
                Objects.toString(row.created(), "damaged"),
                row.label(),
                row.rows(),
                row.objective())));
        for (ServedQuality.Measured measured : servedAt(index)) {
            boolean base = Objects.equals(measured.learnedFrom(), version);
            if (base || !servedAt(index + 1).contains(measured)) {
                String role = measured.role().equals("live") ? "" : "as " + measured.role() + ", ";
                String who = measured.learnedFrom() != null
                        ? "all versions learned from " + measured.learnedFrom() + ", "
                        : role;
                lines.add("  monitor, " + who + between(measured.from(), " to ", measured.to()) + ": "
                        + measured.lines().get(0));
                measured.lines().stream().skip(1).forEach(line -> lines.add("    " + line));
            }
        }
        if (row.refused() != null) {
            row.refused().forEach(refusal -> lines.add("  " + refusal.describe(version)));
        }
        return lines;
    }

    private List<ServedQuality.Measured> servedAt(int index) {
        return index < rows.size() ? Objects.requireNonNullElse(rows.get(index).served(), List.of()) : List.of();
    }

    private String line(Function<Column, String> quality, String live, @Nullable Object... first) {
        Object[] shown = Arrays.stream(first).map(Console::show).toArray();
        StringBuilder line =
                new StringBuilder(String.format(Locale.ROOT, "%-8s %-6s %-21s %-" + labelWidth + "s %10s %10s", shown));
        columns.forEach((column, width) -> line.append("  ").append(Strings.padEnd(quality.apply(column), width, ' ')));
        return line.append("  ").append(live).toString();
    }

    /** The newest first. */
    private static String live(@Nullable List<LivePeriod> periods) {
        if (periods == null || periods.isEmpty()) {
            return periods == null ? "unknown" : "never";
        }
        int more = periods.size() - MOST_PERIODS;
        return Lists.reverse(periods).stream()
                .limit(MOST_PERIODS)
                .map(VersionTable::describe)
                .collect(Collectors.joining(", ", "", more > 0 ? ", and " + Text.count(more, "earlier period") : ""));
    }

    private static String describe(LivePeriod period) {
        if (period.to() != null) {
            return between(period.from(), " to ", period.to());
        }
        return period.endedBy() != null
                ? between(period.from(), " to at most ", period.endedBy())
                : "since " + period.from();
    }

    /** The second date is left out if it is the first. */
    private static String between(String from, String word, String to) {
        return from + word + (from.regionMatches(0, to, 0, DATE_LENGTH) ? to.substring(DATE_LENGTH) : to);
    }
}
