package dev.millrace.internal.algorithms.sums;

import dev.millrace.pipeline.Partitions;
import java.util.TreeMap;

/** Exact sums by class, where the number of classes is not known beforehand. */
public final class ClassTotals {
    private ClassTotals() {}

    /** One round: a sum for each class up to the highest that has a term. */
    public static <T> double[] of(Partitions<T> data, TermSums.Source<T> source) {
        TreeMap<Integer, ExactSum> sums = data.aggregate(
                items -> {
                    TreeMap<Integer, ExactSum> own = new TreeMap<>();
                    source.emit(
                            items,
                            (k, term) -> own.computeIfAbsent(k, unused -> new ExactSum())
                                    .add(term));
                    return own;
                },
                (a, b) -> {
                    b.forEach((k, sum) -> a.merge(k, sum, ExactSum::merge));
                    return a;
                });
        double[] totals = new double[sums.isEmpty() ? 0 : sums.lastKey() + 1];
        sums.forEach((k, sum) -> totals[k] = sum.value());
        return totals;
    }
}
