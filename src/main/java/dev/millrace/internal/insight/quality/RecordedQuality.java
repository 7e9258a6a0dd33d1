package dev.millrace.internal.insight.quality;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.google.common.collect.Streams;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import dev.millrace.internal.storage.store.Provenance;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The figures that a version was stored with.
 *
 * @param measuredOn "holdout" for the rows that training held out, "recent" for the labels that a learner had last been given, or "training" for
 *     a sample of the training rows, which flatters the model
 * @param rows null if it was not recorded
 * @param positiveClass null if it was not recorded
 */
public record RecordedQuality(
        String measuredOn,
        @Nullable Long rows,
        @Nullable String positiveClass,
        @JsonAnyGetter Map<String, Double> metrics) {
    private static final List<String> METRICS = Streams.concat(
                    Stream.of("accuracy", "baselineAccuracy", "f1"),
                    TwoClassTally.METRICS.stream(),
                    Stream.of("rmse", "mae", "r2", "silhouette"))
            .toList();

    /** The most honest figures that it has; null if it has none, as after an import. */
    public static @Nullable RecordedQuality of(Provenance provenance) {
        return Stream.of(
                        of(provenance, "holdout", "holdout", "rows"),
                        of(provenance, "recent", "recent", "labels"),
                        of(provenance, "training", "metrics", "sampleRows"))
                .filter(quality -> !quality.metrics().isEmpty())
                .findFirst()
                .orElse(null);
    }

    private static RecordedQuality of(Provenance provenance, String measuredOn, String member, String count) {
        Map<?, ?> recorded = provenance.training().get(member) instanceof Map<?, ?> map ? map : Map.of();
        Map<String, Double> metrics = new LinkedHashMap<>();
        for (String name : METRICS) {
            if (recorded.get(name) instanceof Number value && Double.isFinite(value.doubleValue())) {
                metrics.put(name, value.doubleValue());
            }
        }
        String inherited = metrics.containsKey("positiveRate") ? provenance.positiveClass() : null;
        return new RecordedQuality(
                measuredOn,
                recorded.get(count) instanceof Number rows ? Long.valueOf(Math.round(rows.doubleValue())) : null,
                recorded.get("positiveClass") instanceof String name ? name : inherited,
                metrics);
    }

    /** Whether all the rows had the same label, so that an accuracy of 1 means nothing. */
    public boolean sawOneClass() {
        double rate = metrics.getOrDefault("positiveRate", 0.5);
        return rate == 0 || rate == 1 || metrics.getOrDefault("baselineAccuracy", 0.0) == 1;
    }
}
