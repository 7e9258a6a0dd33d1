package dev.millrace.internal.algorithms.columns;

import java.util.stream.IntStream;

/** From margins to probabilities and classes, in forms that do not overflow. */
public final class Probabilities {
    /** A lower probability counts as this one in a log loss, as in Spark. */
    public static final double LEAST = 1e-15;

    private Probabilities() {}

    /** The log loss of a row, from the probability that its own class was given. */
    public static double logLoss(double ofTruth) {
        return -Math.log(Math.max(LEAST, ofTruth));
    }

    public static double sigmoid(double margin) {
        return 1 / (1 + Math.exp(-margin));
    }

    /** Of two classes, from the log-odds of the first. */
    public static double[] ofTwo(double margin) {
        double first = sigmoid(margin);
        return new double[] {first, 1 - first};
    }

    /** Of any number of classes, as a new array. */
    public static double[] of(double[] margins) {
        double[] probabilities = margins.clone();
        softmax(probabilities);
        return probabilities;
    }

    /** Replaces margins by probabilities. */
    public static void softmax(double[] margins) {
        double top = margins[0];
        for (double margin : margins) {
            top = Math.max(top, margin);
        }
        double sum = 0;
        for (int k = 0; k < margins.length; k++) {
            // The comparison keeps an infinite margin from giving NaN.
            margins[k] = margins[k] == top ? 1 : Math.exp(margins[k] - top);
            sum += margins[k];
        }
        for (int k = 0; k < margins.length; k++) {
            margins[k] /= sum;
        }
    }

    /** The first of the largest. */
    public static int argmax(double[] values) {
        int best = 0;
        for (int k = 1; k < values.length; k++) {
            best = values[k] > values[best] ? k : best;
        }
        return best;
    }

    /** The class whose probability is largest against its threshold. */
    public static int argmax(double[] probabilities, double[] thresholds) {
        return argmax(IntStream.range(0, thresholds.length)
                .mapToDouble(k -> thresholds[k] == 0 ? Double.POSITIVE_INFINITY : probabilities[k] / thresholds[k])
                .toArray());
    }
}
