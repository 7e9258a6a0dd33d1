package dev.millrace.internal.algorithms.bayes;

import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.examples.FeatureIndex;
import dev.millrace.internal.algorithms.examples.FeatureMoments;
import dev.millrace.internal.algorithms.statistics.ClassMoments;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.flink.ml.linalg.DenseMatrix;

/**
 * What naive Bayes has learned. Saved models hold these components by name.
 *
 * @param features ascending: those that were ever non-zero. One more place after them stands for all others
 * @param pi the logarithm of each class's share; minus infinity for a class that had no rows
 * @param theta by place, and then by class: the logarithm of a probability, or a gaussian's mean
 * @param sigma beside it, a gaussian's variance; else empty
 */
public record BayesTables(int numFeatures, int[] features, double[] pi, double[] theta, double[] sigma) {
    /** Of the largest variance of a feature, this share is added to all variances. */
    private static final double VARIANCE_FLOOR = 1e-9;

    /** The labels that were seen are class indices. */
    public static BayesTables learn(
            BayesKind kind, double smoothing, FeatureMoments moments, ClassMoments seen, int classes) {
        int places = moments.active.length + 1;
        int count = seen.labels.length;
        double extra = kind == BayesKind.GAUSSIAN ? 0 : smoothing;
        double total = Arrays.stream(seen.weights).sum();
        double[] pi = new double[classes];
        Arrays.fill(pi, Double.NEGATIVE_INFINITY);
        IntStream.range(0, count)
                .forEach(k ->
                        pi[(int) seen.labels[k]] = Math.log(seen.weights[k] + extra) - Math.log(total + count * extra));
        if (kind == BayesKind.GAUSSIAN) {
            double[] means = seen.means();
            double largest = Math.pow(Arrays.stream(moments.deviation).max().orElse(0), 2);
            double floor = largest > 0 ? Math.max(Double.MIN_NORMAL, VARIANCE_FLOOR * largest) : 1;
            double[] sigma = Arrays.stream(byClass(seen.variances(means), seen, places, classes))
                    .map(variance -> variance + floor)
                    .toArray();
            return new BayesTables(moments.width(), moments.active, pi, byClass(means, seen, places, classes), sigma);
        }
        double[] counts = byClass(seen.sums(), seen, places, classes);
        for (int at = 0; kind == BayesKind.COMPLEMENT && at < counts.length; at += classes) {
            double all = Arrays.stream(counts, at, at + classes).sum();
            IntStream.range(at, at + classes).forEach(cell -> counts[cell] = all - counts[cell]);
        }
        double[] theta = new double[counts.length];
        for (int i = 0; i < count; i++) {
            int k = (int) seen.labels[i];
            double whole = kind == BayesKind.BERNOULLI
                    ? seen.weights[i] + 2 * smoothing
                    : IntStream.range(0, places)
                                    .mapToDouble(j -> counts[j * classes + k])
                                    .sum()
                            + moments.width() * smoothing;
            for (int cell = k; cell < theta.length; cell += classes) {
                theta[cell] = (kind == BayesKind.COMPLEMENT ? -1 : 1)
                        * Math.min(0, Math.log(counts[cell] + smoothing) - (whole > 0 ? Math.log(whole) : 0));
            }
        }
        return new BayesTables(moments.width(), moments.active, pi, theta, new double[0]);
    }

    /** From the labels that were seen to all classes, with zeros for the other classes and for the last place. */
    private static double[] byClass(double[] cells, ClassMoments seen, int places, int classes) {
        double[] all = new double[places * classes];
        int count = seen.labels.length;
        for (int cell = 0; cell < cells.length; cell++) {
            all[cell / count * classes + (int) seen.labels[cell % count]] = cells[cell];
        }
        return all;
    }

    /** From tables that have every feature. */
    public static BayesTables ofAllFeatures(double[] pi, double[] theta, double[] sigma) {
        int width = theta.length / pi.length;
        return new BayesTables(
                width,
                IntStream.range(0, width).toArray(),
                pi,
                Arrays.copyOf(theta, theta.length + pi.length),
                sigma.length == 0 ? sigma : Arrays.copyOf(sigma, sigma.length + pi.length));
    }

    /** With an amount added to the logarithm of each class's share. The shares still add up to 1. */
    public BayesTables shifted(double[] offsets) {
        double[] moved = MathArrays.ebeAdd(pi, offsets);
        int top = Probabilities.argmax(moved);
        double excess = moved[top] - Math.log(Probabilities.of(moved)[top]);
        return new BayesTables(
                numFeatures,
                features,
                Arrays.stream(moved).map(each -> each - excess).toArray(),
                theta,
                sigma);
    }

    /** One of the tables, with a row for each class and a column for each feature. */
    public DenseMatrix matrix(double[] table) {
        if (table.length == 0) {
            return new DenseMatrix(0, 0);
        }
        FeatureIndex index = new FeatureIndex(features);
        double[] byColumn = new double[Math.multiplyExact(pi.length, numFeatures)];
        for (int feature = 0; feature < numFeatures; feature++) {
            int position = index.positionOf(feature);
            System.arraycopy(
                    table,
                    (position < 0 ? features.length : position) * pi.length,
                    byColumn,
                    feature * pi.length,
                    pi.length);
        }
        return new DenseMatrix(pi.length, numFeatures, byColumn);
    }
}
