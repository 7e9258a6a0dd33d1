package dev.millrace.internal.algorithms.optim;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/** The last few steps and the changes of gradient that they caused: L-BFGS's estimate of the inverse Hessian. */
final class Curvature {
    static final int MEMORY = 10;

    private record Pair(double[] step, double[] change, double product, double changeSquared) {}

    /** Newest first. */
    private final List<Pair> pairs = new ArrayList<>();

    boolean isEmpty() {
        return pairs.isEmpty();
    }

    void clear() {
        pairs.clear();
    }

    void add(Point from, Point to, IntPredicate pinned) {
        Pair oldest = pairs.size() == MEMORY ? pairs.remove(MEMORY - 1) : null;
        double[] step = oldest != null ? oldest.step() : new double[from.x.length];
        double[] change = oldest != null ? oldest.change() : new double[from.x.length];
        double product = DenseArrays.sum(step.length, (start, end) -> {
            for (int i = start; i < end; i++) {
                step[i] = to.x[i] - from.x[i];
                change[i] = pinned.test(i) ? 0 : to.gradient[i] - from.gradient[i];
            }
            return DenseArrays.dot(step, change, start, end);
        });
        // Otherwise the estimate would cease to be positive definite.
        if (product > 0) {
            pairs.add(0, new Pair(step, change, product, DenseArrays.dot(change, change)));
        }
    }

    /** The two-loop recursion (Nocedal and Wright, algorithm 7.4): {@code out = -H * gradient}. */
    void descend(double[] gradient, double[] out) {
        int count = pairs.size();
        if (count == 0) {
            Arrays.setAll(out, i -> -gradient[i]);
            return;
        }
        // Each pass over the vector also takes the product that the next one needs.
        double[] alphas = new double[count];
        double product = DenseArrays.dot(pairs.get(0).step(), gradient);
        for (int i = 0; i < count; i++) {
            Pair pair = pairs.get(i);
            boolean last = i == count - 1;
            alphas[i] = product / pair.product();
            double[] from = i == 0 ? gradient : out;
            double scale = last ? pairs.get(0).product() / pairs.get(0).changeSquared() : 1;
            double[] nextFactor = last ? pair.change() : pairs.get(i + 1).step();
            product = DenseArrays.addScaledAndDot(from, -alphas[i], pair.change(), scale, out, nextFactor);
        }
        for (int i = count - 1; i >= 0; i--) {
            Pair pair = pairs.get(i);
            product = DenseArrays.addScaledAndDot(
                    out,
                    alphas[i] - product / pair.product(),
                    pair.step(),
                    i == 0 ? -1 : 1,
                    out,
                    i == 0 ? out : pairs.get(i - 1).change());
        }
    }

    CompactHessian compact() {
        return new CompactHessian(
                Lists.reverse(pairs).stream().map(Pair::step).toList(),
                Lists.reverse(pairs).stream().map(Pair::change).toList());
    }
}
