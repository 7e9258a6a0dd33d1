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

/** Centres each feature on its median, and divides it by its range. */
public final class RobustScalerModel extends Model<RobustScalerModel>
        implements RobustScalerParams<RobustScalerModel>, NamesFeatures {
    record Data(double[] range, double[] median) {}

    private final Data data;

    RobustScalerModel(Data data) {
        super(data);
        this.data = data;
    }

    static RobustScalerModel fromSpark(SparkStage saved) throws IOException {
        SparkData data = saved.data();
        return new RobustScalerModel(new Data(data.doubles("range"), data.doubles("median")));
    }

    /** Returns each feature's distance from its {@code lower} to its {@code upper} quantile in the training rows. */
    public Vector range() {
        return Vectors.dense(data.range());
    }

    /** Returns each feature's median in the training rows. */
    public Vector median() {
        return Vectors.dense(data.median());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        return Inputs.standardize(
                this,
                columns,
                getWithCentering() ? data.median() : null,
                getWithScaling() ? data.range() : null,
                data.range().length);
    }
}
