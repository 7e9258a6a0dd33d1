import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.from_json;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.feature.CountVectorizer;
import org.apache.spark.ml.feature.HashingTF;
import org.apache.spark.ml.feature.IndexToString;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.StringIndexerModel;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.StructType;

/**
 * The clickstream job as a careful Spark user writes it: explicit schema, parsed once, no UDF.
 *
 * <pre>
 * train hashing|vocabulary FILE MODEL MAX_ITER REG_PARAM
 * predict MODEL FILE OUTPUT
 * predict-table MODEL CSV OUTPUT
 * to-parquet CSV OUTPUT
 * train-parquet FOLDER MODEL
 * search hashing|vocabulary FILE
 * drain|follow MODEL BROKERS IN_TOPIC OUT_TOPIC CHECKPOINT_DIR
 * </pre>
 */
public final class SparkPeer {
    private static final String CLICKS = "uid STRING, visits ARRAY<STRUCT<url: STRING>>";
    private static final String DOMAINS =
            "transform(visits.url, u -> lower(regexp_extract(u, '^(?:https?://)?(?:www[.])?([^/:?#]*)', 1)))";

    private SparkPeer() {}

    public static void main(String[] args) throws Exception {
        SparkSession spark = LocalSpark.start();
        switch (args[0]) {
            case "train" ->
                train(
                        read(spark, args[2]),
                        features(args[1]),
                        args[3],
                        Integer.parseInt(args[4]),
                        Double.parseDouble(args[5]));
            case "predict" ->
                PipelineModel.load(args[1])
                        .transform(spark.read()
                                .schema(CLICKS)
                                .json(args[2])
                                .select(col("uid"), expr(DOMAINS).as("domains")))
                        .select("uid", "predicted")
                        .write()
                        .json(args[3]);
            case "predict-table" ->
                PipelineModel.load(args[1])
                        .transform(table(spark, args[2]))
                        .select("prediction")
                        .write()
                        .json(args[3]);
            case "to-parquet" -> table(spark, args[1]).write().parquet(args[2]);
            case "train-parquet" -> trainTable(spark.read().parquet(args[1]), args[2]);
            case "search" -> search(read(spark, args[2]), features(args[1]));
            case "drain", "follow" ->
                score(
                        spark,
                        PipelineModel.load(args[1]),
                        args[2],
                        args[3],
                        args[4],
                        args[5],
                        args[0].equals("drain") ? Trigger.AvailableNow() : Trigger.ProcessingTime(0));
            default -> throw new IllegalArgumentException("Unknown command " + args[0]);
        }

        spark.stop();
    }

    private static Dataset<Row> read(SparkSession spark, String file) {
        return spark.read()
                .schema(CLICKS + ", gender_age STRING")
                .json(file)
                .select(col("gender_age").as("target"), expr(DOMAINS).as("domains"));
    }

    private static Dataset<Row> table(SparkSession spark, String file) throws IOException {
        try (var lines = Files.newBufferedReader(Path.of(file))) {
            return spark.read()
                    .schema(lines.readLine().replace(",", " DOUBLE, ") + " DOUBLE")
                    .option("header", true)
                    .csv(file);
        }
    }

    /** The tables' logistic job. One estimator caches its own rows, so the input needs no cache. */
    private static void trainTable(Dataset<Row> rows, String out) throws IOException {
        new Pipeline()
                .setStages(new PipelineStage[] {
                    new VectorAssembler().setInputCols(rows.drop("y").columns()).setOutputCol("features"),
                    new LogisticRegression()
                            .setLabelCol("y")
                            .setMaxIter(100)
                            .setTol(0)
                            .setRegParam(0.0001)
                })
                .fit(rows)
                .save(out);
    }

    private static PipelineStage features(String kind) {
        return kind.equals("vocabulary")
                ? new CountVectorizer().setInputCol("domains").setOutputCol("features")
                : new HashingTF().setInputCol("domains").setOutputCol("features");
    }

    private static void search(Dataset<Row> rows, PipelineStage features) {
        rows.cache();
        LogisticRegression lr = new LogisticRegression();
        ParamMap[] grid = new ParamGridBuilder()
                .addGrid(
                        features instanceof HashingTF hashing
                                ? hashing.binary()
                                : ((CountVectorizer) features).binary())
                .addGrid(lr.regParam(), new double[] {0.1, 0.01, 0.001})
                .build();
        double[] accuracies = new CrossValidator()
                .setEstimator(new Pipeline().setStages(new PipelineStage[] {
                    features, new StringIndexer().setInputCol("target").setOutputCol("label"), lr
                }))
                .setEstimatorParamMaps(grid)
                .setEvaluator(new MulticlassClassificationEvaluator().setMetricName("accuracy"))
                .setNumFolds(3)
                .setSeed(1)
                .setParallelism(2)
                .fit(rows)
                .avgMetrics();
        System.out.println(Arrays.toString(accuracies));
    }

    private static void train(Dataset<Row> rows, PipelineStage features, String out, int maxIter, double regParam)
            throws Exception {
        rows.cache();
        StringIndexerModel labels =
                new StringIndexer().setInputCol("target").setOutputCol("label").fit(rows);
        PipelineModel model = new Pipeline()
                .setStages(new PipelineStage[] {
                    features,
                    labels,
                    new LogisticRegression().setMaxIter(maxIter).setRegParam(regParam),
                    new IndexToString()
                            .setInputCol("prediction")
                            .setOutputCol("predicted")
                            .setLabels(labels.labelsArray()[0])
                })
                .fit(rows);
        double[] history =
                ((LogisticRegressionModel) model.stages()[2]).summary().objectiveHistory();
        System.out.printf("iterations %d, objective %.9f%n", history.length - 1, history[history.length - 1]);
        model.write().overwrite().save(out);
    }

    private static void score(
            SparkSession spark,
            PipelineModel model,
            String brokers,
            String in,
            String out,
            String checkpoints,
            Trigger trigger)
            throws Exception {
        Dataset<Row> clicks = spark.readStream()
                .format("kafka")
                .option("kafka.bootstrap.servers", brokers)
                .option("subscribe", in)
                .option("startingOffsets", "earliest")
                .load()
                .select(from_json(col("value").cast("string"), StructType.fromDDL(CLICKS))
                        .as("click"))
                .select("click.*")
                .select(col("uid"), expr(DOMAINS).as("domains"));

        model.transform(clicks)
                .selectExpr("to_json(struct(uid, predicted AS gender_age)) AS value")
                .writeStream()
                .format("kafka")
                .option("kafka.bootstrap.servers", brokers)
                .option("topic", out)
                .option("checkpointLocation", checkpoints)
                .trigger(trigger)
                .start()
                .awaitTermination();
    }
}
