package dev.millrace.internal.insight.report;

import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import dev.millrace.internal.base.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Ranked rows in about ten groups. These are tenths, unless a class is rare: then nearly all of it would be in one tenth, so the groups
 * grow smaller towards its end. Rows with the same score stay together.
 */
final class QuantileGroups {
    /** The axes of a calibration that is about the predicted class. */
    static final String CONFIDENCE = "probability of the predicted class";

    static final String RIGHT = "share that is right";

    private static final int GROUPS = 10;
    private static final int MOST_SMALLER_GROUPS = 14;
    private static final int LEAST_ROWS = 10;

    private final Ranking ranking;
    private final int[] cuts;

    QuantileGroups(Ranking ranking) {
        this.ranking = ranking;
        IntStream inner = ranking.all() <= GROUPS
                ? IntStream.range(0, ranking.all())
                : shares(ranking).mapToInt(ranking::nearestToShare);
        cuts = IntStream.concat(inner, IntStream.of(0, ranking.all()))
                .distinct()
                .sorted()
                .toArray();
    }

    private static DoubleStream shares(Ranking ranking) {
        double least = Math.max(ranking.smallerShare() / 4, LEAST_ROWS / ranking.rows(ranking.all()));
        return ranking.hasRareClass()
                ? IntStream.range(0, MOST_SMALLER_GROUPS)
                        .mapToDouble(i -> new double[] {0.5, 0.2, 0.1}[i % 3] / Math.pow(10, Math.floorDiv(i, 3)))
                        .filter(share -> share >= Math.min(0.1, least))
                : IntStream.range(1, GROUPS).mapToDouble(i -> (double) i / GROUPS);
    }

    /** The most probable first. */
    private List<TwoClassTally.Bin> groups() {
        return IntStream.range(1, cuts.length)
                .mapToObj(i -> ranking.between(cuts[i - 1], cuts[i]))
                .toList();
    }

    /** Each group's mean probability of the positive class, against its share of that class. */
    Html calibrationOf(String positiveClass) {
        return calibration("mean probability of " + Text.show(positiveClass), "observed rate");
    }

    /** For rows that are ranked by the probability of the predicted class, and are positive if that is right. */
    Html calibrationOfPredicted() {
        return calibration(CONFIDENCE, RIGHT);
    }

    private Html calibration(String across, String up) {
        List<double[]> points = groups().stream()
                .map(group -> new double[] {group.probabilities() / group.rows(), group.positives() / group.rows()})
                .toList();
        return calibration(across, up, points, ranking.hasRareClass());
    }

    /** Both axes are the same, so that the diagonal is where probabilities are right. */
    static Html calibration(String across, String up, List<double[]> points, boolean hasRareClass) {
        double[] values = points.stream().flatMapToDouble(Arrays::stream).toArray();
        Axis axis = hasRareClass ? Axis.ofProbabilities(across, values) : Axis.linear(across, values);
        Html note = Html.tag("p class=caption", "A hollow dot lies beyond the axes, as a rate of 0 or 1 does.");
        if (points.isEmpty()) {
            return Html.NOTHING;
        }
        return Html.tag(
                "div",
                new Chart(axis, axis.titled(up)).diagonal().line(points).html(),
                Arrays.stream(values).allMatch(axis::covers) ? Html.NOTHING : note);
    }

    /** A model that gives only margins has no column of probabilities. */
    Html table(boolean withProbabilities) {
        List<String> header = new ArrayList<>(List.of("top share", "rows", "positives", "positiveRate", "lift"));
        if (withProbabilities) {
            header.add(3, "meanProbability");
        }
        return Html.table(header, IntStream.range(1, cuts.length).mapToObj(i -> {
            TwoClassTally.Bin group = ranking.between(cuts[i - 1], cuts[i]);
            double rate = group.positives() / group.rows();
            List<Object> cells = new ArrayList<>(List.of(
                    percent(cuts[i - 1]) + " to " + percent(cuts[i]),
                    (long) group.rows(),
                    (long) group.positives(),
                    rate,
                    TwoClasses.lift(rate / ranking.positiveRate())));
            if (withProbabilities) {
                cells.add(3, group.probabilities() / group.rows());
            }
            return cells;
        }));
    }

    /** With two digits of the distance from the nearer end, or as many more as tell it from the other cuts. */
    private String percent(int cut) {
        for (int digits = 2; ; digits++) {
            int tried = digits;
            if (Arrays.stream(cuts)
                            .mapToObj(each -> percent(each, tried))
                            .distinct()
                            .count()
                    == cuts.length) {
                return percent(cut, digits);
            }
        }
    }

    private String percent(int cut, int digits) {
        double share = ranking.share(cut);
        BigDecimal near = BigDecimal.valueOf(Math.min(share, 1 - share)).round(new MathContext(digits));
        BigDecimal rounded = share <= 0.5 ? near : BigDecimal.ONE.subtract(near);
        return rounded.movePointRight(2).stripTrailingZeros().toPlainString() + "%";
    }
}
