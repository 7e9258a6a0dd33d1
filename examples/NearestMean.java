package examples;

import dev.millrace.classification.ProbabilisticClassificationModel;
import dev.millrace.classification.ProbabilisticClassifier;
import dev.millrace.data.Input;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Vectors;
import dev.millrace.param.HasLabelCol;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Explainable;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.Vector;

/** Predicts the class whose mean is nearest. */
public final class NearestMean extends ProbabilisticClassifier<NearestMean, NearestMean.Fitted> {
    @Override
    protected Fitted train(Dataset data, Classes classes) {
        String features = getFeaturesCol();
        String label = getLabelCol();
        // For each class, the sum of each feature, and then the number of rows.
        TreeMap<Integer, double[]> sums = data.aggregate(
                TreeMap::new,
                (tally, row) -> {
                    Vector vector = row.getVector(features);
                    double[] counted = Arrays.copyOf(vector.toArray(), vector.size() + 1);
                    counted[vector.size()] = 1;
                    tally.merge((int) row.getDouble(label), counted, NearestMean::add);
                },
                (a, b) -> {
                    b.forEach((k, sum) -> a.merge(k, sum, NearestMean::add));
                    return a;
                });
        // A class without rows is infinitely far away.
        int width = sums.firstEntry().getValue().length - 1;
        double[][] means = new double[classes.count()][width];
        for (int k = 0; k < means.length; k++) {
            double[] sum = sums.get(k);
            Arrays.setAll(means[k], i -> sum == null ? Double.POSITIVE_INFINITY : sum[i] / sum[width]);
        }
        return new Fitted(new Fitted.Data(means, classes.names()));
    }

    private static double[] add(double[] a, double[] b) {
        Arrays.setAll(a, i -> a[i] + b[i]);
        return a;
    }

    public static final class Fitted extends ProbabilisticClassificationModel<Fitted>
            implements HasLabelCol<Fitted>, Explainable {
        record Data(double[][] means, List<String> labels) {}

        private final double[][] means;

        Fitted(Data data) {
            super(data, data.labels());
            means = data.means();
        }

        @Override
        public int numClasses() {
            return means.length;
        }

        @Override
        public Contributions explain(Vector features, int k) {
            double[] parts = new double[features.size()];
            Arrays.setAll(parts, i -> nearness(features.get(i), i, k));
            return new Contributions(0, Vectors.dense(parts));
        }

        /** How much nearer a value is to class k than to the average class. So a higher score means a likelier class. */
        private double nearness(double value, int feature, int k) {
            double[] distances = Arrays.stream(means)
                    .mapToDouble(mean -> Math.pow(value - mean[feature], 2))
                    .toArray();
            return Arrays.stream(distances).filter(Double::isFinite).average().orElse(0) - distances[k];
        }

        @Override
        protected Function<RowBuffer, double[]> rawScores(Input<Vector> features) {
            return row -> IntStream.range(0, numClasses())
                    .mapToDouble(k -> Arrays.stream(explain(features.require(row), k)
                                    .byFeature()
                                    .toArray())
                            .sum())
                    .toArray();
        }

        @Override
        protected double[] probabilities(double[] scores) {
            double best = Arrays.stream(scores).max().orElseThrow();
            double total =
                    Arrays.stream(scores).map(score -> Math.exp(score - best)).sum();
            return Arrays.stream(scores)
                    .map(score -> Math.exp(score - best) / total)
                    .toArray();
        }
    }
}
