package dev.millrace.internal.insight.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class AxisTest {
    private static List<String> labels(Axis axis) {
        return axis.ticks().stream().map(Axis.Tick::label).toList();
    }

    private static void assertReadable(Axis axis) {
        assertThat(labels(axis)).doesNotHaveDuplicates().hasSizeBetween(2, 11);
        assertThat(axis.longestLabel()).as("%s", labels(axis)).isLessThanOrEqualTo(15);
        assertThat(axis.place(axis.low())).isZero();
        assertThat(axis.place(axis.high())).isOne();
        for (int i = 1; i < axis.ticks().size(); i++) {
            Axis.Tick left = axis.ticks().get(i - 1);
            Axis.Tick right = axis.ticks().get(i);
            double characters = 42 * (axis.place(right.value()) - axis.place(left.value()));
            assertThat(characters)
                    .as("%s", labels(axis))
                    .isGreaterThan((left.label().length() + right.label().length()) / 2.0);
        }
    }

    @Test
    void smallAndNarrowRangesHaveTheirOwnDigits() {
        assertThat(labels(Axis.linear("", 0.0004, 0.0023)))
                .containsExactly("0", "0.0005", "0.0010", "0.0015", "0.0020", "0.0025");
        assertThat(labels(Axis.linear("", 0.9975, 0.9981)))
                .containsExactly("0.9974", "0.9976", "0.9978", "0.9980", "0.9982");
        assertThat(labels(Axis.linear("", 0, 3e12))).containsExactly("0", "1e12", "2e12", "3e12");
        assertThat(labels(Axis.counting("", 2))).containsExactly("0", "1", "2");
        assertThat(labels(Axis.ofProbabilities("", 0, 0.0003, 0.04))).containsExactly("0.0001", "0.001", "0.01", "0.1");
        assertThat(labels(Axis.ofProbabilities("", 1, 0.9997, 0.96))).containsExactly("0.9", "0.99", "0.999", "0.9999");
    }

    @Test
    void anyRangeIsCoveredByTicksThatSayWhereTheyAre() {
        Random random = new Random(1);
        List<double[]> ranges = new ArrayList<>(
                List.of(new double[] {0, 0}, new double[] {5, 5}, new double[] {-1e300, 1e300}, new double[] {
                    1, Math.nextUp(1.0)
                }));
        for (int i = 0; i < 2000; i++) {
            double size = Math.pow(10, random.nextInt(60) - 30);
            double low = size * random.nextGaussian();
            ranges.add(new double[] {low, low + size * random.nextDouble() * Math.pow(10, 1 - random.nextInt(12))});
        }
        for (double[] range : ranges) {
            Axis axis = Axis.linear("", range[0], range[1], Double.NaN);
            assertReadable(axis);
            assertThat(axis.covers(range[0]) && axis.covers(range[1])).isTrue();
            assertThat(axis.ticks()).allMatch(tick -> Double.parseDouble(tick.label()) == tick.value());
        }
    }

    @Test
    void probabilitiesAndSharesOfAnySizeHaveReadableTicks() {
        Random random = new Random(2);
        for (int i = 0; i < 2000; i++) {
            double[] values = random.doubles(2, -45, 45)
                    .map(odds -> 1 / (1 + Math.exp(odds)))
                    .toArray();
            assertReadable(Axis.ofProbabilities("", values));
            assertReadable(Axis.logarithmic("", values[0]));
        }
    }
}
