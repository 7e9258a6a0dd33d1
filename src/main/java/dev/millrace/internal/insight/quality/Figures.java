package dev.millrace.internal.insight.quality;

import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Metrics as people read them. */
public final class Figures {
    private static final int DECIMALS = 4;
    private static final int MOST_DECIMALS = 9;

    private Figures() {}

    /** Four decimals, or as many as keep three digits of a small value, and two of the distance between a share and 1. */
    public static String show(double value) {
        double size = Math.abs(value);
        int decimals = size > 0 && size < 1 ? Math.max(decimalsFor(size, 3), decimalsFor(1 - size, 2)) : DECIMALS;
        return decimals > MOST_DECIMALS && size < 0.5
                ? String.format(Locale.ROOT, "%.2e", value)
                : String.format(Locale.ROOT, "%." + Math.min(MOST_DECIMALS, decimals) + "f", value);
    }

    /** As in "accuracy 0.9977, logLoss 0.00908". */
    public static String list(Map<String, Double> metrics) {
        return metrics.entrySet().stream()
                .map(metric -> metric.getKey() + " " + show(metric.getValue()))
                .collect(Collectors.joining(", "));
    }

    private static int decimalsFor(double value, int digits) {
        return Math.max(DECIMALS, digits - 1 - (int) Math.floor(Math.log10(value) + 1e-9));
    }
}
