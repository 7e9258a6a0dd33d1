package reference;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.sql.SparkSession;

/**
 * Runs Spark ML on small inputs and records what it answers. Usage: {@code bench/spark/run reference.SparkReference FOLDER}
 *
 * <p>Writes spark/spark-reference.json ({sparkVersion, datasets, cases}) and two saved pipelines under spark-models.
 * FOLDER then has the layout of src/test/resources.
 *
 * <p>A case is {name, stages, input, expected}. A table is {columns, rows} or {dataset: name}.
 * Stages are fitted on input.fit and applied to input.transform (to input.fit if that is absent).
 * Only params that were set are listed; the case "defaults" has the rest. A dense vector is an
 * array, a sparse one {size, indices, values}, a matrix an array of rows; NaN is the string "NaN".
 *
 * <p>"objective" is the weighted mean loss + regParam * (a * |b|_1 + (1 - a) / 2 * |b|_2^2), with a the
 * elasticNetParam and b the coefficients, each times its feature's std if standardization is on.
 * LinearRegression (loss: half the squared error) first divides label, coefficients and regParam by the
 * label's std. Its "normal" solver uses the population std; everything else the unbiased one.
 */
public final class SparkReference {
    private SparkReference() {}

    public static void main(String[] args) throws IOException {
        Path out = Path.of(args[0]);
        SparkSession spark = SparkSession.builder()
                .master("local[2]")
                .appName("spark-reference")
                .config("spark.ui.enabled", "false")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.driver.bindAddress", "127.0.0.1")
                .config("spark.sql.shuffle.partitions", "1")
                .getOrCreate();
        spark.sparkContext().setLogLevel("OFF");
        try {
            record(new Recorder(spark), out);
        } finally {
            spark.stop();
        }
    }

    private static void record(Recorder recorder, Path out) throws IOException {
        new SavedPipelines(recorder).saveUnder(out.resolve("spark-models"));
        new BasicCases(recorder).record();
        new FeatureCases(recorder).record();
        new EvaluatorCases(recorder).record();
        new TrainingCases(recorder).record();
        new LinearModelCases(recorder).record();
        recorder.writeReference(Files.createDirectories(out.resolve("spark")).resolve("spark-reference.json"));
    }
}
