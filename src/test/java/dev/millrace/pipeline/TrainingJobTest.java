package dev.millrace.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.MillraceException;
import dev.millrace.classification.LogisticRegressionModel;
import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.engine.operators.PlannedInput;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.support.Clicks;
import dev.millrace.support.Flink;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.connector.file.src.FileSource;
import org.apache.flink.connector.file.src.reader.TextLineInputFormat;
import org.apache.flink.runtime.operators.coordination.TaskNotRunningException;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TrainingJobTest {
    @TempDir
    static Path folder;

    private static String clicks;
    private static LogisticRegressionModel reference;

    @BeforeAll
    static void fitOnOneWorker() throws IOException {
        clicks = Clicks.file(folder.resolve("clicks.jsonl"), 1, 6000);
        reference = fit(Flink.env(1));
    }

    private static LogisticRegressionModel fit(StreamExecutionEnvironment env) {
        return Clicks.pipeline()
                .fit(DataFrame.readJson(env, Clicks.SCHEMA, clicks))
                .stage("lr", LogisticRegressionModel.class);
    }

    private static void assertSameAsReference(LogisticRegressionModel model) {
        assertThat(Arrays.equals(model.coefficientMatrix().values, reference.coefficientMatrix().values))
                .isTrue();
        assertThat(model.summary().objectiveHistory())
                .hasSize(16)
                .isEqualTo(reference.summary().objectiveHistory());
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4})
    void theModelIsTheSameToTheBitAtAnyParallelism(int parallelism) {
        assertSameAsReference(fit(Flink.env(parallelism)));
    }

    @Test
    void batchModeGivesTheSameModel() {
        assertSameAsReference(fit(Flink.env(2, Map.of("execution.runtime-mode", "BATCH"))));
    }

    @Test
    void checkpointSettingsMeantForOtherJobsDoNoHarm() {
        assertSameAsReference(fit(Flink.env(2, Map.of("execution.checkpointing.interval", "10 ms"))));
    }

    @Test
    void rowsPastTheBudgetSpillAndGiveTheSameModel() {
        List<String> progress = new ArrayList<>();
        PlannedInput feed = DataFrame.readJson(
                        Flink.env(2, Map.of("millrace.fit.memory", "100 kb")), Clicks.SCHEMA, clicks)
                .planned();
        assertSameAsReference(
                PipelineAccess.fit(Clicks.pipeline(), feed, ReadPolicy.STRICT, step -> progress.add(step.line()), null)
                        .model()
                        .stage("lr", LogisticRegressionModel.class));
        assertThat(progress)
                .anyMatch(line -> line.startsWith("spilling to disk"))
                .anyMatch(line -> line.startsWith("lr: iteration 15, objective"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"STREAMING", "BATCH"})
    void tooFewSlotsIsAnErrorThatSaysHowManyAreNeeded(String mode) {
        assertThatThrownBy(() -> fit(Flink.env(
                        Flink.SLOTS + 1, Map.of("millrace.slot-timeout", "1 s", "execution.runtime-mode", mode))))
                .hasMessageContaining("needs 5 task slots at the same time", "Lower the parallelism");
    }

    @Test
    void aFailureThatFlinkReportsAsALostEventIsRunAgainForItsReason() throws IOException {
        String fuse = Files.createFile(folder.resolve("fuse")).toString();
        DataStream<Row> rows = Flink.frame("x int", Row.of(1)).toDataStream().filter(row -> {
            throw new File(fuse).delete()
                    ? new TaskNotRunningException("Task is not running")
                    : new MillraceException("the reason");
        });

        assertThatThrownBy(() -> DataFrame.fromDataStream(rows).collect()).hasMessage("the reason");
    }

    @Test
    void anEndlessInputIsRefused() {
        var source = new TextLineInputFormat();
        var endless = FileSource.forRecordStreamFormat(source, Storage.path(clicks))
                .monitorContinuously(Duration.ofDays(1))
                .build();
        DataStream<Row> rows = Flink.env()
                .fromSource(endless, WatermarkStrategy.noWatermarks(), "tail")
                .map(Clicks::row)
                .returns(FlinkTypes.row(Clicks.SCHEMA));
        assertThatThrownBy(() -> Clicks.pipeline().fit(DataFrame.fromDataStream(rows)))
                .hasMessage("fit needs bounded input, but the source \"tail\" never ends");
    }

    @Test
    void aRestartGivesTheSameModel() throws IOException {
        String fuse = Files.createFile(folder.resolve("fuse")).toString();
        var env = Flink.env(
                2, Map.of("restart-strategy.type", "fixed-delay", "restart-strategy.fixed-delay.delay", "0 s"));
        DataStream<Row> rows = DataFrame.readJson(env, Clicks.SCHEMA, clicks)
                .toDataStream()
                .filter(row -> {
                    if (row.getString("uid").equals("u5000") && new File(fuse).delete()) {
                        throw new IOException("a passing fault");
                    }
                    return true;
                });
        assertSameAsReference(
                Clicks.pipeline().fit(DataFrame.fromDataStream(rows)).stage("lr", LogisticRegressionModel.class));
        assertThat(Path.of(fuse)).doesNotExist();
    }
}
