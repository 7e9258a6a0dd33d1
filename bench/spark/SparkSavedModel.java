import static org.apache.spark.ml.functions.array_to_vector;
import static org.apache.spark.ml.functions.vector_to_array;
import static org.apache.spark.sql.functions.col;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Records Spark's answers for classifiers that other people have saved.
 *
 * <p>Usage: {@code SparkSavedModel MODELS FOLDER}. For each FOLDER/NAME/input.jsonl, it applies MODELS/NAME/model, and
 * writes the probabilities and predictions into FOLDER/NAME/expected.jsonl. An input field "features" becomes a vector.
 */
public final class SparkSavedModel {
    private SparkSavedModel() {}

    public static void main(String[] args) throws IOException, ReflectiveOperationException {
        SparkSession spark = LocalSpark.start();
        for (Path each : SparkJob.foldersIn(Path.of(args[1]))) {
            Transformer model = load(spark, Path.of(args[0], each.getFileName().toString(), "model"));
            Dataset<Row> scored = model.transform(read(spark, each.resolve("input.jsonl")));
            // A model may have been given another name for its prediction.
            String prediction = List.of(scored.columns()).contains("prediction") ? "prediction" : "predictions";
            Dataset<Row> answers =
                    scored.select(vector_to_array(col("probability"), "float64").as("probability"), col(prediction));
            Files.write(each.resolve("expected.jsonl"), answers.toJSON().collectAsList());
            System.out.println(each.getFileName());
        }
        spark.stop();
    }

    /** Spark has no public way to load a model of unknown class, so this takes the class from the model's metadata. */
    private static Transformer load(SparkSession spark, Path model) throws ReflectiveOperationException {
        if (Files.exists(model.resolve("bestModel"))) {
            // A search answers as its best model does, and Spark 4 cannot load every estimator of an old search.
            return load(spark, model.resolve("bestModel"));
        }
        String type =
                spark.read().json(model.resolve("metadata").toString()).first().getAs("class");
        return (Transformer) Class.forName(type).getMethod("load", String.class).invoke(null, model.toString());
    }

    private static Dataset<Row> read(SparkSession spark, Path input) {
        Dataset<Row> rows = spark.read().json(input.toString());
        return List.of(rows.columns()).contains("features")
                ? rows.withColumn("features", array_to_vector(col("features")))
                : rows;
    }
}
