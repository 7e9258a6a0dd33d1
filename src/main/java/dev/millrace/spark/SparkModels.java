package dev.millrace.spark;

import dev.millrace.MillraceException;
import dev.millrace.internal.interop.spark.Importer;
import dev.millrace.pipeline.PipelineModel;

/**
 * Reads what Spark ML has saved, without Spark.
 *
 * <pre>{@code
 * PipelineModel model = SparkModels.load("spark-model");
 * DataFrame predictions = model.transform(test);
 * }</pre>
 */
public final class SparkModels {
    private SparkModels() {}

    /**
     * Returns the model in the folder of a {@code PipelineModel}, or of one fitted stage, from Spark 2.2 to 4.x. A
     * fitted search gives its best model. Stages keep their uids as ids.
     *
     * @throws MillraceException if the folder cannot be read, comes from another version of Spark, or has a stage that
     *     Millrace cannot import
     */
    public static PipelineModel load(String path) {
        return Importer.read(path).model();
    }
}
