package dev.millrace.feature;

import dev.millrace.data.Columns;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.interop.sparkfiles.SparkData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.NamesFeatures;
import java.io.IOException;
import org.apache.flink.ml.linalg.Vector;

/** Centres and scales each feature. */
public final class StandardScalerModel extends Model<StandardScalerModel>
        implements StandardScalerParams<StandardScalerModel>, NamesFeatures {
    record Data(double[] mean, double[] std) {}

    private final Data data;

    StandardScalerModel(Data data) {
        super(data);
        this.data = data;
    }

    static StandardScalerModel fromSpark(SparkStage saved) throws IOException {
        SparkData data = saved.data();
        return new StandardScalerModel(new Data(data.doubles("mean"), data.doubles("std")));
    }

    /** Returns each feature's mean in the training rows. */
    public Vector mean() {
        return Vectors.dense(data.mean());
    }

    /** Returns each feature's unbiased standard deviation in the training rows. */
    public Vector std() {
        return Vectors.dense(data.std());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        return Inputs.standardize(
                this,
                columns,
                getWithMean() ? data.mean() : null,
                getWithStd() ? data.std() : null,
                data.mean().length);
    }
}
