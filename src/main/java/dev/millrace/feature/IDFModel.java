package dev.millrace.feature;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.primitives.Longs;
import dev.millrace.data.Columns;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.interop.sparkfiles.SparkData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.NamesFeatures;
import java.io.IOException;
import java.util.Arrays;
import org.apache.flink.ml.linalg.Vector;

/** Multiplies each term's count by its inverse document frequency. */
public final class IDFModel extends Model<IDFModel> implements IDFParams<IDFModel>, NamesFeatures {
    record Data(double[] idf, long[] docFreq, long numDocs) {}

    private final Data data;

    IDFModel(Data data) {
        super(data);
        this.data = data;
    }

    /** Before Spark 3.0, only the weights were saved. */
    static IDFModel fromSpark(SparkStage saved) throws IOException {
        SparkData data = saved.data();
        double[] idf = data.doubles("idf");
        long[] frequencies = Longs.toArray(SparkData.list(data.row().path("docFreq"), JsonNode::asLong));
        return new IDFModel(new Data(
                idf,
                Arrays.copyOf(frequencies, idf.length),
                data.row().path("numDocs").asLong()));
    }

    /** Returns each term's inverse document frequency, which is 0 for a term in fewer than {@code minDocFreq} rows. */
    public Vector idf() {
        return Vectors.dense(data.idf());
    }

    /**
     * Returns the number of training rows that have each term, or 0 where that number is below {@code minDocFreq}. A
     * model from Spark 2 has only zeros.
     */
    public long[] docFreq() {
        return data.docFreq().clone();
    }

    /** Returns the number of training rows, or 0 for a model from Spark 2. */
    public long numDocs() {
        return data.numDocs();
    }

    @Override
    protected RowFunction bind(Columns columns) {
        double[] idf = data.idf();
        return Inputs.mapVector(
                this, columns, idf.length, vector -> VectorEntries.map(vector, (index, value) -> value * idf[index]));
    }
}
