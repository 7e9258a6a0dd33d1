package dev.millrace.internal.algorithms.linear;

import com.google.common.base.Suppliers;
import dev.millrace.data.Input;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.algorithms.columns.SizedVectors;
import dev.millrace.internal.algorithms.examples.FeatureIndex;
import dev.millrace.internal.base.VectorEntries;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.DenseMatrix;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;

/**
 * A fitted linear model. Saved models hold these components by name.
 *
 * @param features the indices, ascending, of the features that have coefficients; all others have 0
 * @param values by feature, and then by class
 * @param intercepts one for each class, or one in all
 */
public record Coefficients(int numFeatures, int[] features, double[] values, double[] intercepts) {
    /** From a value for every feature and class. It leaves out the features whose weights are all zero. */
    public static Coefficients ofDense(double[] byFeature, double... intercepts) {
        int sets = intercepts.length;
        int[] active = IntStream.range(0, byFeature.length / sets)
                .filter(j -> Arrays.stream(byFeature, j * sets, (j + 1) * sets).anyMatch(weight -> weight != 0))
                .toArray();
        double[] values = new double[active.length * sets];
        Arrays.setAll(values, i -> byFeature[active[i / sets] * sets + i % sets]);
        return new Coefficients(byFeature.length / sets, active, values, intercepts);
    }

    /** A model with one margin has it for class 1, and its negative for class 0. */
    public double weight(int feature, int k) {
        int position = Arrays.binarySearch(features, feature);
        if (position < 0) {
            return 0;
        }
        return intercepts.length == 1 ? (2 * k - 1) * values[position] : values[position * intercepts.length + k];
    }

    public double intercept(int k) {
        return intercepts.length == 1 ? (2 * k - 1) * intercepts[0] : intercepts[k];
    }

    /** The margins of a row, as a new array. */
    public Function<RowBuffer, double[]> margins(Input<Vector> input) {
        Function<RowBuffer, Vector> sized = SizedVectors.finiteReader(input, numFeatures, false);
        FeatureIndex index = new FeatureIndex(features);
        Supplier<int[]> ofDense = Suppliers.memoize(
                () -> IntStream.range(0, numFeatures).map(index::positionOf).toArray());
        Supplier<double[][]> byFeature = Suppliers.memoize(() -> IntStream.range(0, features.length)
                .mapToObj(j -> Arrays.copyOfRange(values, j * intercepts.length, (j + 1) * intercepts.length))
                .toArray(double[][]::new));
        return row -> {
            Vector vector = sized.apply(row);
            double[] entries = VectorEntries.stored(vector);

            double[] margins = intercepts.clone();
            if (vector instanceof SparseVector sparse) {
                int[] positions = new int[entries.length];
                for (int i = 0; i < entries.length; i++) {
                    positions[i] = index.positionOf(sparse.indices[i]);
                }
                Kernels.gather(positions, entries, 0, entries.length, values, margins);
            } else if (margins.length >= DenseKernels.FEWEST_SCORED_CLASSES) {
                DenseKernels.gatherRow(features, entries, byFeature.get(), margins);
            } else {
                Kernels.gather(ofDense.get(), entries, 0, entries.length, values, margins);
            }
            return margins;
        };
    }

    /** A row for each intercept, and a column for each feature. */
    public DenseMatrix matrix() {
        int sets = intercepts.length;
        double[] byColumn = new double[Math.multiplyExact(sets, numFeatures)];
        for (int j = 0; j < features.length; j++) {
            System.arraycopy(values, j * sets, byColumn, features[j] * sets, sets);
        }
        return new DenseMatrix(sets, numFeatures, byColumn);
    }
}
