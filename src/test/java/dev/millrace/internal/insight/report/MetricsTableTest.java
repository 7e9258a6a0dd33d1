package dev.millrace.internal.insight.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class MetricsTableTest {
    @Test
    void metricsOfARareClassStandInPairsWithEnoughDigits() {
        Map<String, Double> metrics = Map.of(
                "logLoss", 0.009075,
                "baselineLogLoss", 0.016674,
                "meanProbability", 0.000412,
                "positiveRate", 0.002367,
                "positiveRecall", 0.2,
                "accuracy", 0.999987,
                "threshold", 0.00059);
        assertThat(MetricsTable.of(metrics, "buy").markup().replaceAll("(<[^>]*>| )+", " "))
                .contains(
                        "logLoss 0.00908 baselineLogLoss 0.0167",
                        "meanProbability 0.000412 positiveRate 0.00237",
                        "positiveRecall 0.2000",
                        "accuracy 0.999987",
                        "The threshold is 0.00059.");
    }
}
