package dev.millrace.data;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.SparseBuilder;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.base.VectorEntries;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.BLAS;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;

/**
 * Helpers for Flink ML's vectors. None of them changes its arguments.
 *
 * <pre>{@code
 * Vector a = Vectors.dense(1, 0, 3);
 * Vector b = Vectors.sparse(3, new int[] {2}, new double[] {2});
 * double product = Vectors.dot(a, b); // 6.0
 * String sum = Vectors.toString(Vectors.plus(a, b)); // [1.0,0.0,5.0]
 * }</pre>
 */
public final class Vectors {
    /** Held, since the level would go with the logger. BLAS warns that it has no SIMD module, which it does not need. */
    private static final Logger BLAS_LOG = Logger.getLogger("dev.ludovic.netlib");

    static {
        BLAS_LOG.setLevel(Level.SEVERE);
        FlinkTypes.register();
    }

    private Vectors() {}

    /** Returns a dense vector with a copy of the values. */
    public static DenseVector dense(double... values) {
        return new DenseVector(values.clone());
    }

    /**
     * Returns a sparse vector that has each value at the matching index. The indices may be in any order.
     *
     * @throws MillraceException if the size is negative, the arrays differ in length, or an index is outside the vector
     *     or appears twice
     */
    public static SparseVector sparse(int size, int[] indices, double[] values) {
        if (size < 0 || indices.length != values.length) {
            throw new MillraceException(
                    "a sparse vector needs a size of at least 0 and a value for each index, but got size " + size + ", "
                            + indices.length + " indices and " + Text.count(values.length, "value"));
        }
        long[] order = new long[indices.length];
        for (int i = 0; i < order.length; i++) {
            if (indices[i] < 0 || indices[i] >= size) {
                throw new MillraceException("index " + indices[i] + " is outside a vector of size " + size);
            }
            order[i] = (long) indices[i] << Integer.SIZE | i;
        }
        Arrays.sort(order);
        int[] sortedIndices = new int[order.length];
        double[] sortedValues = new double[order.length];
        for (int i = 0; i < order.length; i++) {
            sortedIndices[i] = (int) (order[i] >>> Integer.SIZE);
            sortedValues[i] = values[(int) order[i]];
            if (i > 0 && sortedIndices[i] == sortedIndices[i - 1]) {
                throw new MillraceException("index " + sortedIndices[i] + " appears twice in a sparse vector");
            }
        }
        return new SparseVector(size, sortedIndices, sortedValues);
    }

    /**
     * Returns a sparse vector from pairs of index and value, as {@code Map.entry} makes them.
     *
     * @throws MillraceException if the size is negative, or an index is outside the vector or appears twice
     */
    public static SparseVector sparse(int size, Collection<? extends Map.Entry<Integer, Double>> pairs) {
        return sparse(
                size,
                pairs.stream().mapToInt(Map.Entry::getKey).toArray(),
                pairs.stream().mapToDouble(Map.Entry::getValue).toArray());
    }

    /**
     * Returns a sparse vector from a map of index to value.
     *
     * @throws MillraceException if the size is negative, or an index is outside the vector
     */
    public static SparseVector sparse(int size, Map<Integer, Double> values) {
        return sparse(size, values.entrySet());
    }

    /** Returns a dense vector that holds only zeros. The size must not be negative. */
    public static DenseVector zeros(int size) {
        return new DenseVector(size);
    }

    /**
     * Returns the same elements as a sparse or a dense vector, whichever takes less room by Spark's rule. The result
     * may be the argument itself.
     */
    public static Vector compressed(Vector v) {
        return SparseBuilder.isSmaller(numNonzeros(v), v.size()) ? VectorEntries.nonZero(v) : v.toDense();
    }

    /**
     * Returns an element. A negative index counts from the end, so -1 is the last.
     *
     * @throws MillraceException if the index is outside the vector
     */
    public static double get(Vector v, int index) {
        if (index < -v.size() || index >= v.size()) {
            throw new MillraceException("index " + index + " is outside a vector of size " + v.size());
        }
        return v.get(index < 0 ? v.size() + index : index);
    }

    /**
     * Returns the elements from one index up to, but not including, another. As in Python, a negative index counts from
     * the end, and the range is cut to fit the vector.
     */
    public static Vector slice(Vector v, int from, int to) {
        IntUnaryOperator clamp = index -> Math.max(0, Math.min(v.size(), index < 0 ? v.size() + index : index));
        return VectorEntries.select(
                v, IntStream.range(clamp.applyAsInt(from), clamp.applyAsInt(to)).toArray());
    }

    /**
     * Returns the sum, element by element. The result is sparse if both vectors are.
     *
     * @throws MillraceException if the vectors differ in size
     */
    public static Vector plus(Vector a, Vector b) {
        return VectorEntries.combine(a, b, (x, y) -> x + y);
    }

    /**
     * Returns the first vector minus the second, element by element. The result is sparse if both vectors are.
     *
     * @throws MillraceException if the vectors differ in size
     */
    public static Vector minus(Vector a, Vector b) {
        return VectorEntries.combine(a, b, (x, y) -> x - y);
    }

    /**
     * Returns the product, element by element. The result is sparse if both vectors are.
     *
     * @throws MillraceException if the vectors differ in size
     */
    public static Vector times(Vector a, Vector b) {
        return VectorEntries.combine(a, b, (x, y) -> x * y);
    }

    /**
     * Returns the first vector divided by the second, element by element. The result is always dense, since 0 / 0 is
     * NaN.
     *
     * @throws MillraceException if the vectors differ in size
     */
    public static Vector divide(Vector a, Vector b) {
        return VectorEntries.combine(a, b, (x, y) -> x / y);
    }

    /** Returns a vector with the scalar added to each element. The result is dense unless the scalar is 0. */
    public static Vector plus(Vector v, double scalar) {
        return map(v, x -> x + scalar);
    }

    /** Returns a vector with the scalar subtracted from each element. The result is dense unless the scalar is 0. */
    public static Vector minus(Vector v, double scalar) {
        return map(v, x -> x - scalar);
    }

    /**
     * Returns a vector with each element multiplied by the scalar. A sparse vector stays sparse if the scalar is
     * finite.
     */
    public static Vector times(Vector v, double scalar) {
        return map(v, x -> x * scalar);
    }

    /**
     * Returns a vector with each element divided by the scalar. A sparse vector stays sparse unless the scalar is 0 or
     * NaN.
     */
    public static Vector divide(Vector v, double scalar) {
        return map(v, x -> x / scalar);
    }

    /**
     * Returns a vector with the function applied to each element. A sparse vector stays sparse if the function maps 0
     * to 0.
     */
    public static Vector map(Vector v, DoubleUnaryOperator function) {
        return VectorEntries.map(
                function.applyAsDouble(0) == 0 ? v : v.toDense(), (index, value) -> function.applyAsDouble(value));
    }

    /**
     * Returns the p-norm, for p from 1 to {@code Double.POSITIVE_INFINITY}.
     *
     * @throws MillraceException if p is below 1, or NaN
     */
    public static double norm(Vector v, double p) {
        if (!(p >= 1)) {
            throw new MillraceException("a norm needs a p of at least 1, but got " + p);
        }
        double norm = BLAS.norm(v, p);
        // The powers of very large or very small elements leave the range of doubles.
        double power = p == 2 ? norm * norm : Math.pow(norm, p);
        if ((power > 1e-280 && power < 1e280) || Double.isInfinite(p)) {
            return norm;
        }
        double largest = BLAS.norm(v, Double.POSITIVE_INFINITY);
        return largest == 0 || !Double.isFinite(largest)
                ? norm
                : largest * BLAS.norm(VectorEntries.map(v, (index, value) -> value / largest), p);
    }

    /**
     * Returns the sum of the products of matching elements.
     *
     * @throws MillraceException if the vectors differ in size
     */
    public static double dot(Vector a, Vector b) {
        VectorEntries.requireSameSize(a, b);
        return BLAS.dot(a, b);
    }

    /**
     * Returns the squared Euclidean distance.
     *
     * @throws MillraceException if the vectors differ in size
     */
    public static double sqdist(Vector a, Vector b) {
        Vector difference = minus(a, b);
        return dot(difference, difference);
    }

    /**
     * Returns the cosine of the angle between two vectors, or NaN if either holds only zeros.
     *
     * @throws MillraceException if the vectors differ in size, and neither holds only zeros
     */
    public static double cosine(Vector a, Vector b) {
        double lengthOfA = norm(a, 2);
        double lengthOfB = norm(b, 2);
        return lengthOfA == 0 || lengthOfB == 0
                ? Double.NaN
                : dot(
                        VectorEntries.map(a, (index, value) -> value / lengthOfA),
                        VectorEntries.map(b, (index, value) -> value / lengthOfB));
    }

    /** Returns how many elements are not 0. A zero that a sparse vector stores does not count. */
    public static int numNonzeros(Vector v) {
        return (int) Arrays.stream(VectorEntries.stored(v))
                .filter(value -> value != 0)
                .count();
    }

    /**
     * Returns the text that Spark prints: {@code [1.0,0.0]} for a dense vector, and {@code (2,[0],[1.0])} for a sparse
     * one.
     */
    public static String toString(Vector v) {
        String values = Arrays.toString(VectorEntries.stored(v));
        return (v instanceof SparseVector sparse
                        ? "(" + sparse.n + "," + Arrays.toString(sparse.indices) + "," + values + ")"
                        : values)
                .replace(" ", "");
    }
}
