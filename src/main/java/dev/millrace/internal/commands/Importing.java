package dev.millrace.internal.commands;

import com.google.common.collect.Maps;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.commands.input.FittedRows;
import dev.millrace.internal.commands.input.InputRules;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.commands.input.JobInput;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.PositiveClass;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.insight.Profile;
import dev.millrace.internal.insight.Profiler;
import dev.millrace.internal.interop.spark.Importer;
import dev.millrace.internal.interop.spark.InputGuess;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.records.Labels;
import dev.millrace.internal.storage.saved.SavedFiles;
import dev.millrace.internal.storage.store.AddedVersion;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.Component;
import dev.millrace.pipeline.LoadOption;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.Transformer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The work of import-spark and `models add`: add a model that Spark, a Java program or a store has saved to the store.
 *
 * @param dialect what the user has said that values mean
 * @param front the stages that run before the saved ones
 * @param sample rows like those of training, for the drift profile
 */
public record Importing(
        ImportFacts facts,
        Dialect dialect,
        List<Transformer<?>> front,
        Store store,
        boolean promote,
        @Nullable InputSettings sample) {
    public record Result(
            int version,
            boolean live,
            @Nullable String spark,
            @Nullable String label,
            @Nullable String positiveClass,
            String schema) {}

    private record Recorded(
            String importedFrom,
            @Nullable String spark,
            @Nullable String positiveClass,
            @Nullable Map<String, String> group) {}

    /** A model as it was found, with the profile and the record of its rows that lay beside it. */
    private record Found(
            String location,
            PipelineModel model,
            @Nullable String label,
            @Nullable String spark,
            Map<String, byte[]> beside) {}

    /** Flink is started only if there is a sample. */
    public Result fromSpark(String location, Supplier<StreamExecutionEnvironment> env, Reporter reporter) {
        Importer.Imported imported = Importer.read(location);
        return add(
                new Found(location, imported.model(), imported.label(), imported.sparkVersion(), Map.of()),
                facts,
                env,
                reporter);
    }

    /** The same for a stage that a Java program has saved, or for a version of a store. */
    public Result fromSaved(String location, Supplier<StreamExecutionEnvironment> env, Reporter reporter) {
        LoadOption[] options = store.allowPython() ? new LoadOption[] {LoadOption.ALLOW_PYTHON} : new LoadOption[0];
        Component<?> saved = Component.load(location, Component.class, options);
        if (!(saved instanceof Transformer<?> fitted)) {
            throw new MillraceException(location + ": " + saved + " is not fitted; save the model that fit returns");
        }
        SavedFiles files = Uncheck.get(() -> SavedFiles.read(Storage.path(location), store.limits()));
        Provenance stored = Provenance.in(files);
        Optional<Schema> trained = fitted instanceof Model<?> model ? model.trainingSchema() : Optional.empty();
        PipelineModel pipeline = fitted instanceof PipelineModel own ? own : PipelineModel.of(fitted);
        return add(
                new Found(
                        location,
                        pipeline,
                        Stages.labelOf(pipeline),
                        null,
                        front.isEmpty()
                                ? Maps.filterKeys(files.files(), Set.of(Profile.FILE, FittedRows.FILE)::contains)
                                : Map.of()),
                stored != null
                        ? facts.knowing(stored)
                        : trained.map(facts::knowing).orElse(facts),
                env,
                reporter);
    }

    private Result add(Found found, ImportFacts known, Supplier<StreamExecutionEnvironment> env, Reporter reporter) {
        List<Transformer<?>> stages = new ArrayList<>(front);
        stages.addAll(found.model().stages());
        PipelineModel model = PipelineModel.of(stages.toArray(Transformer<?>[]::new))
                .setId(found.model().id());
        String predicted = known.label() != null ? known.label() : found.label();
        Schema input = known.whole() ? known.schema() : InputGuess.of(model, known.schema(), predicted);
        if (predicted != null
                && Labels.find(input, predicted) == null
                && Stages.writerOf(model, predicted).isEmpty()) {
            input = input.with(Field.of(
                    predicted,
                    predicted.equals(PredictionColumns.of(model).label()) ? DataType.DOUBLE : DataType.STRING));
        }
        Schema scored = model.transformSchema(input);
        String positive = positiveClass(
                known.positiveClass(), predicted, () -> ClassNames.of(scored, PredictionColumns.of(model)), reporter);
        Grouping grouping = known.grouping();
        Meanings meanings = meanings(Stages.meaningsOf(found.model()), grouping);

        Map<String, byte[]> beside = new HashMap<>(found.beside());
        if (sample != null) {
            beside.put(
                    Profile.FILE,
                    profile(
                                    model,
                                    new JobSchemas(input, known.key(), predicted, null, grouping, 0),
                                    sample.remembering(meanings),
                                    env.get(),
                                    reporter)
                            .toJson());
        }
        var recorded = new Recorded(
                Storage.show(Storage.path(found.location())),
                found.spark(),
                positive,
                grouping == null ? null : grouping.asWritten());
        Provenance provenance = Provenance.of(predicted, known.key(), input, recorded);
        PipelineModel informed = Stages.remembering(model, input, meanings);
        var added = new AddedVersion(() -> store.publish(informed, provenance, beside));
        if (promote) {
            added.use(store.history()::promote);
        }
        return new Result(added.number(), promote, found.spark(), predicted, positive, input.toString());
    }

    /** What the user has said goes over what the model remembers. Null if neither says anything. */
    private @Nullable Meanings meanings(@Nullable Meanings own, @Nullable Grouping grouping) {
        Meanings all = Meanings.of(dialect.remembering(own), Stream.empty());
        if (own == null && all.equals(Meanings.of(Dialect.UNKNOWN, Stream.empty()))) {
            return null;
        }
        return all.groupedInto(grouping == null ? null : grouping.into());
    }

    /** Without a name, it is that of the live version, on which running jobs may rely. */
    private @Nullable String positiveClass(
            @Nullable String named, @Nullable String label, Supplier<List<String>> classes, Reporter reporter) {
        if (named != null) {
            PositiveClass.require(classes.get(), named);
            return named;
        }
        String live = livePositiveClass(label);
        if (live == null || !PositiveClass.fits(classes.get(), live)) {
            return null;
        }
        reporter.note("the positive class is " + Text.show(live)
                + ", as in the live version; --positive-class names another");
        return live;
    }

    private @Nullable String livePositiveClass(@Nullable String label) {
        try {
            Provenance live = store.liveProvenance();
            return label != null && label.equals(live.label()) ? live.positiveClass() : null;
        } catch (MillraceException e) {
            // The store may be new, or the new version may be meant to replace a damaged one.
            return null;
        }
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
