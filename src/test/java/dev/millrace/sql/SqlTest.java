package dev.millrace.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Iterators;
import com.google.common.collect.Lists;
import dev.millrace.internal.cli.Cli;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Flink;
import dev.millrace.support.People;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.functions.ScalarFunction;
import org.apache.flink.types.Row;
import org.apache.flink.util.CloseableIterator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
@Tag("slow")
class SqlTest {
    private static final String INPUT = "age DOUBLE, city STRING, visits ARRAY<ROW<url STRING>>";
    private static final String OUTPUT = "buys STRING, probability DOUBLE, model_version INT";
    private static final String PREDICT =
            "SELECT * FROM ML_PREDICT(TABLE people, MODEL m, DESCRIPTOR(age, city, visits))";

    @TempDir
    Path folder;

    private ModelStore store;
    private StreamTableEnvironment tables;

    @BeforeEach
    void publish() {
        store = People.store(folder);
        use(RuntimeExecutionMode.STREAMING);
    }

    /** The first four people. Their ages are whole numbers, which Flink does not convert. */
    private void use(RuntimeExecutionMode mode) {
        tables = StreamTableEnvironment.create(Flink.env(1).setRuntimeMode(mode));
        tables.executeSql("CREATE FUNCTION predict AS 'dev.millrace.sql.Predict'");
        people("SELECT * FROM (VALUES (0), (1), (2), (3)) AS t(i)");
    }

    private void people(String numbers) {
        tables.executeSql("DROP TEMPORARY VIEW IF EXISTS people");
        tables.executeSql(
                "CREATE TEMPORARY VIEW people AS SELECT 'p' || CAST(i AS STRING) AS id, 20 + i AS age, 'c' || CAST(MOD(i, 3) AS STRING) AS city,"
                        + " CAST(ARRAY[ROW('http://s' || CAST(MOD(i, 4) AS STRING) || '.example/')] AS ARRAY<ROW<url STRING>>) AS visits FROM ("
                        + numbers + ")");
    }

    private void model(String input, String output, String options) {
        tables.executeSql("CREATE MODEL m INPUT (" + input + ") OUTPUT (" + output
                + ") WITH ('provider' = 'millrace', 'models' = '" + store.location() + "'" + options + ")");
    }

    private List<Row> rows(String query) {
        return Lists.newArrayList(tables.executeSql(query).collect());
    }

    private List<String> lines(String query) {
        return rows("SELECT id, buys, probability, model_version FROM (" + query + ")").stream()
                .map(row -> row.toString().replaceAll("^..\\[|]$| ", ""))
                .toList();
    }

    private String function(String from, String more) {
        return "SELECT * FROM " + from + ", LATERAL TABLE(predict('" + store.location()
                + "', 'age, city, visits', age, city, visits" + more + "))";
    }

    @Test
    void mlPredictGivesWhatPredictGives() throws IOException {
        model(INPUT, OUTPUT, "");
        assertThat(lines(PREDICT)).isEqualTo(People.predicted(store, folder, 4));
    }

    @Test
    void theFunctionDoesSoInBatchMode() throws IOException {
        use(RuntimeExecutionMode.BATCH);
        assertThat(lines(function("people", "")))
                .containsExactlyInAnyOrderElementsOf(People.predicted(store, folder, 4));
        assertThat(rows(function("people", ", 'version=2; output=model_version'")))
                .allMatch(row -> row.getField("model_version").equals(2));
        assertThatThrownBy(() -> rows(function("people", ", 'verison=2'")))
                .hasStackTraceContaining("unknown option \"verison\"");
    }

    @Test
    void anUpdatingTableIsScoredByTheFunctionAndTrainingOnItSaysWhatToDo() {
        people("SELECT CAST(COUNT(*) AS INT) AS i FROM (VALUES (0), (1)) AS t(n)");
        List<Row> changes = rows("SELECT age, probability FROM (" + function("people", "") + ")");
        assertThat(changes).map(row -> row.getKind().shortString()).containsExactly("+I", "-U", "+U");
        assertThat(changes.get(1).getField(1))
                .isEqualTo(changes.get(0).getField(1))
                .isNotEqualTo(changes.get(2).getField(1));
        assertThatThrownBy(() -> DataFrame.fromTable(tables, tables.from("people")))
                .hasMessageContaining("RuntimeExecutionMode.BATCH");
    }

    @Test
    void itFollowsTheLiveVersionUnlessOneIsFixed() throws Exception {
        tables.executeSql(
                "CREATE TABLE numbers (i INT) WITH ('connector' = 'datagen', 'rows-per-second' = '100', 'fields.i.min' = '0', 'fields.i.max' = '9')");
        people("SELECT i FROM numbers");
        model(INPUT, OUTPUT, ", 'store-poll' = '50 ms'");
        try (CloseableIterator<Row> rows = tables.executeSql(PREDICT).collect()) {
            assertThat(rows.next().getField("model_version")).isEqualTo(1);
            store.promote(2);
            assertThat(Iterators.any(rows, row -> row.getField("model_version").equals(2)))
                    .isTrue();
        }
        use(RuntimeExecutionMode.STREAMING);
        model(INPUT, OUTPUT, ", 'version' = '1'");
        assertThat(rows(PREDICT)).map(row -> row.getField("model_version")).containsOnly(1);
    }

    /** Fails its task once, when it is asked to. */
    public static final class FailOnce extends ScalarFunction {
        static final AtomicBoolean ASKED = new AtomicBoolean();
        static final AtomicInteger FAILURES = new AtomicInteger();

        public Integer eval(Integer unused) {
            if (ASKED.getAndSet(false)) {
                FAILURES.incrementAndGet();
                throw new IllegalStateException("asked to fail");
            }
            return FAILURES.get();
        }
    }

    /** The column age then shows how often the job has failed. */
    private void endlessPeopleWhoCanFail() {
        tables = StreamTableEnvironment.create(Flink.env(
                1,
                Map.of(
                        "restart-strategy.type",
                        "fixed-delay",
                        "restart-strategy.fixed-delay.delay",
                        "10 ms",
                        "execution.checkpointing.interval",
                        "100 ms")));
        tables.executeSql("CREATE FUNCTION predict AS 'dev.millrace.sql.Predict'");
        tables.createTemporarySystemFunction("failures", FailOnce.class);
        tables.executeSql("CREATE TABLE numbers (i INT) WITH ('connector' = 'datagen', 'rows-per-second' = '100')");
        people("SELECT failures(i) AS i FROM numbers");
        FailOnce.FAILURES.set(0);
    }

    private static Row firstAfterARestart(Iterator<Row> rows) {
        FailOnce.ASKED.set(true);
        return Iterators.find(rows, row -> row.getField("age").equals(21));
    }

    @Test
    void theFunctionRestartsAfterItsVersionHasBeenPruned() throws Exception {
        endlessPeopleWhoCanFail();
        try (CloseableIterator<Row> rows =
                tables.executeSql(function("people", "")).collect()) {
            rows.next();
            store.promote(2);
            assertThat(store.prune(0)).containsExactly(1);

            assertThat(firstAfterARestart(rows).getField("model_version")).isEqualTo(1);
        }
    }

    @Test
    void aRefusedVersionIsListedAndDoesNotKeepTheJobFromRestarting() throws Exception {
        endlessPeopleWhoCanFail();
        model(INPUT, OUTPUT, ", 'store-poll' = '50 ms'");
        try (CloseableIterator<Row> rows = tables.executeSql(PREDICT).collect()) {
            rows.next();
            store.promote(2);
            Iterators.find(rows, row -> row.getField("model_version").equals(2));
            store.promote(store.publish(People.readingAnotherField()));

            await().untilAsserted(() -> assertThat(Cli.run("models", "list", "--models", store.location())
                            .ok()
                            .lines())
                    .last()
                    .asString()
                    .contains("version 3 was refused by the job", "(SQL)", "reads \"height\""));
            assertThat(store.prune(0)).containsExactly(1);
            assertThat(firstAfterARestart(rows).getField("model_version")).isEqualTo(2);
        }
    }

    @Test
    void aBadRowGivesNullsAndAReasonOrFails() {
        people("SELECT * FROM (VALUES (0), (-1)) AS t(i)");
        model(INPUT, "buys STRING, features ARRAY<DOUBLE>, `error` STRING", "");
        List<Row> rows = rows(PREDICT);
        assertThat(rows).map(row -> row.getField("buys")).containsExactly("no", null);
        assertThat((Double[]) rows.get(0).getField("features")).hasSize(18).startsWith(20.0);
        assertThat(rows.get(0).getField("error")).isNull();
        assertThat(rows.get(1).getField("error")).asString().contains("cities", "c-1");
        tables.executeSql("ALTER MODEL m SET ('bad-rows' = 'fail')");
        assertThatThrownBy(() -> rows(PREDICT)).hasStackTraceContaining("c-1");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
        age DOUBLE, town STRING, visits ARRAY<ROW<url STRING>> | buys STRING       | ~~                    | reads "city"
                                                               | bys STRING        | ~~                    | no output field "bys"
                                                               | probability INT   | ~~                    | "probability" is declared as int
                                                               | buys STRING       | , 'bad-row' = 'null'  | unknown option "bad-row"
                                                               | buys STRING       | , 'bad-rows' = 'skip' | must be null or fail
                                                               | buys STRING       | , 'version' = '9'     | version 9
        """)
    void aMismatchFailsWhenTheQueryIsPlanned(String input, String output, String options, String message) {
        model(input == null ? INPUT : input, output, options);
        assertThatThrownBy(() -> tables.explainSql(PREDICT)).hasStackTraceContaining(message);
    }
}
