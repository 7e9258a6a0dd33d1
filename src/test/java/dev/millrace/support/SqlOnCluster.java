package dev.millrace.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.store.ModelStore;
import java.io.IOException;
import java.nio.file.Path;

/** SQL on a cluster of separate processes, with the job jar alone. */
public final class SqlOnCluster {
    private SqlOnCluster() {}

    /** The age is a DECIMAL that the model declares as DOUBLE, so ML_PREDICT must be told its column's type. */
    public static void assertBothFormsScore(LocalCluster cluster, Path folder) throws IOException {
        ModelStore store = People.store(folder);
        Path client = folder.resolve("client.jar");
        java.util.spi.ToolProvider.findFirst("jar")
                .orElseThrow()
                .run(
                        System.out,
                        System.err,
                        "cf",
                        client.toString(),
                        "-C",
                        "target/test-classes",
                        "dev/millrace/usercode/RunSql.class");
        String out = cluster.flink(
                        "run",
                        "-p",
                        1,
                        "-c",
                        "dev.millrace.usercode.RunSql",
                        client,
                        "ADD JAR '" + Path.of("target/millrace-job.jar").toAbsolutePath() + "'",
                        "CREATE VIEW people AS SELECT 20.0 AS age, 'c0' AS city, CAST(ARRAY[ROW('http://s0.example/')] AS ARRAY<ROW<url STRING>>) AS visits",
                        "CREATE MODEL m INPUT (age DOUBLE, city STRING, visits ARRAY<ROW<url STRING>>) OUTPUT (probability DOUBLE) WITH ('provider' = 'millrace', 'models' = '"
                                + store.location() + "')",
                        "SELECT probability FROM ML_PREDICT(TABLE people, MODEL m, DESCRIPTOR(age, city, visits))",
                        "CREATE FUNCTION predict AS 'dev.millrace.sql.Predict'",
                        "SELECT probability FROM people, LATERAL TABLE(predict('" + store.location()
                                + "', 'age, city, visits', age, city, visits))")
                .ok()
                .out();
        assertThat(out.split(People.predicted(store, folder, 1).get(0).split(",")[2]))
                .as(out)
                .hasSize(3);
    }
}
