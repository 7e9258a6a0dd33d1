package dev.millrace.internal.insight.report;

import static java.util.Objects.requireNonNull;

import dev.millrace.internal.base.Text;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A model's metrics, each beside what a model that ignores the features would reach. */
final class MetricsTable {
    /** In the order in which they are shown. */
    private static final List<String> SHOWN = List.of(
            "areaUnderROC",
            "areaUnderPR",
            "logLoss",
            "meanProbability",
            "positivePrecision",
            "positiveRecall",
            "accuracy",
            "f1",
            "weightedPrecision",
            "weightedRecall",
            "rmse",
            "mae",
            "r2",
            "silhouette");

    /** The metrics whose baseline is another metric. */
    private static final Map<String, String> BESIDE = Map.of(
            "logLoss", "baselineLogLoss",
            "meanProbability", "positiveRate",
            "areaUnderPR", "positiveRate",
            "positivePrecision", "positiveRate");

    private MetricsTable() {}

    /** The positive class is null unless there are two classes. */
    static Html of(Map<String, ?> metrics, @Nullable String positiveClass) {
        Map<String, Object> baselines = baselines(metrics);
        List<List<Object>> rows = SHOWN.stream()
                .filter(name -> metrics.get(name) instanceof Double)
                .map(name -> List.of(name, requireNonNull(metrics.get(name)), baselines.getOrDefault(name, "")))
                .toList();
        if (rows.isEmpty()) {
            return Html.NOTHING;
        }
        return Html.of(
                Html.table(List.of("metric", "model", "baseline"), rows.stream()),
                metrics.containsKey("silhouette") ? Html.NOTHING : Html.tag("p", note(metrics, positiveClass)));
    }

    private static String note(Map<String, ?> metrics, @Nullable String positiveClass) {
        if (metrics.containsKey("rmse")) {
            return "The baseline always predicts the mean.";
        }
        String note = "The baseline always predicts the most frequent class"
                + (metrics.containsKey("baselineLogLoss")
                        ? ", and gives each class its share as the probability."
                        : ".");
        if (positiveClass != null) {
            note += " The positive class is " + Text.show(positiveClass) + ".";
        }
        if (metrics.get("threshold") instanceof Double threshold) {
            note += " The threshold is "
                    + BigDecimal.valueOf(threshold).stripTrailingZeros().toPlainString() + ".";
        }
        return note;
    }

    private static Map<String, Object> baselines(Map<String, ?> metrics) {
        Map<String, Object> baselines = new HashMap<>(Map.of("areaUnderROC", 0.5, "r2", 0.0));
        if (metrics.get("rmse") instanceof Double rmse && metrics.get("r2") instanceof Double r2 && r2 < 1) {
            baselines.put("rmse", rmse / Math.sqrt(1 - r2));
        }
        if (metrics.get("baselineAccuracy") instanceof Double share) {
            baselines.putAll(Map.of("accuracy", share, "weightedRecall", share));
            baselines.putAll(Map.of("weightedPrecision", share * share, "f1", 2 * share * share / (1 + share)));
        }
        BESIDE.forEach((name, other) -> {
            if (metrics.get(other) instanceof Double value) {
                baselines.put(name, Html.tag("td class=n", Html.tag("small", other), " ", value));
            }
        });
        return baselines;
    }
}
