package dev.millrace.internal.algorithms.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TwoClassTallyTest {
    @Test
    void givesTheFiguresOfFourRows() {
        TwoClassTally tally = new TwoClassTally(8);
        tally.add(true, 0.8);
        tally.add(false, 0.4);
        tally.add(true, 0.35);
        tally.add(false, 0.1);

        Map<String, Double> metrics = tally.metrics();
        assertThat(metrics.keySet()).containsExactlyElementsOf(TwoClassTally.METRICS);
        assertThat(metrics.get("areaUnderROC")).isEqualTo(0.75);
        assertThat(metrics.get("areaUnderPR")).isCloseTo(0.791667, within(1e-6));
        assertThat(metrics.get("meanProbability")).isCloseTo(0.4125, within(1e-12));
        assertThat(metrics.get("logLoss")).isCloseTo(-Math.log(0.8 * 0.6 * 0.35 * 0.9) / 4, within(1e-12));
        assertThat(metrics.get("baselineLogLoss")).isCloseTo(Math.log(2), within(1e-12));
        assertThat(tally.swapped().metrics().get("areaUnderROC")).isEqualTo(0.75);
        assertThat(tally.swapped().metrics().get("meanProbability")).isCloseTo(0.5875, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({"-7, 1.5", "-5, 0.01", "0, 3", "6, 1"})
    void fewBinsRankAsAllRowsDoWhereverTheProbabilitiesLie(double centre, double spread) {
        Random random = new Random(1);
        TwoClassTally exact = new TwoClassTally(1 << 20);
        TwoClassTally whole = new TwoClassTally(256);
        TwoClassTally[] parts = {new TwoClassTally(256), new TwoClassTally(256)};
        for (int i = 0; i < 50_000; i++) {
            double signal = random.nextGaussian();
            double probability = 1 / (1 + Math.exp(-centre - spread * signal));
            boolean positive = random.nextDouble() < 1 / (1 + Math.exp(-centre - 1.5 * signal));
            exact.add(positive, probability);
            whole.add(positive, probability);
            parts[i < 300 ? 0 : 1].add(positive, probability);
        }

        assertThat(whole.bins()).hasSizeBetween(100, 256);
        assertThat(whole.metrics().get("areaUnderROC"))
                .isCloseTo(exact.metrics().get("areaUnderROC"), within(1e-3));
        assertThat(TwoClassTally.of(parts[0].save()).add(parts[1]).metrics().get("areaUnderPR"))
                .isEqualTo(whole.metrics().get("areaUnderPR"));
    }

    @Test
    void oneClassHasNoAreas() {
        TwoClassTally tally = new TwoClassTally(2);
        assertThat(tally.metrics()).isEmpty();
        tally.add(false, 0);
        assertThat(tally.metrics()).doesNotContainKey("areaUnderROC").containsEntry("baselineLogLoss", 0.0);
    }
}
