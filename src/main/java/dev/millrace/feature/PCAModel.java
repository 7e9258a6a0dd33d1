package dev.millrace.feature;

import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Matrices;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.algorithms.columns.SizedVectors;
import dev.millrace.internal.algorithms.linear.PrincipalComponents;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.interop.sparkfiles.SparkData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Model;
import java.io.IOException;
import java.util.function.Function;
import org.apache.flink.ml.linalg.DenseMatrix;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.Vector;

/**
 * Projects each vector on the directions that {@link PCA} has learned. As in Spark, the mean is not subtracted first.
 */
public final class PCAModel extends Model<PCAModel> implements PCAParams<PCAModel> {
    private final PrincipalComponents data;

    PCAModel(PrincipalComponents data) {
        super(data);
        this.data = data;
    }

    static PCAModel fromSpark(SparkStage saved) throws IOException {
        SparkData data = saved.data();
        return new PCAModel(new PrincipalComponents(data.matrixByColumn("pc"), data.doubles("explainedVariance")));
    }

    /** Returns the principal components, as a matrix with a row for each feature and a column for each direction. */
    public DenseMatrix pc() {
        return Matrices.dense(numFeatures(), data.explainedVariance().length, data.directions());
    }

    /** Returns each direction's share of all variance. */
    public Vector explainedVariance() {
        return Vectors.dense(data.explainedVariance());
    }

    private int numFeatures() {
        return data.directions().length / data.explainedVariance().length;
    }

    @Override
    protected RowFunction bind(Columns columns) {
        int size = numFeatures();
        int count = data.explainedVariance().length;
        double[] directions = data.directions();
        Function<RowBuffer, Vector> input =
                SizedVectors.finiteReader(columns.input(getInputCol(), DataType.VECTOR), size, false);
        Output<Vector> output = columns.output(getOutputCol(), DataType.VECTOR, Metadata.NONE.withSize(count));
        return row -> {
            double[] projected = new double[count];
            VectorEntries.forEach(input.apply(row), (j, value) -> {
                for (int i = 0; i < count; i++) {
                    projected[i] += value * directions[i * size + j];
                }
            });
            output.set(row, new DenseVector(projected));
        };
    }
}
