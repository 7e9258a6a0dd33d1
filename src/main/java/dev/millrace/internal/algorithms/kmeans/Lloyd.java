package dev.millrace.internal.algorithms.kmeans;

import dev.millrace.data.Vectors;
import dev.millrace.internal.algorithms.examples.ExampleReader;
import dev.millrace.internal.base.Draws;
import dev.millrace.internal.base.Text;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Partitions;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.Vector;

/**
 * Lloyd's iterations, with one round for each: every centre moves to the mean of the points that are nearest to it.
 *
 * @param initSteps those of k-means||; 0 to start from random points
 */
public record Lloyd(int k, boolean cosine, int initSteps, int maxIter, double tol, long seed) {
    private static final String DRAW = "\0draw";

    /** Saved models hold these components by name. The history has the cost at the start, and after each iteration. */
    public record Clusters(List<Vector> centres, double[] weights, double[] objectiveHistory) {}

    public Clusters fit(Dataset data, ExampleReader reader, String id) {
        try (Partitions<Points> blocks =
                Points.cache(data.withRandom(DRAW, seed), reader, cosine, row -> Draws.bitsOf(row.getDouble(DRAW)))) {
            ClusterMeans means = new ClusterMeans(blocks, reader);
            List<Vector> centres = onSphere(
                    initSteps == 0
                            ? FirstCentres.atRandom(blocks, k)
                            : FirstCentres.inParallel(blocks, k, initSteps, seed),
                    List.of());
            if (centres.size() < k) {
                data.warn(reader.stage() + " has only " + Text.count(centres.size(), "cluster")
                        + ", since the rows have no more distinct points");
            }
            DoubleStream.Builder history = DoubleStream.builder();
            boolean converged = false;
            for (int iteration = 0; ; iteration++) {
                ClusterMeans.Result result = assign(means, centres);
                double cost = cosine ? result.cost() / 2 : result.cost();
                if (!Double.isFinite(cost)) {
                    throw reader.refusal(
                            reader.names().features(),
                            "values whose squares are too large for a double. Scale them first.");
                }
                history.add(cost);
                data.report(
                        String.format(Locale.ROOT, "%s: iteration %d, objective %.6f", id, iteration, cost),
                        iteration,
                        maxIter);
                if (converged || iteration == maxIter) {
                    if (!converged) {
                        data.warn(reader.stage() + " stopped at maxIter, " + maxIter
                                + ", before it converged. Raise maxIter or tol.");
                    }
                    return new Clusters(
                            centres, result.weights(), history.build().toArray());
                }
                List<Vector> old = centres;
                List<Vector> moved = onSphere(
                        IntStream.range(0, old.size())
                                .mapToObj(c ->
                                        result.weights()[c] > 0 ? result.means().get(c) : old.get(c))
                                .toList(),
                        old);
                converged = IntStream.range(0, old.size())
                        .allMatch(c -> Vectors.sqdist(old.get(c), moved.get(c)) <= (cosine ? 2 * tol : tol * tol));
                centres = moved;
            }
        }
    }

    private static ClusterMeans.Result assign(ClusterMeans means, List<Vector> centres) {
        return means.of(centres.size(), () -> {
            Centres current = new Centres(centres);
            return (point, cost) -> {
                double[] distances = current.squaredDistances(point.place());
                int nearest = Centres.nearest(distances);
                cost.add(point.weight() * distances[nearest]);
                return nearest;
            };
        });
    }

    /** For the cosine, centres have unit length. Points that cancel out leave their centre where it was. */
    private List<Vector> onSphere(List<Vector> centres, List<Vector> old) {
        if (!cosine) {
            return centres;
        }
        List<Vector> fallbacks = old.isEmpty() ? centres : old;
        return IntStream.range(0, centres.size())
                .mapToObj(c -> Objects.requireNonNullElse(Centres.direction(centres.get(c)), fallbacks.get(c)))
                .toList();
    }
}
