package reference;

import static reference.Literals.map;
import static reference.Literals.nums;
import static reference.Literals.row;
import static reference.Literals.table;
import static reference.Literals.vec;
import static reference.Stages.select;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.evaluation.RegressionEvaluator;
import org.apache.spark.ml.feature.CountVectorizer;
import org.apache.spark.ml.feature.FeatureHasher;
import org.apache.spark.ml.feature.HashingTF;
import org.apache.spark.ml.feature.IDF;
import org.apache.spark.ml.feature.OneHotEncoder;
import org.apache.spark.ml.feature.RegexTokenizer;
import org.apache.spark.ml.feature.StandardScaler;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.Tokenizer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.feature.VectorIndexer;
import org.apache.spark.ml.feature.VectorSlicer;
import org.apache.spark.ml.linalg.BLAS;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.TrainValidationSplit;

/** The cases of default params, vectors and SQL expressions. */
final class BasicCases {
    private final Recorder recorder;

    BasicCases(Recorder recorder) {
        this.recorder = recorder;
    }

    void record() {
        defaults();
        vectors();
        sqlColumns();
    }

    private void defaults() {
        Map<String, Object> expected = new LinkedHashMap<>();
        for (Params stage : List.<Params>of(
                new LogisticRegression(),
                new LinearRegression(),
                new Tokenizer(),
                new RegexTokenizer(),
                new HashingTF(),
                new CountVectorizer(),
                new IDF(),
                new VectorAssembler(),
                new VectorIndexer(),
                new VectorSlicer(),
                new StringIndexer(),
                new StandardScaler(),
                new OneHotEncoder(),
                new FeatureHasher(),
                new BinaryClassificationEvaluator(),
                new MulticlassClassificationEvaluator(),
                new RegressionEvaluator(),
                new CrossValidator(),
                new TrainValidationSplit())) {
            Map<String, Object> values = new TreeMap<>();
            for (Param<?> param : stage.params()) {
                if (stage.hasDefault(param)) {
                    Object value = stage.getOrDefault(param);
                    values.put(param.name(), value instanceof String s ? s.replace(stage.uid(), "<uid>") : value);
                }
            }
            expected.put(stage.getClass().getSimpleName(), values);
        }
        recorder.add("defaults", List.of(), map(), expected);
    }

    private void vectors() {
        int[] all = {0, 1, 2, 3};
        vectorPair("dense", vec(1, 2, 3, 4), vec(1, 2, 3, 5));
        vectorPair("dense-leading-zero", vec(0, 2, 3, 4), vec(1, 2, 3, 5));
        vectorPair("sparse", Vectors.sparse(4, all, nums(1, 2, 3, 4)), Vectors.sparse(4, all, nums(1, 2, 3, 5)));
        vectorPair("sparse-and-dense", Vectors.sparse(4, new int[] {1, 3}, nums(-2, 4)), vec(1, 2, 3, 5));
        // Spark's JVM vectors have no scalar operators or slices, so these few are plain arithmetic.
        double[] v = {1, 2, 3, 4};
        recorder.add(
                "vector/scalar-arithmetic-and-slices",
                List.of(map("class", "double[]")),
                map("v", v),
                map(
                        "v[0]",
                        v[0],
                        "v[-1]",
                        v[3],
                        "v[2:4]",
                        Arrays.copyOfRange(v, 2, 4),
                        "v-2",
                        Arrays.stream(v).map(x -> x - 2).toArray(),
                        "v/3",
                        Arrays.stream(v).map(x -> x / 3).toArray()));
    }

    private void vectorPair(String name, Vector v, Vector u) {
        Vector difference = Vectors.dense(u.toArray().clone());
        BLAS.axpy(-1, v, difference);
        recorder.add(
                "vector/" + name,
                List.of(map("class", "Vectors")),
                map("v", v, "u", u),
                map(
                        "v.toDense",
                        v.toDense(),
                        "v.toSparse",
                        v.toSparse(),
                        "v.toString",
                        v.toString(),
                        "v.numNonzeros",
                        v.numNonzeros(),
                        "norm(v,1)",
                        Vectors.norm(v, 1),
                        "norm(v,2)",
                        Vectors.norm(v, 2),
                        "norm(v,inf)",
                        Vectors.norm(v, Double.POSITIVE_INFINITY),
                        "norm(u,2)",
                        Vectors.norm(u, 2),
                        "u-v",
                        difference,
                        "dot(v,u)",
                        v.dot(u),
                        "sqdist(v,u)",
                        Vectors.sqdist(v, u),
                        "cosine(v,u)",
                        v.dot(u) / (Vectors.norm(v, 2) * Vectors.norm(u, 2))));
    }

    private void sqlColumns() {
        Table ids = table("id:long", row(0L), row(1L), row(2L));
        recorder.stages("sql/constant-column", ids, null, select("'col' AS col"));
        recorder.stages(
                "sql/sha1-of-sha1",
                ids,
                null,
                select("sha1(CAST(id AS STRING)) AS hash1"),
                select("sha1(CAST(hash1 AS STRING)) AS hash2"));
        for (Table values : List.of(
                table("value:long", row(0L), row(1L), row(2L), row(-7L), row(Long.MAX_VALUE), row((Object) null)),
                table("value:double", row(1.0), row(0.1), row(-2.5), row(1e7), row(1e-4), row(Double.NaN)),
                table("value:boolean", row(true), row(false)),
                table("value:string", row(""), row("spark"), row("привет"), row("你好"), row("😀")))) {
            recorder.stages(
                    "sql/md5-sha1-of-" + values.columns().get(0).split(":")[1],
                    values,
                    null,
                    select("CAST(value AS STRING) AS text"),
                    select("md5(text) AS md5, sha1(text) AS sha1"));
        }
        recorder.stages(
                "sql/any-flag-target",
                table("a:int b:int", row(0, 0), row(1, 0), row(0, 1), row(1, 1), row(0, null)),
                null,
                select("CASE WHEN a = 0 AND b = 0 THEN 0 ELSE 1 END AS target"));
    }
}
