package dev.millrace.internal.algorithms.kmeans;

import com.google.common.primitives.Doubles;
import com.google.common.primitives.Longs;
import dev.millrace.MillraceException;
import dev.millrace.internal.algorithms.examples.ExampleReader;
import dev.millrace.internal.algorithms.sums.ExactSum;
import dev.millrace.internal.algorithms.sums.FixedPoint;
import dev.millrace.internal.algorithms.sums.TermSums;
import dev.millrace.internal.base.Text;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Partitions;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.Vector;

/**
 * The mean silhouette, with Spark's squared distances: from -1 to 1, by how much nearer a point is to the rest of its cluster
 * than to the next cluster. The mean squared distance to a cluster is that to its centre plus its spread, so no pairs are needed.
 *
 * @param value NaN if there is only one cluster
 * @param weights of each cluster, by its number
 */
public record Silhouette(double value, SortedMap<Double, Double> weights) implements Serializable {
    private static final int MOST_CLUSTERS = 100_000;

    /** The reader's label is the column of clusters. */
    public static Silhouette of(Dataset data, ExampleReader reader, boolean cosine) {
        try (Partitions<Points> blocks =
                Points.cache(data, reader, cosine, row -> Double.doubleToLongBits(reader.label(row) + 0.0))) {
            long[] tags = tagsOf(blocks, reader);
            ToIntFunction<Points.Point> clusterOf =
                    (ToIntFunction<Points.Point> & Serializable) point -> Arrays.binarySearch(tags, point.tag());
            ClusterMeans.Result clusters = new ClusterMeans(blocks, reader)
                    .of(tags.length, () -> (point, cost) -> clusterOf.applyAsInt(point));
            List<Vector> means = clusters.means();
            double[] weights = clusters.weights();
            double[] spreads = TermSums.of(blocks, tags.length, (all, terms) -> {
                Centres centres = new Centres(means);
                for (Points.Point point : Points.in(all)) {
                    int own = clusterOf.applyAsInt(point);
                    terms.accept(own, point.weight() / weights[own] * centres.squaredDistances(point.place())[own]);
                }
            });
            double sum = blocks.aggregate(
                            all -> {
                                Centres centres = new Centres(means);
                                ExactSum each = new ExactSum();
                                Points.in(all)
                                        .forEach(point -> each.add(point.weight()
                                                * ofPoint(
                                                        point,
                                                        clusterOf.applyAsInt(point),
                                                        FixedPoint.add(
                                                                centres.squaredDistances(point.place()), spreads),
                                                        weights)));
                                return each;
                            },
                            ExactSum::merge)
                    .value();
            SortedMap<Double, Double> byNumber = new TreeMap<>();
            IntStream.range(0, tags.length).forEach(k -> byNumber.put(Double.longBitsToDouble(tags[k]), weights[k]));
            return new Silhouette(
                    tags.length < 2 ? Double.NaN : sum / Arrays.stream(weights).sum(), byNumber);
        }
    }

    private static long[] tagsOf(Partitions<Points> blocks, ExampleReader reader) {
        TreeSet<Long> tags = blocks.aggregate(
                all -> {
                    TreeSet<Long> seen = new TreeSet<>();
                    for (Points.Point point : Points.in(all)) {
                        if (seen.add(point.tag()) && seen.size() > MOST_CLUSTERS) {
                            throw reader.refusal(
                                    String.valueOf(reader.names().label()),
                                    "more than " + Text.count(MOST_CLUSTERS, "distinct value")
                                            + ", but must hold clusters");
                        }
                    }
                    return seen;
                },
                (a, b) -> {
                    a.addAll(b);
                    return a;
                });
        if (tags.isEmpty()) {
            throw new MillraceException(reader.stage() + ": there are no rows to evaluate");
        }
        return Longs.toArray(tags);
    }

    /** From the mean squared distance to each cluster. A point that is alone in its cluster has 0. */
    private static double ofPoint(Points.Point point, int own, double[] distances, double[] weights) {
        double others = weights[own] - point.weight();
        double within = distances[own] * weights[own] / others;
        distances[own] = Double.POSITIVE_INFINITY;
        double next = Doubles.min(distances);
        if (others <= 0 || within == next) {
            return 0;
        }
        return within < next ? 1 - within / next : next / within - 1;
    }
}
