package dev.millrace.internal.algorithms.statistics;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;

/** Whether two columns of a sample go together more than chance would have it. Each strength is in standard deviations of chance. */
public final class Association {
    /** A column is cut into about so many parts of equal size. */
    private static final int PARTS = 8;

    /** Of more classes, only the first so many are looked at. */
    public static final int MOST_CLASSES = 64;

    private Association() {}

    /** Spearman's correlation; 0 if a column is constant. */
    public static double correlation(Ranks first, Ranks second) {
        double[] x = first.shares();
        double[] y = second.shares();
        double xy = 0;
        double xx = 0;
        double yy = 0;
        for (int row = 0; row < x.length; row++) {
            xy += (x[row] - 0.5) * (y[row] - 0.5);
            xx += (x[row] - 0.5) * (x[row] - 0.5);
            yy += (y[row] - 0.5) * (y[row] - 0.5);
        }
        return xx == 0 || yy == 0 ? 0 : xy / Math.sqrt(xx * yy);
    }

    /** How surely one rises with the other. Against two classes, it is the test of Mann and Whitney. */
    public static double rising(Ranks first, Ranks second) {
        return correlation(first, second) * Math.sqrt(Math.max(0, first.codes().length - 1));
    }

    /** How surely they depend on each other in any way: Pearson's chi-squared over their parts, made normal as by Wilson and Hilferty. */
    public static double dependence(Ranks first, Ranks second) {
        int[] x = parts(first);
        int[] y = parts(second);
        double[][] table = new double[PARTS + 1][PARTS + 1];
        double[] ofX = new double[PARTS + 1];
        double[] ofY = new double[PARTS + 1];
        for (int row = 0; row < x.length; row++) {
            table[x[row]][y[row]]++;
            ofX[x[row]]++;
            ofY[y[row]]++;
        }
        double chiSquared = 0;
        for (int i = 0; i <= PARTS; i++) {
            for (int j = 0; j <= PARTS; j++) {
                double expected = ofX[i] * ofY[j] / x.length;
                chiSquared += expected > 0 ? Math.pow(table[i][j] - expected, 2) / expected : 0;
            }
        }
        double freedom = (used(ofX) - 1) * (used(ofY) - 1);
        double variance = 2 / (9 * freedom);
        return freedom <= 0 ? 0 : (Math.cbrt(chiSquared / freedom) - 1 + variance) / Math.sqrt(variance);
    }

    /**
     * How surely the features together go with the labels, where each may be too weak to show. The even rows give each feature a weight, and the
     * odd rows test the weighted sum, so neither the number of features nor their overlap adds to chance.
     */
    public static double together(Collection<Ranks> features, Ranks labels, boolean classes) {
        List<double[]> columns =
                features.stream().map(Association::standardised).toList();
        if (!classes) {
            return together(columns, standardised(labels));
        }
        int count = Math.min(MOST_CLASSES, labels.distinct());
        double sum = 0;
        for (int k = 0; k < count; k++) {
            int own = k;
            sum += together(
                    columns,
                    standardised(Ranks.of(Arrays.stream(labels.codes())
                            .mapToDouble(code -> code == own ? 1 : 0)
                            .toArray())));
        }
        return overClasses(sum, count);
    }

    /** From the sum of a strength for each class. The classes have one degree of freedom fewer than their number. */
    public static double overClasses(double sum, int classes) {
        return classes < 2 ? sum : sum * Math.sqrt(classes - 1) / classes;
    }

    private static double together(List<double[]> columns, double[] target) {
        double[] scores = new double[target.length / 2];
        for (double[] column : columns) {
            double weight = 0;
            for (int row = 0; row < target.length; row += 2) {
                weight += column[row] * target[row];
            }
            for (int i = 0; i < scores.length; i++) {
                scores[i] += weight * column[2 * i + 1];
            }
        }
        double[] odd = new double[scores.length];
        Arrays.setAll(odd, i -> target[2 * i + 1]);
        return rising(Ranks.of(scores), Ranks.of(odd));
    }

    /** The ranks, with a mean of 0 and a length of 1; zeros for a constant column. */
    private static double[] standardised(Ranks column) {
        double[] values = column.shares();
        Arrays.setAll(values, row -> values[row] - 0.5);
        double length = MathArrays.safeNorm(values);
        return length == 0 ? values : MathArrays.scale(1 / length, values);
    }

    private static double used(double[] totals) {
        return (double) Arrays.stream(totals).filter(total -> total > 0).count();
    }

    /** A missing value is a part of its own, and so is each of a few values. */
    private static int[] parts(Ranks column) {
        double[] shares = column.shares();
        int[] parts = new int[shares.length];
        Arrays.setAll(parts, row -> {
            int code = column.codes()[row];
            if (code == column.distinct()) {
                return PARTS;
            }
            return column.distinct() <= PARTS ? code : (int) (shares[row] * PARTS);
        });
        return parts;
    }
}
