package dev.millrace.internal.algorithms.linear;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class ExponentialsTest {
    @Test
    void bothAreWithinThreeUnitsOfTheLastPlace() {
        Random random = new Random(1);
        for (int i = 0; i < 200_000; i++) {
            int exponents = i % 2 == 0 ? 3 : 70;
            double small = i < 2 ? i : Math.scalb(random.nextDouble(), -random.nextInt(exponents));
            double x = -small * (i % 3 == 0 ? 800 : 5);
            assertThat(Math.abs(Exponentials.exp(x) - StrictMath.exp(x)))
                    .isLessThanOrEqualTo(3 * Math.ulp(StrictMath.exp(x)));
            assertThat(Math.abs(Exponentials.log1p(small) - StrictMath.log1p(small)))
                    .isLessThanOrEqualTo(3 * Math.ulp(StrictMath.log1p(small)));
        }
    }

    @Test
    void theEndsOfTheRangeAreKept() {
        assertThat(Exponentials.exp(Double.NEGATIVE_INFINITY)).isZero();
        assertThat(Exponentials.exp(Double.NaN)).isNaN();
        assertThat(Exponentials.log1p(Double.NaN)).isNaN();
    }
}
