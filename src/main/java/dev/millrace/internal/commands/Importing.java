package dev.millrace.internal.commands;

import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.commands.input.InputRules;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.commands.input.JobInput;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.insight.Profile;
import dev.millrace.internal.insight.Profiler;
import dev.millrace.internal.interop.spark.Importer;
import dev.millrace.internal.interop.spark.InputGuess;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.records.Labels;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.Component;
import dev.millrace.pipeline.LoadOption;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.Transformer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The work of import-spark and `models add`: add a model that Spark or a Java program has saved to the store.
 *
 * @param whole whether the schema is the whole input, as a job file's is, so that a column that it lacks is a mistake
 * @param front the stages that run before the saved ones
 */
public record Importing(
        Schema schema,
        boolean whole,
        @Nullable String key,
        @Nullable String label,
        List<Transformer<?>> front,
        Store store,
        boolean promote,
        @Nullable Sample sample) {
    /** Rows like those of training, for the drift profile. The grouping is that of the job file. */
    public record Sample(InputSettings input, @Nullable Grouping grouping) {}

    public record Result(
            int version,
            boolean live,
            @Nullable String spark,
            @Nullable String label,
            String schema) {}

    private record Recorded(String importedFrom, @Nullable String spark) {}

    /** Flink is started only if there is a sample. */
    public Result fromSpark(String location, Supplier<StreamExecutionEnvironment> env, Reporter reporter) {
        Importer.Imported imported = Importer.read(location);
        return add(
                imported.model(),
                imported.label(),
                new Recorded(Storage.show(Storage.path(location)), imported.sparkVersion()),
                env,
                reporter);
    }

    /** The same for a stage that a Java program has saved. */
    public Result fromSaved(String location, Supplier<StreamExecutionEnvironment> env, Reporter reporter) {
        LoadOption[] options = store.allowPython() ? new LoadOption[] {LoadOption.ALLOW_PYTHON} : new LoadOption[0];
        Component<?> saved = Component.load(location, Component.class, options);
        if (!(saved instanceof Transformer<?> fitted)) {
            throw new MillraceException(location + ": " + saved + " is not fitted; save the model that fit returns");
        }
        Schema known = whole || !(fitted instanceof Model<?> model)
                ? null
                : model.trainingSchema().orElse(null);
        Importing informed = known == null
                ? this
                : new Importing(
                        Schema.of(Stream.concat(
                                        known.fields().stream(),
                                        schema.fields().stream().filter(field -> !known.has(field.name())))
                                .toList()),
                        true,
                        key,
                        label,
                        front,
                        store,
                        promote,
                        sample);
        PipelineModel pipeline = fitted instanceof PipelineModel own ? own : PipelineModel.of(fitted);
        return informed.add(
                pipeline,
                Stages.labelOf(pipeline),
                new Recorded(Storage.show(Storage.path(location)), null),
                env,
                reporter);
    }

    private Result add(
            PipelineModel saved,
            @Nullable String learned,
            Recorded recorded,
            Supplier<StreamExecutionEnvironment> env,
            Reporter reporter) {
        List<Transformer<?>> stages = new ArrayList<>(front);
        stages.addAll(saved.stages());
        PipelineModel model =
                PipelineModel.of(stages.toArray(Transformer<?>[]::new)).setId(saved.id());
        String predicted = label != null ? label : learned;
        Schema input = whole ? schema : InputGuess.of(model, schema, predicted);
        if (predicted != null
                && Labels.find(input, predicted) == null
                && Stages.writerOf(model, predicted).isEmpty()) {
            input = input.with(Field.of(
                    predicted,
                    predicted.equals(PredictionColumns.of(model).label()) ? DataType.DOUBLE : DataType.STRING));
        }
        model.transformSchema(input);
        Map<String, byte[]> files = sample == null
                ? Map.of()
                : Map.of(
                        Profile.FILE,
                        profile(
                                        model,
                                        new JobSchemas(input, key, predicted, null, sample.grouping(), 0),
                                        sample.input(),
                                        env.get(),
                                        reporter)
                                .toJson());
        int version = store.publish(model, Provenance.of(predicted, key, input, recorded), files);
        if (promote) {
            store.history().promote(version);
        }
        return new Result(version, promote, recorded.spark(), predicted, input.toString());
    }

    private static Profile profile(
            PipelineModel model,
            JobSchemas schemas,
            InputSettings input,
            StreamExecutionEnvironment env,
            Reporter reporter) {
        String label = schemas.jobLabel() != null && Labels.find(schemas.input(), schemas.jobLabel()) != null
                ? schemas.jobLabel()
                : null;
        Schema schema = schemas.unlabelled(label);
        try (JobInput rows = new JobInput(
                input.withWidth(JobInput.widthFor(model, schema)),
                schemas,
                schema,
                label,
                true,
                new InputRules(input.maxRejected(), true, null, 0, null),
                reporter)) {
            return Profiler.of(model, rows.planned(env, Plan.of(schema)), rows.policy(), rows);
        }
    }
}
