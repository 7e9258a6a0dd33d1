package dev.millrace.internal.algorithms.optim;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;

/** The loop and the stopping rules that the optimisers share. The rules are Spark's, so that {@code tol} means the same. */
public abstract class Optimizer {
    /** Arrays of the problem's size that a run holds at once. */
    public static final int ARRAYS = 2 * Curvature.MEMORY + 5;

    /** The objective has converged when it has hardly moved over this many iterations. */
    private static final int WINDOW = 20;

    private static final double SMALLEST_GRADIENT = 1e-8;

    private static final int HALVINGS = 60;

    /** Hears of each iteration. */
    public interface Listener {
        void iterated(int iteration, double objective);
    }

    Optimizer() {}

    /** Sets the value and the gradient of a point. */
    void evaluate(Objective objective, Point point) {
        point.value = objective.evaluate(point.x, point.gradient);
    }

    /** The size of the part of the gradient that a step could still follow. */
    double gradientNorm(Point point) {
        return DenseArrays.norm(point.gradient);
    }

    /** Whether a variable was held in place over a step. */
    boolean isPinned(int i, Point from, Point to) {
        return false;
    }

    /** Halves a step until the value falls by a share of what the slope promises. {@code move} writes {@code to.x}. */
    final boolean backtrack(
            Objective objective, Point from, Point to, double[] slope, double first, DoubleConsumer move) {
        for (int halvings = 0; halvings < HALVINGS; halvings++) {
            move.accept(Math.scalb(first, -halvings));
            double promised = 0;
            for (int i = 0; i < slope.length; i++) {
                promised += slope[i] * (to.x[i] - from.x[i]);
            }
            if (!(Math.abs(promised) > Math.ulp(from.value))) {
                return false;
            }
            if (promised < 0) {
                evaluate(objective, to);
                if (to.value < from.value && to.value <= from.value + WolfeSearch.DECREASE * promised) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Finds and evaluates a better point, in {@code to}. Returns false if it finds none. */
    abstract boolean step(Objective objective, Point from, Point to, Curvature curvature);

    public final Solution minimize(Objective objective, double[] start, int maxIter, double tol, Listener listener) {
        Point current = new Point(start.clone());
        Point next = new Point(new double[start.length]);
        Curvature curvature = new Curvature();
        evaluate(objective, current);
        List<Double> history = new ArrayList<>(List.of(current.value));
        while (history.size() <= maxIter && !converged(current, history, tol)) {
            if (!step(objective, current, next, curvature)) {
                if (curvature.isEmpty()) {
                    break;
                }
                // The estimate may have led astray, so try once more along the plain gradient.
                curvature.clear();
                continue;
            }
            remember(curvature, current, next);
            Point previous = current;
            current = next;
            next = previous;
            history.add(current.value);
            listener.iterated(history.size() - 1, current.value);
        }
        Solution.End unconverged = history.size() > maxIter ? Solution.End.MAX_ITER : Solution.End.LINE_SEARCH;
        Solution.End end = converged(current, history, tol) ? Solution.End.CONVERGED : unconverged;
        return new Solution(
                current.x, history.stream().mapToDouble(Double::doubleValue).toArray(), end, gradientNorm(current));
    }

    private void remember(Curvature curvature, Point from, Point to) {
        curvature.add(from, to, i -> isPinned(i, from, to));
    }

    private boolean converged(Point point, List<Double> history, double tol) {
        boolean flat = history.size() > WINDOW
                && history.get(history.size() - WINDOW) - point.value <= tol * Math.abs(history.get(0));
        return flat || gradientNorm(point) <= Math.max(tol * Math.abs(point.value), SMALLEST_GRADIENT);
    }
}
