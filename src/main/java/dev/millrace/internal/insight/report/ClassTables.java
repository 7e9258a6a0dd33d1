package dev.millrace.internal.insight.report;

import dev.millrace.pipeline.Explainable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parts of a report that are about each class. With very many, they show the most frequent. */
final class ClassTables {
    private static final int MOST_SHOWN = 30;
    private static final int STRONGEST = 8;

    private final ReportCounts counted;
    private final List<String> labels;
    private final int numClasses;
    private final Map<Integer, Long> actual = new TreeMap<>();
    private final Map<Integer, Long> predicted = new TreeMap<>();
    private final List<Integer> shown;

    ClassTables(ReportPage.Details details) {
        counted = details.counted();
        labels = details.labels();
        numClasses = details.numClasses();
        counted.cells.forEach((cell, count) -> {
            actual.merge(cell.get(0), count, Long::sum);
            actual.putIfAbsent(cell.get(1), 0L);
            predicted.merge(cell.get(1), count, Long::sum);
        });
        shown = actual.keySet().stream()
                .sorted(Comparator.comparingLong(k -> -rowsOf(k)))
                .limit(MOST_SHOWN)
                .sorted(Comparator.comparing(this::name))
                .toList();
    }

    String name(int k) {
        if (k >= 0 && k < labels.size()) {
            return labels.get(k);
        }
        return labels.isEmpty() ? Integer.toString(k) : "(not in training)";
    }

    private long rowsOf(int k) {
        return actual.getOrDefault(k, 0L);
    }

    private long cell(int label, int prediction) {
        return counted.cells.getOrDefault(List.of(label, prediction), 0L);
    }

    boolean hasClasses() {
        return !shown.isEmpty();
    }

    Html confusion() {
        List<String> header = new ArrayList<>(List.of("true \\ predicted"));
        shown.forEach(k -> header.add(name(k)));
        Html note = Html.tag("p", "The " + shown.size() + " most frequent of " + actual.size() + " classes.");
        return Html.of(
                Html.table(header, shown.stream().map(this::confusionRow)),
                actual.size() > shown.size() ? note : Html.NOTHING);
    }

    private List<Object> confusionRow(int label) {
        List<Object> cells = new ArrayList<>(List.of(name(label)));
        for (int k : shown) {
            double shade = 0.6 * cell(label, k) / Math.max(1, rowsOf(label));
            cells.add(
                    Html.tag(Html.format("td class=n style='background:rgba(37,99,235,%.2f)'", shade), cell(label, k)));
        }
        return cells;
    }

    Html figures() {
        return Html.table(
                List.of("class", "rows", "precision", "recall", "f1"),
                shown.stream().map(this::figures));
    }

    private List<Object> figures(int k) {
        double hits = (double) cell(k, k);
        long claimed = predicted.getOrDefault(k, 0L);
        double f1 = 2 * hits / (claimed + rowsOf(k));
        return List.of(name(k), rowsOf(k), hits / Math.max(1, claimed), hits / Math.max(1, rowsOf(k)), f1);
    }

    /** The features that add most to the margin of each class; of a regression, those of either sign. */
    Html strongest(Explainable model) {
        Explainable.Linear linear = model instanceof Explainable.Linear weights ? weights : null;
        Stream<Html> cards = shown.isEmpty()
                ? Stream.of(Html.tag("div", strongest(linear, 0)))
                : shown.stream()
                        .filter(k -> k >= 0 && k < numClasses)
                        .map(k -> Html.tag("div", Html.tag("h3", name(k)), strongest(linear, k)));
        return Html.tag("div class=cards", cards.toList());
    }

    private Html strongest(Explainable.@Nullable Linear linear, int k) {
        record Feature(int index, double contribution, double weight) {}
        List<Feature> features = new ArrayList<>();
        for (int index : counted.magnitudes.keySet().stream()
                .mapToInt(key -> key.get(1))
                .distinct()
                .sorted()
                .toArray()) {
            double weight = linear == null ? 1 : linear.weight(index, k);
            double sum = counted.magnitudes.getOrDefault(List.of(linear == null ? k : 0, index), 0.0);
            if (sum > 0 && (shown.isEmpty() || weight > 0)) {
                features.add(new Feature(index, Math.abs(weight) * sum / counted.rows, weight));
            }
        }
        features.sort(Comparator.comparingDouble(Feature::contribution).reversed());
        List<String> header = List.of("feature", "contribution", linear == null ? "" : "weight", "rows");
        return Html.table(
                header,
                features.stream()
                        .limit(STRONGEST)
                        .map(feature -> List.of(
                                counted.nameOf(feature.index()),
                                feature.contribution(),
                                linear == null ? "" : feature.weight(),
                                counted.rowsWith(feature.index()))));
    }
}
