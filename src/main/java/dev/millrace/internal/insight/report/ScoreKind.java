package dev.millrace.internal.insight.report;

import java.math.BigDecimal;

/** What a classifier ranks rows by. */
enum ScoreKind {
    PROBABILITY,
    MARGIN;

    /** A number between 0 and 1 that rises with the score. Unlike the sigmoid, it keeps large margins apart. */
    double toUnit(double score) {
        if (this == PROBABILITY) {
            return score;
        }
        return score < 0 ? 1 / (2 - score) : 1 - 1 / (2 + score);
    }

    /** The inverse of {@link #toUnit}. */
    double score(double unit) {
        if (this == PROBABILITY) {
            return unit;
        }
        return unit < 0.5 ? 2 - 1 / unit : 1 / (1 - unit) - 2;
    }

    BigDecimal usualThreshold() {
        return new BigDecimal(this == PROBABILITY ? "0.50" : "0.00");
    }
}
