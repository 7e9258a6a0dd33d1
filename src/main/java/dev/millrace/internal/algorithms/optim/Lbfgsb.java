package dev.millrace.internal.algorithms.optim;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.SingularMatrixException;

/** L-BFGS-B (Byrd, Lu, Nocedal and Zhu, 1995), for a smooth convex objective within a box. */
public final class Lbfgsb extends Optimizer {
    private final double[] lower;
    private final double[] upper;

    /** Bounds may be infinite. The start must lie within them. */
    public Lbfgsb(double[] lower, double[] upper) {
        this.lower = lower;
        this.upper = upper;
    }

    @Override
    double gradientNorm(Point point) {
        double[] projected = new double[lower.length];
        Arrays.setAll(projected, i -> point.x[i] - clamp(i, point.x[i] - point.gradient[i]));
        return DenseArrays.norm(projected);
    }

    @Override
    boolean step(Objective objective, Point from, Point to, Curvature curvature) {
        double[] target;
        try {
            CompactHessian hessian = curvature.compact();
            double[] shift = new double[hessian.rank()];
            target = cauchyPoint(from, hessian, shift);
            refine(from, hessian, shift, target);
        } catch (SingularMatrixException e) {
            return false;
        }
        return backtrack(
                objective,
                from,
                to,
                from.gradient,
                1,
                length -> Arrays.setAll(
                        to.x, i -> length == 1 ? target[i] : clamp(i, from.x[i] + length * (target[i] - from.x[i]))));
    }

    /**
     * The first minimum of the quadratic model along the gradient's path, which bends at each bound that it meets.
     *
     * @param shift receives {@code W' (point - x)}
     */
    private double[] cauchyPoint(Point from, CompactHessian hessian, double[] shift) {
        int n = lower.length;
        double[] arrival = new double[n];
        double[] direction = new double[n];
        for (int i = 0; i < n; i++) {
            double gradient = from.gradient[i];
            double bound = gradient < 0 ? upper[i] : lower[i];
            arrival[i] = gradient == 0 ? Double.POSITIVE_INFINITY : (from.x[i] - bound) / gradient;
            direction[i] = arrival[i] > 0 ? -gradient : 0;
        }
        int[] order = IntStream.range(0, n)
                .filter(i -> arrival[i] > 0 && Double.isFinite(arrival[i]))
                .boxed()
                .sorted(Comparator.comparingDouble(i -> arrival[i]))
                .mapToInt(Integer::intValue)
                .toArray();

        double[] point = from.x.clone();
        double[] heading = hessian.project(direction);
        double first = -DenseArrays.dot(direction, direction);
        double second = -hessian.theta() * first - DenseArrays.dot(heading, hessian.middle(heading));
        double floor = Math.ulp(1.0) * second;
        double time = 0;
        for (int i : order) {
            double span = arrival[i] - time;
            if (-first / second < span) {
                break;
            }
            point[i] = direction[i] > 0 ? upper[i] : lower[i];
            DenseArrays.addScaled(shift, span, heading, shift);
            double gradient = from.gradient[i];
            double[] row = hessian.row(i);
            double[] weighted = hessian.middle(row);
            first += span * second
                    + gradient
                            * (gradient + hessian.theta() * (point[i] - from.x[i]) - DenseArrays.dot(weighted, shift));
            second -= gradient
                    * (hessian.theta() * gradient
                            + 2 * DenseArrays.dot(weighted, heading)
                            + gradient * DenseArrays.dot(weighted, row));
            second = Math.max(second, floor);
            DenseArrays.addScaled(heading, gradient, row, heading);
            direction[i] = 0;
            time = arrival[i];
        }
        double rest = DenseArrays.norm(direction) == 0 ? 0 : Math.max(0, -first / second);
        DenseArrays.addScaled(shift, rest, heading, shift);
        for (int i = 0; i < n; i++) {
            point[i] = direction[i] == 0 ? point[i] : clamp(i, from.x[i] + (time + rest) * direction[i]);
        }
        return point;
    }

    /** Moves the variables that are off their bounds to the model's minimum, or as far toward it as the box allows. */
    private void refine(Point from, CompactHessian hessian, double[] shift, double[] point) {
        int[] free = IntStream.range(0, point.length)
                .filter(i -> point[i] > lower[i] && point[i] < upper[i])
                .toArray();
        double[] weighted = hessian.middle(shift);
        double[] residual = Arrays.stream(free)
                .mapToDouble(i -> from.gradient[i]
                        + hessian.theta() * (point[i] - from.x[i])
                        - DenseArrays.dot(hessian.row(i), weighted))
                .toArray();
        double[] move = hessian.solve(free, residual);
        DenseArrays.scale(-1, move);

        // Projecting usually gets further than stopping at the first bound (Morales and Nocedal, 2011), but may not
        // descend.
        double[] projected = point.clone();
        double share = 1;
        for (int k = 0; k < free.length; k++) {
            int i = free[k];
            projected[i] = clamp(i, point[i] + move[k]);
            if (move[k] != 0) {
                double bound = move[k] > 0 ? upper[i] : lower[i];
                share = Math.min(share, (bound - point[i]) / move[k]);
            }
        }
        boolean descends = IntStream.range(0, point.length)
                        .mapToDouble(i -> from.gradient[i] * (projected[i] - from.x[i]))
                        .sum()
                < 0;
        for (int k = 0; k < free.length; k++) {
            point[free[k]] = descends ? projected[free[k]] : clamp(free[k], point[free[k]] + share * move[k]);
        }
    }

    private double clamp(int i, double value) {
        return Math.max(lower[i], Math.min(upper[i], value));
    }
}
