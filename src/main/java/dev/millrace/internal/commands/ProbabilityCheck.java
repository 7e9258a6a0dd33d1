package dev.millrace.internal.commands;

import static java.util.Objects.requireNonNull;

import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What a gate with no metric named asks of a classifier besides its accuracy, which is much the same for all models where a class
 * is rare. Its log loss must not be clearly worse. Where a version has no probabilities, its area under the ROC curve must not.
 *
 * @param standardError of the difference in log loss; it takes a job, and is NaN if that fails
 */
record ProbabilityCheck(Evaluation.Result ours, Evaluation.Result theirs, DoubleSupplier standardError) {
    static final String LOG_LOSS = "logLoss";
    private static final String AREA = "areaUnderROC";

    /** On many rows even a trifle is beyond chance. It is a share of the log loss, or an amount of the area. */
    private static final double TRIFLE = 0.01;

    /** Chance passes this many standard errors once in 44 comparisons. */
    private static final double ERRORS = 2;

    /** A difference that k rows make is at most about the root of k standard errors, so a gross one needs fewer. One row is still not enough. */
    private static final double ERRORS_IF_GROSS = 1.3;

    private static final double GROSS = 0.2;

    /** Whether a log loss is higher than another by more than a trifle, and by more than chance. */
    static boolean isClearlyWorse(double loss, double other, double standardError) {
        double excess = loss - other;
        if (excess > GROSS * other) {
            return Double.isNaN(standardError) || excess > ERRORS_IF_GROSS * standardError;
        }
        return excess > TRIFLE * other && excess > ERRORS * standardError;
    }

    /** Null if the new version passes. */
    @Nullable
    String objection(Consumer<String> warnings) {
        Double loss = ours.metrics().get(LOG_LOSS);
        Double liveLoss = theirs.metrics().get(LOG_LOSS);
        String worseArea = worseArea();
        if (loss == null || liveLoss == null) {
            if (!hasAreas()) {
                warnings.accept(
                        "the gate goes by accuracy alone, since version " + (loss == null ? ours : theirs).version()
                                + " gives no probabilities, and there is no " + AREA + " to compare");
            }
            return worseArea;
        }
        // Rows of one class would only reward the version that leans more to that class.
        if (loss > (1 + TRIFLE) * liveLoss && HoldoutCheck.rareRows(ours) > 0) {
            double error = standardError.getAsDouble();
            String figures = figures(LOG_LOSS, loss, liveLoss);
            if (isClearlyWorse(loss, liveLoss, error)) {
                return figures + ", which is clearly better"
                        + (Double.isNaN(error)
                                ? ""
                                : String.format(Locale.ROOT, " (the standard error of the difference is %.3g)", error));
            } else if (loss > (1 + GROSS / 2) * liveLoss) {
                warnings.accept("version " + ours.version() + " may be worse: " + figures
                        + ", but these rows are too few to rule out chance");
            }
        }
        if (worseArea != null) {
            warnings.accept("version " + ours.version() + " ranks the rows worse: " + worseArea
                    + ". To gate on that, give --gate-metric " + AREA);
        }
        return null;
    }

    private boolean hasAreas() {
        return ours.metrics().containsKey(AREA) && theirs.metrics().containsKey(AREA);
    }

    private @Nullable String worseArea() {
        if (!hasAreas()) {
            return null;
        }
        double area = requireNonNull(ours.metrics().get(AREA));
        double liveArea = requireNonNull(theirs.metrics().get(AREA));
        double error = Math.sqrt(varianceOf(area) + varianceOf(liveArea));
        return liveArea - area > Math.max(TRIFLE, ERRORS * error)
                ? figures(AREA, area, liveArea) + ", which is clearly better"
                : null;
    }

    /** Hanley and McNeil's formula. */
    private double varianceOf(double area) {
        double rare = (double) HoldoutCheck.rareRows(ours);
        double others = ours.counts().rows() - rare;
        double square = area * area;
        return (area
                        - square
                        + (rare - 1) * (area / (2 - area) - square)
                        + (others - 1) * (2 * square / (1 + area) - square))
                / (rare * others);
    }

    private String figures(String metric, double value, double liveValue) {
        return String.format(
                Locale.ROOT,
                "its %s is %.6f, and that of version %d is %.6f",
                metric,
                value,
                theirs.version(),
                liveValue);
    }
}
