package reference;

import static reference.Descriptions.describe;
import static reference.Descriptions.fittedStages;
import static reference.Descriptions.rowsOf;
import static reference.Literals.map;
import static reference.Stages.pipeline;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import scala.jdk.javaapi.CollectionConverters;

/** Runs cases on Spark, keeps their answers in order, and writes them as JSON. */
final class Recorder {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final SparkSession spark;
    private final Map<String, Object> datasets = new LinkedHashMap<>();
    private final List<Object> cases = new ArrayList<>();

    Recorder(SparkSession spark) {
        this.spark = spark;
    }

    /** Fits the stages on one table and applies them to another (null: the same); a failure is a result too. */
    void stages(String name, Table fit, Table transform, PipelineStage... stages) {
        Map<String, Object> expected = map();
        try {
            PipelineModel model = pipeline(stages).fit(frame(fit));
            if (!fittedStages(model).isEmpty()) {
                expected.put("models", fittedStages(model));
            }
            expected.put("output", output(model, transform == null ? fit : transform));
        } catch (Exception e) {
            Throwable cause = e;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            expected.put(
                    "error",
                    map(
                            "class",
                            cause.getClass().getSimpleName(),
                            "message",
                            cause instanceof NullPointerException
                                    ? null
                                    : cause.getMessage()
                                            .strip()
                                            .lines()
                                            .findFirst()
                                            .orElse("")));
        }
        boolean learns = Stream.of(stages).anyMatch(s -> s instanceof Estimator);
        String step = learns ? "fit" : "transform";
        add(
                name,
                List.of(stages),
                transform == null ? map(step, fit) : map("fit", fit, "transform", transform),
                expected);
    }

    void add(String name, List<?> stages, Map<String, Object> input, Map<String, Object> expected) {
        cases.add(plain(map("name", name, "stages", stages, "input", input, "expected", expected)));
        System.out.println(name);
    }

    /** The columns that the model appends. */
    Table output(Transformer model, Table input) {
        Dataset<Row> before = frame(input);
        Dataset<Row> added = model.transform(before).drop(before.columns());
        return new Table(
                null,
                Stream.of(added.schema().fields())
                        .map(f -> f.name() + ":" + f.dataType().simpleString())
                        .toList(),
                added.collectAsList());
    }

    /** One partition, so that sums are always taken in the same order. */
    Dataset<Row> frame(Table table) {
        StructType schema = new StructType();
        for (String column : table.columns()) {
            String[] parts = column.split(":");
            schema = schema.add(
                    parts[0], parts[1].equals("vector") ? SQLDataTypes.VectorType() : DataType.fromDDL(parts[1]));
        }
        return spark.createDataFrame(table.rows(), schema).coalesce(1);
    }

    static List<Object> column(Dataset<Row> frame, String name) {
        return frame.select(name).collectAsList().stream().map(r -> r.get(0)).toList();
    }

    /** Turns Spark's values into maps, lists, arrays and scalars. */
    private Object plain(Object value) {
        if (value instanceof Table t) {
            Object inline = plain(map("columns", t.columns(), "rows", t.rows()));
            if (t.name() == null) {
                return inline;
            }
            datasets.putIfAbsent(t.name(), inline);
            return map("dataset", t.name());
        } else if (value instanceof Row r) {
            return plain(r.toSeq());
        } else if (value instanceof SparseVector v) {
            return map("size", v.size(), "indices", v.indices(), "values", v.values());
        } else if (value instanceof Vector v) {
            return v.toArray();
        } else if (value instanceof Matrix m) {
            return rowsOf(m).stream().map(Vector::toArray).toList();
        } else if (value instanceof Params p) {
            return plain(describe(p));
        } else if (value instanceof ParamMap m) {
            Map<String, Object> pairs = new TreeMap<>();
            CollectionConverters.asJava(m.toSeq())
                    .forEach(p -> pairs.put(p.param().name(), plain(p.value())));
            return pairs;
        } else if (value instanceof Map<?, ?> m) {
            Map<String, Object> entries = new LinkedHashMap<>();
            m.forEach((k, v) -> entries.put(k.toString(), plain(v)));
            return entries;
        } else if (value instanceof scala.collection.Seq<?> s) {
            return plain(CollectionConverters.asJava(s));
        } else if (value instanceof Object[] array) {
            return plain(Arrays.asList(array));
        } else if (value instanceof List<?> list) {
            return list.stream().map(this::plain).toList();
        }
        return value;
    }

    /** One case or data set to a line. */
    void writeReference(Path file) throws IOException {
        StringJoiner tables = new StringJoiner(",\n");
        for (var entry : datasets.entrySet()) {
            tables.add("\"" + entry.getKey() + "\":" + JSON.writeValueAsString(entry.getValue()));
        }
        StringJoiner lines = new StringJoiner(",\n");
        for (Object c : cases) {
            lines.add(JSON.writeValueAsString(c));
        }
        Files.writeString(
                file,
                "{\"sparkVersion\":\"%s\",\n\"datasets\":{\n%s\n},\n\"cases\":[\n%s\n]}\n"
                        .formatted(spark.version(), tables, lines));
    }

    List<String> jsonLines(Dataset<Row> frame) throws IOException {
        List<String> lines = new ArrayList<>();
        for (Row r : frame.collectAsList()) {
            Map<String, Object> fields = map();
            for (String name : frame.columns()) {
                fields.put(name, r.getAs(name));
            }
            lines.add(JSON.writeValueAsString(plain(fields)));
        }
        return lines;
    }
}
