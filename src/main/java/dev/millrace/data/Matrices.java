package dev.millrace.data;

import com.google.common.primitives.Doubles;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.DenseMatrix;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.Vector;

/** Helpers for Flink ML's dense matrices. None of them changes its arguments. */
public final class Matrices {
    private Matrices() {}

    /**
     * Returns a matrix with a copy of the values, which go column by column, as in Spark.
     *
     * @throws MillraceException if a dimension is negative, or the number of values is not the product of the
     *     dimensions
     */
    public static DenseMatrix dense(int rows, int columns, double... values) {
        if (rows < 0 || columns < 0 || (long) rows * columns != values.length) {
            throw new MillraceException("a matrix of " + rows + " by " + columns + " cannot be made of "
                    + Text.count(values.length, "value"));
        }
        return new DenseMatrix(rows, columns, values.clone());
    }

    /**
     * Returns a matrix with a copy of each array as one row.
     *
     * @throws MillraceException if the arrays differ in length
     */
    public static DenseMatrix ofRows(double[]... rows) {
        int columns = rows.length == 0 ? 0 : rows[0].length;
        if (Arrays.stream(rows).anyMatch(row -> row.length != columns)) {
            throw new MillraceException("the rows of a matrix must have one length");
        }
        return transpose(new DenseMatrix(columns, rows.length, Doubles.concat(rows)));
    }

    /** Returns a new matrix that holds only zeros. Neither dimension may be negative. */
    public static DenseMatrix zeros(int rows, int columns) {
        return new DenseMatrix(rows, columns);
    }

    /** Returns a new identity matrix. The size must not be negative. */
    public static DenseMatrix eye(int size) {
        DenseMatrix matrix = zeros(size, size);
        Arrays.setAll(matrix.values, i -> i % (size + 1) == 0 ? 1 : 0);
        return matrix;
    }

    /** Returns a new array for each row of the matrix. */
    public static double[][] toRows(DenseMatrix matrix) {
        double[][] rows = new double[matrix.numRows()][];
        Arrays.setAll(
                rows,
                i -> IntStream.range(0, matrix.numCols())
                        .mapToDouble(j -> matrix.get(i, j))
                        .toArray());
        return rows;
    }

    /** Returns a new matrix whose rows are the columns of the given matrix. */
    public static DenseMatrix transpose(DenseMatrix matrix) {
        return new DenseMatrix(matrix.numCols(), matrix.numRows(), Doubles.concat(toRows(matrix)));
    }

    /**
     * Returns the product of the matrix and a column vector, with one element for each row of the matrix.
     *
     * @throws MillraceException if the matrix has rows, and the vector's size is not the number of columns
     */
    public static DenseVector multiply(DenseMatrix matrix, Vector v) {
        return new DenseVector(Arrays.stream(toRows(matrix))
                .mapToDouble(row -> Vectors.dot(new DenseVector(row), v))
                .toArray());
    }
}
