package dev.millrace.internal.algorithms.statistics;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import dev.millrace.data.Row;
import dev.millrace.internal.algorithms.examples.FeatureIndex;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.pipeline.Dataset;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Exact quantiles, in a few rounds and bounded memory. A sketch alone would depend on the order of the rows. So it only suggests
 * a narrow range around each quantile. The next round counts the values up to that range and looks into it, until a range has so
 * few values that they can be fetched.
 */
public final class Quantiles {
    /** The values that a round may fetch in all, and from one range. */
    private static final int FETCHED = 1 << 22;

    private static final int FEWEST_FETCHED = 1 << 8;
    private static final int MOST_FETCHED = 1 << 16;
    /** A new range reaches this share of the old one to either side of the estimate. */
    private static final double MARGIN = 0.02;

    /** The value of a feature that has {@code before} values before it. It is probably from {@code low} to {@code high}. */
    private record Wanted(int feature, int quantile, long before, double low, double high, double[] marks) {}

    /**
     * Where one feature's values are counted: at each cut, and in each gap before, between and after the cuts. Gaps have the even
     * places. Zero is always a cut, and its values are not visited.
     */
    private record Cuts(double[] at, boolean[] opened) implements Serializable {
        int placeOf(double value) {
            int found = Arrays.binarySearch(at, value);
            return found >= 0 ? 2 * found + 1 : 2 * (-found - 1);
        }
    }

    private record Counts(long[] byPlace, @Nullable RangeContent[] gaps) implements Serializable {
        Counts merge(Counts other) {
            Arrays.setAll(byPlace, place -> byPlace[place] + other.byPlace[place]);
            for (int gap = 0; gap < gaps.length; gap++) {
                RangeContent ours = gaps[gap];
                RangeContent theirs = other.gaps[gap];
                if (theirs != null) {
                    gaps[gap] = ours == null ? theirs : ours.merge(theirs);
                }
            }
            return this;
        }
    }

    private Quantiles() {}

    /**
     * By feature and probability: the least value that this share of the values is at or below, as Spark defines it. NaN for a
     * feature that is always missing.
     */
    public static double[][] of(Dataset data, RowNumbers numbers, Ranges ranges, IntFunction<double[]> probabilities) {
        double[][] results = new double[ranges.width()][];
        List<Wanted> open = new ArrayList<>();
        for (int j = 0; j < results.length; j++) {
            double[] shares = probabilities.apply(j);
            results[j] = new double[shares.length];
            for (int q = 0; q < shares.length; q++) {
                long before = Math.max(0, (long) Math.ceil(shares[q] * ranges.count(j)) - 1);
                if (ranges.count(j) == 0) {
                    results[j][q] = Double.NaN;
                } else if (before < ranges.negative[j]) {
                    open.add(new Wanted(j, q, before, ranges.min(j), 0, new double[0]));
                } else if (before >= ranges.negative[j] + ranges.zeros(j)) {
                    open.add(new Wanted(j, q, before, 0, ranges.max(j), new double[0]));
                }
            }
        }
        while (!open.isEmpty()) {
            open = narrow(data, numbers, ranges, open, results);
        }
        return results;
    }

    private static List<Wanted> narrow(
            Dataset data, RowNumbers numbers, Ranges ranges, List<Wanted> open, double[][] results) {
        SortedMap<Integer, List<Wanted>> byFeature =
                open.stream().collect(Collectors.groupingBy(Wanted::feature, TreeMap::new, Collectors.toList()));
        int[] features = Ints.toArray(byFeature.keySet());
        Cuts[] cuts = byFeature.values().stream().map(Quantiles::cutsFor).toArray(Cuts[]::new);
        int fetched = Ints.constrainToRange(FETCHED / (2 * open.size()), FEWEST_FETCHED, MOST_FETCHED);
        Counts[] counts = data.partitions().aggregate(rows -> count(rows, numbers, features, cuts, fetched), (a, b) -> {
            Arrays.setAll(a, i -> a[i].merge(b[i]));
            return a;
        });
        List<Wanted> next = new ArrayList<>();
        for (int i = 0; i < features.length; i++) {
            long[] upTo = counts[i].byPlace.clone();
            upTo[cuts[i].placeOf(0)] = ranges.zeros(features[i]);
            Arrays.parallelPrefix(upTo, Long::sum);
            int place = 0;
            for (Wanted wanted : requireNonNull(byFeature.get(features[i])).stream()
                    .sorted(Comparator.comparingLong(Wanted::before))
                    .toList()) {
                while (upTo[place] <= wanted.before) {
                    place++;
                }
                RangeContent gap = counts[i].gaps[place / 2];
                long within = wanted.before - (place == 0 ? 0 : upTo[place - 1]);
                if (place % 2 == 1) {
                    results[wanted.feature][wanted.quantile] = cuts[i].at[place / 2];
                } else if (gap != null && gap.isWhole()) {
                    results[wanted.feature][wanted.quantile] = gap.valueAt(within);
                } else {
                    next.add(gap != null ? around(wanted, gap, within) : inGap(wanted, cuts[i], place / 2));
                }
            }
        }
        return next;
    }

    /** The ends of the gap become cuts, so that each round leaves fewer values, however bad the estimate is. */
    private static Wanted around(Wanted wanted, RangeContent gap, long within) {
        double share = (within + 0.5) / gap.count;
        return new Wanted(
                wanted.feature,
                wanted.quantile,
                wanted.before,
                gap.estimate(share - MARGIN),
                gap.estimate(share + MARGIN),
                new double[] {gap.min, gap.estimate(share), gap.max});
    }

    /** After an estimate that has missed. The outermost gaps never hold a wanted value. */
    private static Wanted inGap(Wanted wanted, Cuts cuts, int gap) {
        return new Wanted(
                wanted.feature, wanted.quantile, wanted.before, cuts.at[gap - 1], cuts.at[gap], new double[0]);
    }

    private static Cuts cutsFor(List<Wanted> all) {
        double[] at = all.stream()
                .flatMapToDouble(
                        each -> DoubleStream.concat(DoubleStream.of(0, each.low, each.high), Arrays.stream(each.marks)))
                .map(cut -> cut + 0.0)
                .sorted()
                .distinct()
                .toArray();
        Cuts cuts = new Cuts(at, new boolean[at.length + 1]);
        for (Wanted each : all) {
            for (int gap = cuts.placeOf(each.low + 0.0) / 2 + 1; gap <= cuts.placeOf(each.high + 0.0) / 2; gap++) {
                cuts.opened[gap] = true;
            }
        }
        return cuts;
    }

    private static Counts[] count(Iterable<Row> rows, RowNumbers numbers, int[] features, Cuts[] cuts, int fetched) {
        FeatureIndex index = new FeatureIndex(features);
        Counts[] counts = Arrays.stream(cuts)
                .map(each -> new Counts(new long[2 * each.at.length + 1], new RangeContent[each.opened.length]))
                .toArray(Counts[]::new);
        VectorEntries.Visitor visitor = (feature, value) -> {
            int i = value == 0 || Double.isNaN(value) ? -1 : index.positionOf(feature);
            if (i >= 0) {
                int place = cuts[i].placeOf(value);
                counts[i].byPlace[place]++;
                if (place % 2 == 0 && cuts[i].opened[place / 2]) {
                    RangeContent gap =
                            Objects.requireNonNullElseGet(counts[i].gaps[place / 2], () -> new RangeContent(fetched));
                    counts[i].gaps[place / 2] = gap;
                    gap.add(value);
                }
            }
        };
        rows.forEach(row -> VectorEntries.forEach(numbers.of(row), visitor));
        return counts;
    }
}
