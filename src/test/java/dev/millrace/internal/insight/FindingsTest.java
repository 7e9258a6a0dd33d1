package dev.millrace.internal.insight;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class FindingsTest {
    private final Findings doubted = new Findings(false, false, new long[] {150, 75}, "no better than chance");

    @Test
    void heldOutRowsRefuteADoubtOnlyIfTheyAreClearlyBetterThanChance() {
        assertThat(doubted.doubtAfter(225, Map.of("baselineAccuracy", 0.67, "areaUnderROC", 0.757)))
                .isEmpty();
        assertThat(doubted.doubtAfter(225, Map.of("baselineAccuracy", 0.4, "accuracy", 0.6)))
                .isEmpty();
        assertThat(doubted.doubtAfter(225, Map.of("r2", 0.2))).isEmpty();

        assertThat(doubted.doubtAfter(225, Map.of("baselineAccuracy", 0.67, "areaUnderROC", 0.57)))
                .isPresent();
        assertThat(doubted.doubtAfter(225, Map.of("baselineAccuracy", 0.99, "areaUnderROC", 1.0)))
                .isPresent();
        assertThat(doubted.doubtAfter(225, Map.of("r2", -0.2))).isPresent();
        assertThat(doubted.doubtAfter(0, Map.of())).isPresent();
    }
}
