package dev.millrace.internal.commands;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Progress;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.commands.input.FittedRows;
import dev.millrace.internal.commands.input.Holdout;
import dev.millrace.internal.commands.input.InputRules;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.commands.input.JobInput;
import dev.millrace.internal.commands.input.RowAccount;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowHashes;
import dev.millrace.internal.insight.Candidate;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.Leaks;
import dev.millrace.internal.insight.PositiveClass;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.insight.Profile;
import dev.millrace.internal.insight.Profiler;
import dev.millrace.internal.io.BoundedInput;
import dev.millrace.internal.records.Decision;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.saved.SavedFiles;
import dev.millrace.internal.storage.store.AddedVersion;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.PipelineAccess;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.RunsPython;
import dev.millrace.pipeline.SearchModel;
import dev.millrace.pipeline.TrainingSummary;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The train command's work: fit the job's pipeline, and add it to the store.
 * The stages have been checked against the schema.
 *
 * @param inputLabel the label, unless a stage derives it
 * @param schema the input with that label
 */
public record Training(
        String file,
        JobSchemas schemas,
        @Nullable String label,
        @Nullable String inputLabel,
        Schema schema,
        Pipeline pipeline,
        InputSettings input,
        @Nullable String positiveClass,
        @Nullable Holdout holdout,
        @Nullable Gate gate,
        Store store,
        boolean promote) {
    private static final int MOST_INPUTS_LISTED = 1000;

    public record Result(
            int version,
            boolean live,
            @JsonUnwrapped Gate.@Nullable Verdict gate,
            @JsonUnwrapped Facts facts,
            @Nullable HeldOut holdout) {}

    /** Which rows were held out, and what {@code evaluate} makes of them. */
    public record HeldOut(
            long rows,
            @Nullable String positiveClass,
            @JsonUnwrapped Holdout choice,
            @JsonAnyGetter Map<String, Double> metrics) {}

    /** What a fit has read and reached. The iterations and the objective are those of the last iterative stage. */
    public record Facts(
            @JsonUnwrapped RowAccount.Counts counts,
            @Nullable Long sampledRows,
            @Nullable Integer iterations,
            @Nullable Double objective,
            @Nullable List<Candidate> candidates,
            @Nullable List<String> warnings) {}

    /** What a version remembers of its training. */
    private record Recorded(
            String job,
            String input,
            @Nullable String inputPath,
            long bytes,
            @Nullable Integer numFeatures,
            @Nullable String positiveClass,
            List<BoundedInput.Part> inputs,
            @Nullable Map<String, String> group,
            @JsonUnwrapped Facts facts,
            double seconds,
            Profiler.Metrics metrics) {}

    private record Measured(
            @JsonUnwrapped Recorded recorded, @Nullable HeldOut holdout) {}

    public Result run(StreamExecutionEnvironment env, Reporter reporter) {
        // An indexer of the label keeps each distinct value, and a classifier has weights for each.
        boolean classes = inputLabel != null
                && PredictionColumns.stageOf(pipeline) instanceof HasProbabilityCol
                && PredictionColumns.of(pipeline).classifies();
        int most = input.dialect().limits().classes();
        TrainingSplits splits = TrainingSplits.of(this, reporter);
        InputRules rules = new InputRules(
                input.maxRejected(), true, classes ? inputLabel : null, most, positiveClass, splits.optionalField());
        Holdout split = holdout == null ? null : settle(holdout, env, reporter);
        JobInput rows = new JobInput(
                split == null ? input : input.only(split, false), schemas, schema, inputLabel, false, rules, reporter);
        if (gate != null) {
            gate.check(PredictionColumns.of(pipeline), label);
        }
        store.requireWritable();

        List<String> fields = FittedRows.fieldsOf(pipeline, schema, inputLabel);
        Plan plan = JobInput.labelledOnly(schema, inputLabel).then(RowHashes.noting(fields, splits.key()));
        String inherited = classOfLiveThreshold();
        long start = System.nanoTime();
        PipelineAccess.Fitted<PipelineModel, Profiler.Outcome> fitted;
        try (rows) {
            fitted = PipelineAccess.fit(
                    splits.pipeline(),
                    rows.planned(env, plan),
                    rows.policy(),
                    rows,
                    new Profiler(inherited != null ? inherited : positiveClass));
        }
        rows.finishTraining(fitted.dropped());
        double seconds = Math.round((System.nanoTime() - start) / 1e8) / 10.0;
        Profiler.Outcome study = requireNonNull(fitted.study());
        Leaks.in(fitted.model(), study.findings(), rows.planned(env, plan), rows.policy())
                .forEach(rows::warning);

        String positive = positiveClassOf(fitted.model(), inherited, reporter);
        BoundedInput stored = rows.stored();
        Grouping grouping = schemas.grouping();
        // It is asked for again as the version is stored, for the warnings that have come by then.
        Supplier<Recorded> recorded = () -> new Recorded(
                Storage.show(Storage.path(file)),
                stored.location(),
                input.topics() == null ? Storage.show(Storage.path(stored.location())) : null,
                stored.bytes(),
                stored.vectorSize(),
                positive,
                stored.parts().stream().limit(MOST_INPUTS_LISTED).toList(),
                grouping == null ? null : grouping.asWritten(),
                facts(fitted.model(), rows),
                seconds,
                study.metrics());
        RowHashes hashes = rows.report().rowHashes();
        FittedRows seen = new FittedRows(fields, hashes.keys().added() > 0 ? splits.key() : null, hashes);
        HeldOut heldOut = split == null
                ? null
                : measure(fitted.model(), recorded.get(), split, seen, env, reporter, rows::warning);
        study.findings()
                .doubtAfter(heldOut == null ? 0 : heldOut.rows(), heldOut == null ? Map.of() : heldOut.metrics())
                .ifPresent(rows::warning);
        if (heldOut != null) {
            study.findings()
                    .onHeldOut(fitted.model(), heldOut.rows(), heldOut.metrics())
                    .ifPresent(rows::warning);
        }
        Map<String, byte[]> files = filesBeside(fitted.model(), study.profile(), seen);
        AddedVersion added = new AddedVersion(() -> store.publish(
                fitted.model(),
                Provenance.of(label, schemas.key(), schema, new Measured(recorded.get(), heldOut)),
                files));
        Decision decision = schemas.decision();
        if (decision != null) {
            LoadedVersion candidate = added.use(store::load);
            var unused = Gate.keptBack(candidate).blame(() -> decision.forVersion(candidate));
        }
        Gate.Verdict verdict = gate == null
                ? null
                : gate.using(split, positive).judge(store, added.use(store::load), seen, env, reporter, rows::warning);
        boolean live = promote && (verdict == null || verdict.passes());
        if (live) {
            added.use(store.history()::promote);
        }
        return new Result(added.number(), live, verdict, facts(fitted.model(), rows), heldOut);
    }

    /** The class that the job's threshold is about while the live version serves. Null if the job names one, or there is no such class. */
    private @Nullable String classOfLiveThreshold() {
        Decision decision = schemas.decision();
        if (decision == null || positiveClass != null) {
            return null;
        }
        try {
            LoadedVersion live = store.live().isEmpty() ? null : store.loadLive();
            return live != null && Objects.equals(label, live.provenance().label())
                    ? decision.forVersion(live).positiveClass()
                    : null;
        } catch (MillraceException e) {
            LoggerFactory.getLogger(Training.class).info("The live version cannot take the job's threshold", e);
            return null;
        }
    }

    /** The class that the version remembers. It takes over the live version's, so that a threshold does not turn round when the frequencies cross. */
    private @Nullable String positiveClassOf(PipelineModel model, @Nullable String inherited, Reporter reporter) {
        if (inherited == null) {
            return positiveClass;
        }
        List<String> classes = ClassNames.of(model.transformSchema(schema), PredictionColumns.of(model));
        if (!PositiveClass.fits(classes, inherited)) {
            return null;
        }
        String own = classes.get(Text.indexIn(classes, inherited));
        reporter.note("no positive class is named, so the threshold stays about " + Text.show(own)
                + ", as for the live version");
        return own;
    }

    /** Finding the latest rows takes a job of its own, which reads only the times. Training reports on the input, so this keeps quiet. */
    private Holdout settle(Holdout wanted, StreamExecutionEnvironment env, Reporter reporter) {
        if (wanted.by() == null) {
            return schemas.grouping() == null ? wanted : wanted.ofGroups();
        }
        Plan times = wanted.times(JobInput.labelledOnly(schema, inputLabel));
        reporter.progress(Progress.of("finding the latest rows by " + wanted.by()));
        return JobInput.quiet(input, schemas, inputLabel).analyze(env, times, "holdout", wanted::splitting);
    }

    /** The record of the rows is left out where it would take the version near the limit of its size. */
    private Map<String, byte[]> filesBeside(PipelineModel model, @Nullable Profile profile, FittedRows seen) {
        Map<String, byte[]> files = new HashMap<>(profile == null ? Map.of() : Map.of(Profile.FILE, profile.toJson()));
        files.put(FittedRows.FILE, seen.toBytes());
        long limit = store.limits().modelBytes();
        if (limit > 0
                && Stream.of(files, PipelineAccess.write(model).files())
                                .flatMap(each -> each.values().stream())
                                .mapToLong(bytes -> bytes.length)
                                .sum()
                        > limit / 2) {
            files.remove(FittedRows.FILE);
        }
        return files;
    }

    /** A model that has taken hours is stored even if the held-out rows cannot measure it. */
    private HeldOut measure(
            PipelineModel model,
            Recorded recorded,
            Holdout split,
            FittedRows seen,
            StreamExecutionEnvironment env,
            Reporter reporter,
            Consumer<String> warnings) {
        var unstored = new LoadedVersion(
                0, new SavedFiles(Map.of()), model, Provenance.of(label, schemas.key(), schema, recorded));
        try {
            Evaluation heldOut = new Evaluation(schemas, input, positiveClass).onHeldOut(split);
            Evaluation.Result result = heldOut.run(unstored, false, env, reporter);
            HoldoutCheck.warnOfFewRows(result, "held-out rows", "their metrics", warnings);
            if (split.by() != null && seen.key() != null) {
                HoldoutCheck.warnOfReturningKeys(heldOut, result.counts().rows(), unstored, seen, env, warnings);
            }
            return new HeldOut(result.counts().rows(), result.positiveClass(), split, result.metrics());
        } catch (MillraceException e) {
            reporter.warn("the held-out rows cannot measure the model: " + e.getMessage());
            return new HeldOut(0, null, split, Map.of());
        }
    }

    private static Facts facts(PipelineModel model, JobInput input) {
        Optional<TrainingSummary> summary =
                last(Stages.within(model), TrainingSummary.Provider.class).map(TrainingSummary.Provider::summary);
        return new Facts(
                input.account().counts(),
                last(Stages.within(model), RunsPython.class)
                        .map(RunsPython::rowsIfSampled)
                        .orElse(null),
                summary.map(TrainingSummary::totalIterations).orElse(null),
                summary.map(TrainingSummary::objective).orElse(null),
                last(model.stages(), SearchModel.class).map(Candidate::of).orElse(null),
                input.warnings().isEmpty() ? null : List.copyOf(input.warnings()));
    }

    private static <T> Optional<T> last(List<?> stages, Class<T> kind) {
        return Lists.reverse(stages).stream()
                .filter(kind::isInstance)
                .map(kind::cast)
                .findFirst();
    }
}
