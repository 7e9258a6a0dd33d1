package dev.millrace.internal.algorithms.statistics;

import java.util.Arrays;

/** Whether two columns of a sample go together more than chance would have it. Each strength is in standard deviations of chance. */
public final class Association {
    /** A column is cut into about so many parts of equal size. */
    private static final int PARTS = 8;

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

    private static double used(double[] totals) {
        return (double) Arrays.stream(totals).filter(total -> total > 0).count();
    }

    /** A missing value is a part of its own, and so is each of a few values. */
    private static int[] parts(Ranks column) {
        double[] shares = column.shares();
        int[] parts = new int[shares.length];
        Arrays.setAll(parts, row -> {
            int code = column.codes()[row];
            return code == column.distinct() ? PARTS : column.distinct() <= PARTS ? code : (int) (shares[row] * PARTS);
        });
        return parts;
    }
}
