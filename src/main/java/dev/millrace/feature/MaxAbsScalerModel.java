package dev.millrace.feature;

import dev.millrace.data.Columns;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.interop.sparkfiles.SparkData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.param.HasInputCol;
import dev.millrace.param.HasOutputCol;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.NamesFeatures;
import java.io.IOException;
import org.apache.flink.ml.linalg.Vector;

/** Divides each feature by its largest magnitude. Sparse vectors stay sparse. */
public final class MaxAbsScalerModel extends Model<MaxAbsScalerModel>
        implements HasInputCol<MaxAbsScalerModel>, HasOutputCol<MaxAbsScalerModel>, NamesFeatures {
    record Data(double[] maxAbs) {}

    private final Data data;

    MaxAbsScalerModel(Data data) {
        super(data);
        this.data = data;
    }

    static MaxAbsScalerModel fromSpark(SparkStage saved) throws IOException {
        SparkData data = saved.data();
        return new MaxAbsScalerModel(new Data(data.doubles("maxAbs")));
    }

    /** Returns each feature's largest magnitude in the training rows. */
    public Vector maxAbs() {
        return Vectors.dense(data.maxAbs());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        double[] largest = data.maxAbs();
        return Inputs.mapVector(
                this,
                columns,
                largest.length,
                vector -> VectorEntries.map(vector, (j, value) -> largest[j] == 0 ? value : value / largest[j]));
    }
}
