package dev.millrace.internal.insight.report;

import dev.millrace.internal.base.Text;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The parts of a report about two classes, which follow from calling a row positive above ever lower scores. */
final class TwoClasses {
    /** The precision of fewer rows is mostly chance, and would flatten the rest of a curve. */
    private static final int LEAST_ROWS = 10;

    private final Ranking ranking;
    private final List<Thresholds.Counted> thresholds;
    private final ScoreKind kind;
    private final String positiveClass;

    /** The positive class, in quotes. */
    private final String name;

    TwoClasses(ScoreCounts counts, int positive, String positiveClass) {
        ranking = counts.ranking(positive);
        thresholds = counts.thresholds(positive);
        kind = counts.kind();
        this.positiveClass = positiveClass;
        name = Text.show(positiveClass);
    }

    List<Html> sections() {
        QuantileGroups quantiles = new QuantileGroups(ranking);
        Html calibration = kind == ScoreKind.PROBABILITY
                ? Html.section("Calibration", quantiles.calibrationOf(positiveClass))
                : Html.NOTHING;
        if (!ranking.hasBothClasses()) {
            String which = ranking.positiveRate() == 0 ? "No row" : "Every row";
            Html note = Html.tag("p", which + " has the label " + name + ", so there are no curves and no thresholds.");
            return List.of(Html.section("Only one class", note), calibration);
        }
        Html groups = Html.tag(
                "p",
                "The rows in order of their " + Text.word(kind) + " of " + name
                        + ". Lift is a group's rate of that class, divided by the rate in all rows.");
        return List.of(
                Html.section("ROC", roc()),
                Html.section("Precision and recall", precisionRecall()),
                Html.section("Lift", lift()),
                calibration,
                Html.section("Quantiles", groups, quantiles.table(kind == ScoreKind.PROBABILITY)),
                Html.section("Thresholds", thresholds()));
    }

    /** As a cell of a table. Near 1, it is the further digits that differ. */
    static Html lift(double lift) {
        return Html.tag(
                "td class=n", Math.abs(lift - 1) < 0.01 ? Html.format("%.4f", lift) : Html.format("%.2f", lift));
    }

    private Html roc() {
        return new Chart(Axis.unit("false positive rate"), Axis.unit("true positive rate"))
                .diagonal()
                .line(points(0, ranking::falsePositiveRate, ranking::recall))
                .html();
    }

    /** The guide is the precision of chance. */
    private Html precisionRecall() {
        List<double[]> points = points(firstCut(), ranking::recall, ranking::precision);
        return new Chart(Axis.unit("recall"), heights("precision", points))
                .guide(ranking.positiveRate(), ranking.positiveRate())
                .line(points)
                .html();
    }

    private Html lift() {
        int first = firstCut();
        List<double[]> points = points(first, ranking::share, cut -> ranking.precision(cut) / ranking.positiveRate());
        String across = "share of the rows, from the top";
        boolean rare = ranking.hasRareClass() && ranking.positivesAreFewer();
        return new Chart(
                        rare ? Axis.logarithmic(across, ranking.share(first)) : Axis.unit(across),
                        heights("lift", points))
                .guide(1, 1)
                .line(points)
                .html();
    }

    private Html thresholds() {
        if (thresholds.isEmpty()) {
            return Html.tag(
                    "p", "All rows have about the same " + Text.word(kind) + ", so no threshold tells them apart.");
        }
        Html flag = Html.tag("code", "--threshold");
        Html note = Html.tag(
                "p",
                "If a row counts as " + name + " from this " + Text.word(kind) + " up. ",
                kind == ScoreKind.PROBABILITY
                        ? Html.of("Give one to ", flag, ", with " + name + " as the positive class.")
                        : Html.of("The model gives no probabilities, so ", flag, " does not apply."));
        double positives = ranking.positives(ranking.all());
        Stream<List<Object>> rows = thresholds.stream().map(each -> {
            double precision = (double) each.positives() / each.rows();
            return List.of(
                    each.threshold().toPlainString(),
                    each.rows(),
                    precision,
                    each.positives() / positives,
                    2 * each.positives() / (each.rows() + positives),
                    lift(precision / ranking.positiveRate()));
        });
        return Html.of(note, Html.table(List.of("threshold", "rows", "precision", "recall", "f1", "lift"), rows));
    }

    private int firstCut() {
        double least = Math.min(LEAST_ROWS, ranking.rows(ranking.all()) / 100);
        return ranking.best(cut -> ranking.rows(cut) >= least ? -cut : Double.NEGATIVE_INFINITY);
    }

    private List<double[]> points(int firstCut, IntToDoubleFunction x, IntToDoubleFunction y) {
        return IntStream.rangeClosed(firstCut, ranking.all())
                .mapToObj(cut -> new double[] {x.applyAsDouble(cut), y.applyAsDouble(cut)})
                .toList();
    }

    private static Axis heights(String title, List<double[]> points) {
        return Axis.linear(title, points.stream().mapToDouble(point -> point[1]).toArray());
    }
}
