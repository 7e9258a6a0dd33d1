package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Streams;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.TopicTool;
import dev.millrace.internal.io.avro.AvroEncoder;
import dev.millrace.internal.io.avro.AvroSchemas;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.Scorer;
import dev.millrace.serving.KafkaScorer;
import dev.millrace.serving.LiveScorer;
import dev.millrace.serving.StreamScorer;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Flink;
import dev.millrace.support.Kafka;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A model of each family, on synthetic fields of every type, gives one answer by every way in. The values come as the training input had
 * them: times as epoch seconds and as days first, amounts with a unit, and words for no value. Only the job file says what those mean.
 */
@Tag("slow")
@Timeout(300)
class EveryWayInTest {
    public record Box(int w, double h) {}

    public record Visit(String url, long at) {}

    public record Raw(
            String id,
            int n,
            long big,
            float f,
            double d,
            String price,
            boolean flag,
            String city,
            int level,
            long at,
            String day,
            String text,
            List<String> tags,
            Box box,
            List<Visit> visits,
            double[] v) {}

    private static final String SCHEMA =
            "id string, n int, big long, f float, d double, price double, flag boolean, city string,"
                    + " level double, at timestamp, day timestamp, text string, tags array<string>, box struct<w: long, h: double>,"
                    + " visits array<struct<url: string, at: timestamp>>, v vector";
    private static final Schema RAW =
            Schema.parse("id string, n int, big long, f float, d double, price string, flag boolean,"
                    + " city string, level int, at long, day string, text string, tags array<string>, box struct<w: int, h: double>,"
                    + " visits array<struct<url: string, at: long>>, v array<double>");
    private static final List<String> INPUTS = RAW.names().subList(1, RAW.size());

    /** Wider than the table's columns, also within a row. */
    private static final String SQL_INPUT =
            "n BIGINT, big BIGINT, f FLOAT, d DOUBLE, price STRING, flag BOOLEAN, city STRING,"
                    + " `level` DOUBLE, `at` BIGINT, `day` STRING, text STRING, tags ARRAY<STRING>, box ROW<w BIGINT, h DOUBLE>,"
                    + " visits ARRAY<ROW<url STRING, `at` BIGINT>>, v ARRAY<DOUBLE>";

    private static final String JOB = """
            schema: "%s, %s"
            key: id
            %s
            epoch: seconds
            date-order: dmy
            units: ignore
            null-values: ["?", "-999"]
            stages:
              - {type: Imputer, params: {inputCols: [level], outputCols: [filled]}}
              - {type: FeatureHasher, params: {inputCols: [city, flag], outputCol: hashed, numFeatures: 16}}
              - {type: DateFeatures, params: {inputCol: at, outputCol: atParts}}
              - {type: DateFeatures, params: {inputCol: day, outputCol: dayParts}}
              - {type: VisitTimeFeatures, params: {inputCol: visits.at, outputCol: visitTimes}}
              - {type: Tokenizer, params: {inputCol: text, outputCol: words}}
              - {type: HashingTF, params: {inputCol: words, outputCol: terms, numFeatures: 8}}
              - {type: HashingTF, params: {inputCol: tags, outputCol: tagged, numFeatures: 8}}
              - {type: Url2DomainTransformer, params: {inputCol: visits.url, outputCol: domains}}
              - {type: HashingTF, params: {inputCol: domains, outputCol: sites, numFeatures: 8}}
              - type: VectorAssembler
                params:
                  inputCols: [n, big, f, d, price, filled, hashed, atParts, dayParts, visitTimes, terms, tagged, sites, box.w, box.h, v]
                  outputCol: all
              - {type: StandardScaler, params: {inputCol: all, outputCol: features, withMean: true}}
            %s
            """;
    private static final List<Raw> TRAINING = rows(1, 300);
    private static final List<Raw> NEW = rows(2, 40);

    @TempDir
    Path folder;

    /** Null to leave the decision to the model. */
    private Double threshold;

    private static List<Raw> rows(long seed, int count) {
        Random random = new Random(seed);
        return IntStream.range(0, count)
                .mapToObj(i -> new Raw(
                        "r" + i,
                        random.nextInt(21) - 10,
                        (1L << 33) + random.nextInt(1000),
                        random.nextInt(1000) / 10f,
                        random.nextGaussian(),
                        i % 9 == 0 ? "$0" : "$" + random.nextInt(100) + ".5",
                        random.nextBoolean(),
                        List.of("?", "Oslo", "Lima", " ? ").get(random.nextInt(4)),
                        random.nextInt(3) == 0 ? -999 : random.nextInt(9),
                        1_700_000_000L + random.nextInt(9_000_000),
                        String.format(Locale.ROOT, "%02d/%02d/2024", 1 + random.nextInt(12), 1 + random.nextInt(12)),
                        "w" + random.nextInt(5) + " é" + random.nextInt(3),
                        new ArrayList<>(List.of("t" + random.nextInt(4))),
                        new Box(random.nextInt(11) - 5, random.nextDouble()),
                        new ArrayList<>(List.of(new Visit(
                                "http://s" + random.nextInt(4) + ".example/",
                                1_700_000_000L + random.nextInt(90_000)))),
                        new double[] {random.nextDouble(), random.nextInt(3)}))
                .toList();
    }

    /** It depends on each value whose meaning has to be remembered. */
    private static double target(Raw raw) {
        return raw.at() / 3600 % 24 / 12.0
                + Integer.parseInt(raw.day().substring(3, 5)) / 6.0
                + Double.parseDouble(raw.price().substring(1)) / 50
                + (raw.city().contains("?") ? 1 : 0)
                + (raw.level() < 0 ? 4 : raw.level()) / 4.0
                + raw.box().w() / 5.0;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            LogisticRegression     | string | maxIter: 20, regParam: 0.1                 |
            LogisticRegression     | string | maxIter: 20, regParam: 0.1, threshold: 0.9 | 0.25
            BoostedTreesClassifier | string | maxIter: 5                                 |
            NaiveBayes             | string | modelType: gaussian                        |
            LinearRegression       | double | labelCol: y, regParam: 0.1                 |
            RandomForestRegressor  | double | labelCol: y, numTrees: 4                   |
            KMeans                 | none   | k: 5                                       |
            """)
    void oneAnswer(String family, String labelType, String params, Double givenThreshold) throws Exception {
        threshold = givenThreshold;
        boolean classifies = labelType.equals("string");
        String model = (classifies ? "  - {type: StringIndexer, params: {inputCol: y, outputCol: label}}\n" : "")
                + "  - {type: " + family + ", params: {" + params + "}}";
        String label = switch (labelType) {
            case "string" -> "label: y\npositive-class: high";
            case "none" -> "";
            default -> "label: y";
        };
        Path job = Files.writeString(
                folder.resolve("job.yaml"), JOB.formatted(SCHEMA, classifies ? "y string" : "y double", label, model));
        Path training = Files.write(
                folder.resolve("train.jsonl"),
                TRAINING.stream()
                        .map(raw -> {
                            String className = target(raw) > 4.5 ? "\"high\"" : "\"low\"";
                            String y = classifies ? className : String.valueOf(target(raw));
                            return Json.line(raw).replaceFirst("}$", ",\"y\":" + y + "}");
                        })
                        .toList());
        ModelStore store = ModelStore.open(folder.resolve("models").toString());
        Cli.run("train", job, "--input", training, "--models", store.location()).ok();
        // The probability of the predicted class shows which class that is.
        String ofClasses = threshold == null ? "positive_probability" : "probability";
        String field = switch (labelType) {
            case "string" -> ofClasses;
            case "none" -> "prediction";
            default -> "y";
        };
        List<String> json = NEW.stream().map(Json::line).toList();
        Path messages = Files.write(folder.resolve("new.jsonl"), json);

        Map<String, Double> expected = answers(
                field,
                Cli.run("predict", job, "--input", messages, "--models", store.location(), flags())
                        .ok()
                        .lines());
        assertThat(expected).hasSize(NEW.size());
        assertThat(Set.copyOf(expected.values())).hasSizeGreaterThan(2);
        if (threshold != null) {
            assertThat(expected.values()).anyMatch(probability -> probability < 0.5);
        }

        Map<String, Map<String, Double>> ways = new LinkedHashMap<>();
        ways.put(
                "predict without the job file",
                answers(
                        field,
                        Cli.run("predict", "--input", table(), "--models", store.location(), flags())
                                .ok()
                                .lines()));
        ways.put("Scorer", inProcess(store.load(1), classifies));
        ways.put("StreamScorer", ownStream(store, field));
        LiveScorer.Builder service = LiveScorer.builder(store)
                .setOutputSchema(
                        Schema.parse("id string, " + field + (field.equals("prediction") ? " int" : " double")));
        try (LiveScorer live = (threshold == null ? service : service.setThreshold(threshold)).start()) {
            ways.put(
                    "LiveScorer with JSON",
                    answers(field, json.stream().map(live::scoreJson).toList()));
            ways.put(
                    "LiveScorer with objects",
                    NEW.stream()
                            .collect(Collectors.toMap(
                                    Raw::id, raw -> live.score(raw).getDouble(field))));
        }
        ways.putAll(sql(store, field));
        ways.put("Kafka in JSON", kafkaJson(store, field, json));
        ways.put("Kafka in Avro", kafkaAvro(store, field));
        SoftAssertions.assertSoftly(all ->
                ways.forEach((way, answers) -> all.assertThat(answers).as(way).isEqualTo(expected)));
    }

    private List<Object> flags() {
        return threshold == null ? List.of() : List.of("--threshold", threshold);
    }

    private static Map<String, Double> answers(String field, List<String> predictions) {
        return predictions.stream()
                .map(line -> Json.parse(line.getBytes(UTF_8)))
                .collect(Collectors.toMap(
                        each -> each.text("id"), each -> ((Number) each.map().get(field)).doubleValue()));
    }

    private Path table() throws IOException {
        Stream<String> rows = NEW.stream()
                .map(raw -> Json.members(raw).map().values().stream()
                        .map(value -> '"'
                                + (value instanceof String text ? text : Json.line(value)).replace("\"", "\"\"")
                                + '"')
                        .collect(Collectors.joining(",")));
        return Files.write(
                folder.resolve("new.csv"),
                Stream.concat(Stream.of(String.join(",", RAW.names())), rows).toList());
    }

    private static Row row(Raw raw) {
        return RAW.row(
                raw.id(),
                raw.n(),
                raw.big(),
                raw.f(),
                raw.d(),
                raw.price(),
                raw.flag(),
                raw.city(),
                raw.level(),
                raw.at(),
                raw.day(),
                raw.text(),
                raw.tags(),
                Row.of(raw.box().w(), raw.box().h()),
                raw.visits().stream()
                        .map(visit -> Row.of(visit.url(), visit.at()))
                        .toList(),
                raw.v());
    }

    private Map<String, Double> inProcess(PipelineModel model, boolean classifies) {
        Schema schema = RAW.without("v").with(Field.of("v", DataType.VECTOR));
        try (Scorer scorer = threshold == null
                ? model.scorer(schema)
                : model.scorer(schema).withThreshold(1, "low").withThreshold(threshold, "high")) {
            int high = scorer.schema().field("prediction").metadata().labels().indexOf("high");
            return NEW.stream().collect(Collectors.toMap(Raw::id, raw -> {
                Row given = row(raw);
                Object[] values =
                        IntStream.range(0, RAW.size()).mapToObj(given::get).toArray();
                values[RAW.indexOf("v")] = Vectors.dense(raw.v());
                Row result = scorer.score(Row.of(values)).orElseThrow();
                int shown = threshold == null ? high : (int) result.getDouble("prediction");
                return classifies ? result.getVector("probability").get(shown) : result.getDouble("prediction");
            }));
        }
    }

    private Map<String, Double> ownStream(ModelStore store, String field) throws Exception {
        StreamScorer scorer = new StreamScorer(store);
        return (threshold == null ? scorer : scorer.setThreshold(threshold))
                .setOutputs(field).score(Flink.env().fromData(NEW)).predictions().executeAndCollect(NEW.size()).stream()
                        .collect(Collectors.toMap(
                                each -> each.input().id(),
                                each -> each.prediction().getDouble(field)));
    }

    private Map<String, Map<String, Double>> sql(ModelStore store, String field) {
        StreamExecutionEnvironment env = Flink.env(1);
        StreamTableEnvironment tables = StreamTableEnvironment.create(env);
        tables.createTemporaryView(
                "t",
                DataFrame.of(env, RAW, NEW.stream().map(EveryWayInTest::row).toArray(Row[]::new))
                        .toTable(tables));
        tables.executeSql("CREATE FUNCTION predict AS 'dev.millrace.sql.Predict'");
        tables.executeSql(
                "CREATE MODEL m INPUT (%s) OUTPUT (%s DOUBLE) WITH ('provider' = 'millrace', 'models' = '%s', 'bad-rows' = 'fail'%s)"
                        .formatted(
                                SQL_INPUT,
                                field,
                                store.location(),
                                threshold == null ? "" : ", 'threshold' = '" + threshold + "'"));
        String columns = INPUTS.stream().map(name -> '`' + name + '`').collect(Collectors.joining(", "));
        String query = """
                SELECT 'ML_PREDICT', id, %1$s FROM ML_PREDICT(TABLE t, MODEL m, DESCRIPTOR(%2$s))
                UNION ALL SELECT 'the table function', id, CAST(%1$s AS DOUBLE)
                FROM t, LATERAL TABLE(predict('%3$s', '%4$s', %2$s, 'bad-rows=fail; output=%1$s%5$s'))
                """.formatted(
                        field,
                        columns,
                        store.location(),
                        String.join(",", INPUTS),
                        threshold == null ? "" : "; threshold=" + threshold);
        Map<String, Map<String, Double>> ways = Streams.stream(
                        tables.executeSql(query).collect())
                .collect(Collectors.groupingBy(
                        row -> (String) row.getField(0),
                        Collectors.toMap(row -> (String) row.getField(1), row -> (Double) row.getField(2))));
        assertThat(ways).hasSize(2);
        return ways;
    }

    private Map<String, Double> kafkaJson(ModelStore store, String field, List<String> messages) {
        String in = Kafka.newTopic();
        Kafka.put(in, messages);
        Cli.run(
                        "score",
                        "--models",
                        store.location(),
                        "--bootstrap-servers",
                        Kafka.SERVERS,
                        "--in",
                        in,
                        "--out",
                        in + "-out",
                        "--state",
                        folder.resolve("json"),
                        "--drain",
                        flags())
                .ok();
        return answersTo(in, field);
    }

    private Map<String, Double> kafkaAvro(ModelStore store, String field) throws InterruptedException {
        String in = Kafka.newTopic();
        var writer = AvroSchemas.of(RAW, "Raw");
        AvroEncoder encoder = new AvroEncoder(writer, new byte[0]);
        TopicTool.put(
                Kafka.SERVERS,
                NEW.stream()
                        .map(raw -> new ProducerRecord<byte[], byte[]>(in, encoder.encode(row(raw))))
                        .toList());
        KafkaScorer scorer = new KafkaScorer(
                store, Kafka.SERVERS, in, in + "-out", folder.resolve("avro").toString());
        (threshold == null ? scorer : scorer.setThreshold(threshold))
                .setInputFormat(KafkaScorer.Format.AVRO, writer.toString())
                .setOutputSchema(
                        Schema.parse("id string, " + field + (field.equals("prediction") ? " int" : " double")))
                .drain(Flink.env(1));
        return answersTo(in, field);
    }

    private static Map<String, Double> answersTo(String in, String field) {
        Kafka.awaitCount(in + "-out", NEW.size());
        return answers(field, Kafka.values(in + "-out"));
    }
}
