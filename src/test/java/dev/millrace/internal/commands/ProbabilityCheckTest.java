package dev.millrace.internal.commands;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** About one row in 500 is positive, and there are about 20 of those. */
class ProbabilityCheckTest {
    private static final int ROWS = 10_000;
    private static final int TRIALS = 100;

    private final Random random = new Random(1);

    /** Each model turns a row's true log-odds into its own. */
    private long refusals(DoubleUnaryOperator candidate, DoubleUnaryOperator live) {
        return IntStream.range(0, TRIALS)
                .filter(trial -> {
                    LossDifference difference = new LossDifference();
                    double ours = 0;
                    double theirs = 0;
                    for (int i = 0; i < ROWS; i++) {
                        double odds = -9 + 2.5 * random.nextGaussian();
                        int sign = random.nextDouble() < 1 / (1 + Math.exp(-odds)) ? -1 : 1;
                        double own = Math.log1p(Math.exp(sign * candidate.applyAsDouble(odds)));
                        double other = Math.log1p(Math.exp(sign * live.applyAsDouble(odds)));
                        difference.add(own - other);
                        ours += own / ROWS;
                        theirs += other / ROWS;
                    }
                    return ProbabilityCheck.isClearlyWorse(ours, theirs, difference.standardError());
                })
                .count();
    }

    @Test
    void aModelThatKnowsOnlyTheRateIsRefused() {
        assertThat(refusals(odds -> Math.log(0.002), odds -> odds)).isGreaterThanOrEqualTo(95);
    }

    @Test
    void anEquallyGoodModelIsSeldomRefused() {
        DoubleUnaryOperator noisy = odds -> odds + 0.5 * random.nextGaussian();
        assertThat(refusals(noisy, noisy)).isLessThanOrEqualTo(5);
    }

    @Test
    void aTrifleIsNoReasonHoweverCertain() {
        assertThat(ProbabilityCheck.isClearlyWorse(0.1005, 0.1, 1e-9)).isFalse();
    }
}
