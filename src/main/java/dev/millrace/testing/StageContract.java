package dev.millrace.testing;

import com.google.common.base.Suppliers;
import dev.millrace.MillraceException;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.pipeline.Component;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Estimator;
import dev.millrace.pipeline.LoadOption;
import dev.millrace.pipeline.PipelineStage;
import dev.millrace.pipeline.Scorer;
import dev.millrace.pipeline.Transformer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.FileUtils;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a stage keeps the rules that all stages keep, such as giving the same results after saving and loading.
 * Give the contract a stage with its params set, and a few rows that the stage accepts:
 *
 * <pre>{@code
 * StageContract.of(
 *                 new Tokenizer().setInputCol("text").setOutputCol("words"),
 *                 Schema.parse("text string"),
 *                 List.of(Row.of("a b"), Row.of("c")))
 *         .verify();
 * }</pre>
 */
public final class StageContract {
    private final PipelineStage<?> stage;
    private final Schema schema;
    private final List<Row> rows;
    private final Supplier<StreamExecutionEnvironment> environments;
    private final Supplier<Transformer<?>> fitted;

    private StageContract(
            PipelineStage<?> stage, Schema schema, List<Row> rows, Supplier<StreamExecutionEnvironment> environments) {
        this.stage = stage;
        this.schema = schema;
        this.rows = rows.stream().map(row -> row.as(schema)).toList();
        this.environments = environments;
        this.fitted = Suppliers.memoize(() -> fit(stage, this.rows, 1));
    }

    /**
     * Returns the contract for a stage and at least one sample row. No check runs yet.
     *
     * @throws MillraceException if a row does not fit the schema
     */
    public static StageContract of(PipelineStage<?> stage, Schema schema, List<Row> rows) {
        return new StageContract(stage, schema, rows, StreamExecutionEnvironment::getExecutionEnvironment);
    }

    /**
     * Returns a copy of this contract that runs each Flink job in a new environment from the supplier. Each environment
     * must offer two task slots.
     */
    public StageContract on(Supplier<StreamExecutionEnvironment> newEnvironments) {
        return new StageContract(stage, schema, rows, newEnvironments);
    }

    /**
     * Runs every check, which takes several small Flink jobs.
     *
     * @throws AssertionError at the first check that fails, with the name of the broken rule
     */
    public void verify() {
        checks().values().forEach(Runnable::run);
    }

    /**
     * Returns the checks by name, for a test library to run one by one. A check that fails throws an
     * {@link AssertionError}.
     */
    public Map<String, Runnable> checks() {
        Map<String, Runnable> checks = new LinkedHashMap<>();
        checks.put("the declared schema is the actual one", this::schemaIsAsDeclared);
        checks.put("a copy is equal and independent", this::copies);
        checks.put("it is the same after saving and loading", this::savesAndLoads);
        checks.put("in-process equals batch equals stream", this::runsAlikeEverywhere);
        checks.put("null gives a result or a clear error", () -> survives(value -> null));
        checks.put("empty input gives a result or a clear error", this::survivesEmptyInput);
        checks.put("sparse equals dense, at any parallelism", this::sparseEqualsDense);
        checks.replaceAll((name, check) -> () -> {
            try {
                check.run();
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError(stage + " breaks the rule that " + name + ": " + e.getMessage(), e);
            }
        });
        return checks;
    }

    private void schemaIsAsDeclared() {
        Schema actual = fitted.get().transformSchema(schema);
        Samples.same("the schema", stage.transformSchema(schema).toString(), actual.toString());
        for (Row row : score(fitted.get(), rows)) {
            Samples.same("a checked row", row, Samples.map(row, value -> value).as(actual));
            for (Field field : actual.fields()) {
                if (row.get(field.name()) instanceof Vector vector) {
                    Samples.same(
                            "the size of \"" + field.name() + "\"",
                            field.metadata().size().orElse(vector.size()),
                            vector.size());
                }
            }
        }
    }

    private void copies() {
        PipelineStage<?> copy = stage.copy();
        String params = stage.explainParams();
        Samples.same("the copy", stage + params, copy + copy.explainParams());
        copy.params().forEach(copy::clear);
        Samples.same("the original's params", params, stage.explainParams());
        Samples.same(
                "the copy's results",
                score(fitted.get(), rows),
                score(fitted.get().copy(), rows));
    }

    private void savesAndLoads() {
        List<Row> expected = score(fitted.get(), rows);
        Transformer<?> loaded = (Transformer<?>) reload(fitted.get());
        Samples.same("the loaded params", fitted.get().explainParams(), loaded.explainParams());
        Samples.same("the loaded results", expected, score(loaded, rows));
        Samples.same("the results of a loaded, unfitted stage", expected, score(fit(reload(stage), rows, 1), rows));
    }

    private void runsAlikeEverywhere() {
        List<Row> expected = score(fitted.get(), rows);
        Samples.same(
                "batch",
                expected,
                fitted.get()
                        .transform(frame(rows, RuntimeExecutionMode.BATCH, 2))
                        .collect());
        DataFrame stream = DataFrame.fromDataStream(
                frame(rows, RuntimeExecutionMode.STREAMING, 1).toDataStream());
        Samples.same(
                "the stream",
                expected,
                DataFrame.fromDataStream(fitted.get().transform(stream).toDataStream())
                        .collect());
    }

    private void survivesEmptyInput() {
        Samples.same(
                "the results of no rows",
                List.of(),
                fitted.get()
                        .transform(frame(List.of(), RuntimeExecutionMode.BATCH, 1))
                        .collect());
        Samples.clearly(() -> fit(stage, List.of(), 1));
        survives(Samples::emptied);
    }

    /** Changes each nullable column of the first row in turn for scoring, and all of them at once for fitting. */
    private void survives(Function<@Nullable Object, @Nullable Object> change) {
        Row all = rows.get(0);
        for (int i = 0; i < schema.size(); i++) {
            if (schema.field(i).nullable()) {
                Row one = Samples.with(rows.get(0), i, change);
                Samples.clearly(() -> score(fitted.get(), List.of(one)));
                all = Samples.with(all, i, change);
            }
        }
        List<Row> training = Stream.concat(rows.stream(), Stream.of(all)).toList();
        Samples.clearly(() -> fit(stage, training, 1));
    }

    private void sparseEqualsDense() {
        List<Row> dense = rows.stream()
                .map(row -> Samples.map(row, value -> value instanceof Vector vector ? vector.toDense() : value))
                .toList();
        List<Row> sparse = dense.stream()
                .map(row -> Samples.map(row, value -> value instanceof Vector vector ? vector.toSparse() : value))
                .toList();
        Samples.same(
                "the results for sparse rows",
                score(fit(stage, dense, 1), dense),
                score(fit(stage, sparse, 2), sparse));
    }

    private Transformer<?> fit(PipelineStage<?> any, List<Row> training, int parallelism) {
        return any instanceof Estimator<?, ?> estimator
                ? estimator.fit(frame(training, RuntimeExecutionMode.STREAMING, parallelism))
                : (Transformer<?>) any;
    }

    private List<Row> score(Transformer<?> transformer, List<Row> input) {
        try (Scorer scorer = transformer.scorer(schema)) {
            return scorer.scoreAll(input);
        }
    }

    private DataFrame frame(List<Row> content, RuntimeExecutionMode mode, int parallelism) {
        return DataFrame.of(environments.get().setRuntimeMode(mode).setParallelism(parallelism), schema, content);
    }

    private static PipelineStage<?> reload(PipelineStage<?> any) {
        return Uncheck.get(() -> {
            Path folder = Files.createTempDirectory("millrace-contract-");
            try {
                any.save(folder.toString());
                return Component.load(folder.toString(), PipelineStage.class, LoadOption.ALLOW_PYTHON);
            } finally {
                FileUtils.deleteDirectory(folder.toFile());
            }
        });
    }
}
