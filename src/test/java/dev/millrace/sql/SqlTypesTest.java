package dev.millrace.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.common.collect.Lists;
import dev.millrace.data.Row;
import dev.millrace.feature.DateFeatures;
import dev.millrace.feature.VectorAssembler;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.regression.LinearRegression;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Flink;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A value reaches the model as SQL would have cast it, and leaves it whole or as a bad row. */
@Timeout(120)
@Tag("slow")
class SqlTypesTest {
    private static final String NOON = "TIMESTAMP '2024-03-05 12:30:00'";
    private static final String NOON_UTC = "TO_TIMESTAMP_LTZ(1709641800, 0)";

    @TempDir
    static Path folder;

    private static ModelStore store;
    private final StreamTableEnvironment tables = StreamTableEnvironment.create(Flink.env(1));

    /** It predicts box.w. */
    @BeforeAll
    static void publish() {
        DataFrame rows = Flink.frame(
                "box struct<w: double, h: double>, t timestamp, y double",
                IntStream.range(0, 30)
                        .mapToObj(i -> Row.of(Row.of(i, i * i % 7), 1_700_000_000_000L + i, i))
                        .toArray(Row[]::new));
        store = ModelStore.open(folder.resolve("models").toString());
        store.promote(store.publish(Pipeline.of(
                        new DateFeatures().setInputCol("t").setOutputCol("parts"),
                        new VectorAssembler().setInputCols("box.w", "box.h").setOutputCol("features"),
                        new LinearRegression().setLabelCol("y"))
                .fit(rows)));
    }

    @BeforeEach
    void inTokyo() {
        tables.getConfig().setLocalTimeZone(ZoneId.of("Asia/Tokyo"));
        tables.executeSql("CREATE FUNCTION predict AS 'dev.millrace.sql.Predict'");
    }

    private org.apache.flink.types.Row predict(String box, String time, String input, String output) {
        tables.executeSql(
                "CREATE VIEW v AS SELECT " + box + " AS box, " + time + " AS t FROM (VALUES (-5), (-5)) AS n(i)");
        tables.executeSql("CREATE MODEL m INPUT (" + input + ") OUTPUT (" + output
                + ", `error` STRING) WITH ('provider' = 'millrace', 'models' = '" + store.location() + "')");
        return first("SELECT * FROM ML_PREDICT(TABLE v, MODEL m, DESCRIPTOR(box, t))");
    }

    private org.apache.flink.types.Row first(String query) {
        return Lists.newArrayList(tables.executeSql(query).collect()).get(0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            INT           | BIGINT
            INT           | FLOAT
            TINYINT       | DOUBLE
            BIGINT        | DECIMAL(30, 2)
            DECIMAL(5, 1) | DOUBLE
            FLOAT         | DOUBLE
            """)
    void aNestedNumberKeepsItsValue(String given, String declared) {
        var row = predict(
                "CAST(ROW(i, 1) AS ROW<w " + given + ", h INT>)",
                NOON,
                "box ROW<w " + declared + ", h BIGINT>, t TIMESTAMP(3)",
                "y DOUBLE");

        assertThat((Double) row.getField("y")).isCloseTo(-5, within(1e-6));
    }

    @Test
    void nestedFieldsInAnotherOrderAreRefused() {
        assertThatThrownBy(() -> predict(
                        "CAST(ROW(1, i) AS ROW<h INT, w INT>)",
                        NOON,
                        "box ROW<w INT, h INT>, t TIMESTAMP(3)",
                        "y DOUBLE"))
                .hasStackTraceContaining("has the fields [h, w], but INPUT declares [w, h]");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '~',
            value = {
                NOON + " | TIMESTAMP(3) | 12",
                NOON + " | TIMESTAMP_LTZ(3) | 3",
                NOON + " | DATE | 0",
                NOON_UTC + " | TIMESTAMP(3) | 21",
                NOON_UTC + " | TIMESTAMP_LTZ(3) | 12"
            })
    void aTimeIsCastInTheSessionsZone(String time, String declared, double hour) {
        var row = predict("ROW(i, i)", time, "box ROW<w INT, h INT>, t " + declared, "parts ARRAY<DOUBLE>");

        assertThat((Double[]) row.getField("parts")).startsWith(hour, 2.0, 5.0, 3.0);
    }

    @Test
    void processingTimeIsThePresent() {
        double before = LocalDate.now(ZoneOffset.UTC).toEpochDay();
        var row = predict(
                "CAST(ROW(i, i) AS ROW<w INT, h INT>)",
                "PROCTIME()",
                "box ROW<w INT, h INT>, t TIMESTAMP_LTZ(3)",
                "parts ARRAY<DOUBLE>");
        var called = first("SELECT parts FROM v, LATERAL TABLE(predict('" + store.location()
                + "', 'box, t', box, t, 'output=parts'))");

        assertThat(((Double[]) row.getField("parts"))[4]).isBetween(before, before + 1);
        assertThat(called.<org.apache.flink.types.Row>getFieldAs(0).<Double[]>getFieldAs("values")[4])
                .isBetween(before, before + 1);
    }

    @Test
    void aNumberThatItsOutputColumnCannotHoldIsABadRow() {
        String declared = "DECIMAL(3, 1)";
        var row = predict("ROW(i * 1000, i)", NOON, "box ROW<w INT, h INT>, t TIMESTAMP(3)", "y " + declared);

        assertThat(row.getField("y")).isNull();
        assertThat(row.getField("error")).asString().contains("\"y\"", "does not fit into " + declared);
    }

    @Test
    void bothFormsRunFromACompiledPlan() throws Exception {
        Path out = folder.resolve("compiled");
        var unused = predict(
                "CAST(ROW(i, i) AS ROW<w INT, h INT>)", NOON, "box ROW<w BIGINT, h INT>, t TIMESTAMP(3)", "y DOUBLE");
        tables.executeSql("CREATE TABLE sink (y DOUBLE) WITH ('connector' = 'blackhole')");
        for (String query : List.of(
                "SELECT y FROM v, LATERAL TABLE(predict('" + store.location()
                        + "', 'box, t', box, t, 'bad-rows=fail'))",
                "SELECT y FROM ML_PREDICT(TABLE v, MODEL m, DESCRIPTOR(box, t))")) {
            Files.deleteIfExists(out);
            tables.executeSql("COMPILE PLAN '" + out + "' FOR INSERT INTO sink " + query);

            TableResult result = tables.executeSql("EXECUTE PLAN '" + out + "'");
            result.await();
            assertThat(result.getJobClient().orElseThrow().getJobStatus().get()).isEqualTo(JobStatus.FINISHED);
        }
    }
}
