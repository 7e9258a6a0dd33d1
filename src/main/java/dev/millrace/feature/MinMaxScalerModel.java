package dev.millrace.feature;

import dev.millrace.data.Columns;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.interop.sparkfiles.SparkData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.NamesFeatures;
import java.io.IOException;
import org.apache.flink.ml.linalg.Vector;

/** Maps each feature's range to that from min to max. A constant feature gets the middle, and NaN stays. */
public final class MinMaxScalerModel extends Model<MinMaxScalerModel>
        implements MinMaxScalerParams<MinMaxScalerModel>, NamesFeatures {
    record Data(double[] originalMin, double[] originalMax) {}

    private final Data data;

    MinMaxScalerModel(Data data) {
        super(data);
        this.data = data;
    }

    static MinMaxScalerModel fromSpark(SparkStage saved) throws IOException {
        SparkData data = saved.data();
        return new MinMaxScalerModel(new Data(data.doubles("originalMin"), data.doubles("originalMax")));
    }

    /** Returns each feature's least value in the training rows. */
    public Vector originalMin() {
        return Vectors.dense(data.originalMin());
    }

    /** Returns each feature's greatest value in the training rows. */
    public Vector originalMax() {
        return Vectors.dense(data.originalMax());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        MinMaxScaler.requireRange(this);
        double min = getMin();
        double span = getMax() - min;
        double[] least = data.originalMin();
        double[] greatest = data.originalMax();
        return Inputs.mapVector(
                this,
                columns,
                least.length,
                vector -> Vectors.compressed(VectorEntries.map(
                        vector.toDense(),
                        (j, value) -> min
                                + span
                                        * (greatest[j] > least[j] || Double.isNaN(value)
                                                ? (value - least[j]) / (greatest[j] - least[j])
                                                : 0.5))));
    }
}
