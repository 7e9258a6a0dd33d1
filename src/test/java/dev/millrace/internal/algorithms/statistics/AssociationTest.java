package dev.millrace.internal.algorithms.statistics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AssociationTest {
    private static final int ROWS = 4000;

    /** Sparse flags, each of which is a little more frequent in one class. */
    private static List<Ranks> features(Random random, double[] labels, double lift, int copies) {
        List<Ranks> features = new ArrayList<>();
        for (int j = 0; j < 120 / copies; j++) {
            int favoured = j % 4;
            Ranks flag = Ranks.of(Arrays.stream(labels)
                    .map(label -> label == favoured ? 0.03 * lift : 0.03)
                    .map(chance -> random.nextDouble() < chance ? 1 : 0)
                    .toArray());
            features.addAll(Collections.nCopies(copies, flag));
        }
        return features;
    }

    private static double[] labels(Random random) {
        return random.ints(ROWS, 0, 4).sorted().asDoubleStream().toArray();
    }

    @Test
    void manyWeakFeaturesShowTogether() {
        Random random = new Random(1);
        double[] labels = labels(random);
        List<Ranks> features = features(random, labels, 1.4, 1);
        assertThat(features).allMatch(each -> Association.dependence(each, Ranks.of(labels)) < 5);
        assertThat(Association.together(features, Ranks.of(labels), true)).isGreaterThan(5);
    }

    @ParameterizedTest
    @CsvSource({"1, true", "60, true", "1, false"})
    void uselessFeaturesStayWithinChanceAlsoIfTheyAreCopies(int copies, boolean classes) {
        Random random = new Random(2);
        double squares = 0;
        for (int i = 0; i < 30; i++) {
            double[] labels = labels(random);
            squares +=
                    Math.pow(Association.together(features(random, labels, 1, copies), Ranks.of(labels), classes), 2);
        }
        assertThat(Math.sqrt(squares / 30)).isBetween(0.5, 1.5);
    }
}
