package dev.millrace.internal.commands.input;

import com.google.common.base.Strings;
import dev.millrace.MillraceException;
import dev.millrace.data.Field;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Progress;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.engine.operators.PlannedInput;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.operators.ReadProgress;
import dev.millrace.internal.engine.operators.ReadReport;
import dev.millrace.internal.engine.operators.Rejects;
import dev.millrace.internal.engine.operators.RowSource;
import dev.millrace.internal.engine.plan.Drop;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowTest;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.rounds.RoundsJob;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.io.BoundedInput;
import dev.millrace.internal.io.files.Listing;
import dev.millrace.internal.io.values.Spellings;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.PipelineAccess;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.Predictor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.function.SerializableFunction;
import org.jspecify.annotations.Nullable;

/**
 * A command's input. It opens the files or the topic, and hears from the job that reads them. Once all is read, an
 * {@link InputReview} judges the input.
 */
public final class JobInput implements RoundsJob.Observer, AutoCloseable {
    private static final int MOST_LISTED = 40;

    private final BoundedInput stored;
    private final RowSource source;
    private final InputReview review;
    private final ReadPolicy policy;

    /** Any that leave out the other side of a holdout, and rows that were seen in training. */
    private final List<Step> firstSteps;

    private final Reporter reporter;
    private final RejectsFile rejects;

    private final List<String> warnings = new ArrayList<>();
    private final Map<Integer, ReadProgress> readers = new HashMap<>();
    private ReadReport report = new ReadReport();
    private boolean listsRejects = true;

    /** A file that does not say how wide its vectors are gets the width that the model needs. Its values mean what they did in training. */
    public static JobInput forScoring(
            InputSettings input,
            JobSchemas schemas,
            LoadedVersion release,
            Schema schema,
            boolean strict,
            Reporter reporter) {

        InputRules rules = new InputRules(input.maxRejected(), strict, null, 0, null);
        return new JobInput(
                asReadBy(release, input, schema),
                schemas,
                schema,
                JobSchemas.inputLabel(release),
                true,
                rules,
                reporter);
    }

    /** For a further look at an input that another job reports on. It shows nothing, and lets any share of bad records pass. */
    public static JobInput quiet(InputSettings input, JobSchemas schemas, @Nullable String label) {
        JobInput rows = new JobInput(
                input.withoutRejectsFile(),
                schemas,
                schemas.labelled(label),
                label,
                false,
                new InputRules(1, false, null, 0, null),
                Reporter.LOG);
        rows.listsRejects = false;
        return rows;
    }

    /** The same, read as a version reads its input. */
    public static JobInput quiet(InputSettings input, JobSchemas schemas, LoadedVersion release) {
        String label = JobSchemas.inputLabel(release);
        return quiet(asReadBy(release, input, schemas.labelled(label)), schemas, label);
    }

    private static InputSettings asReadBy(LoadedVersion release, InputSettings input, Schema schema) {
        Object width = release.provenance().training().get("numFeatures");
        return input.withWidth(width != null ? width : widthFor(release.model(), schema))
                .remembering(release.meanings());
    }

    /** The size of the vectors that a model takes straight from the input; null if it takes none, or does not say. */
    public static @Nullable Integer widthFor(PipelineModel pipeline, Schema schema) {
        return PredictionColumns.stageOf(pipeline) instanceof Predictor model
                        && model.numFeatures() > 0
                        && schema.has(
                                String.valueOf(PredictionColumns.of(pipeline).features()))
                ? model.numFeatures()
                : null;
    }

    /** With {@code scoring}, a model is applied, rather than fitted. */
    public JobInput(
            InputSettings input,
            JobSchemas schemas,
            Schema schema,
            @Nullable String label,
            boolean scoring,
            InputRules rules,
            Reporter reporter) {
        Grouping grouping = schemas.grouping();
        Schema whole = schemas.labelled(label);
        this.stored = input.open(
                grouping == null ? schema : grouping.eventSchema(schema),
                (grouping == null ? whole : grouping.eventSchema(whole)).names(),
                label);
        this.source = grouping == null ? stored : new GroupedRows(stored, grouping, schema);
        this.review = new InputReview(stored, rules, reporter, grouping != null, scoring, label);
        Holdout.Side side = input.side();
        Step ownSide = side == null ? null : side.step(schemas);
        RowTest unseen = input.unseen();
        firstSteps = Stream.concat(
                        Stream.ofNullable(ownSide),
                        Stream.ofNullable(unseen).map(test -> test.keeping(RowAccount.SEEN)))
                .toList();
        policy = side == null ? rules : HoldoutRules.of(rules, side, ownSide == null, stored);
        this.reporter = reporter;
        this.rejects = new RejectsFile(input.rejects() != null ? checkOutput(input.rejects()) : null);
        stored.notes().stream().limit(MOST_LISTED).forEach(reporter::warn);
    }

    /** Leaves out the rows that have no label. Spaces around one are no part of it. */
    public static Plan labelledOnly(Schema schema, @Nullable String label) {
        if (label == null) {
            return Plan.of(schema);
        }
        return Plan.of(schema).then(Step.of(RowAccount.UNLABELLED, binder -> {
            Input<Object> input = binder.input(label);
            Output<Object> output = binder.overwrite(new Field(label, input.type(), true, input.metadata()));
            Consumer<RowBuffer> drop = binder.dropper();
            return row -> {
                Object value = input.get(row) instanceof String text
                        ? Strings.emptyToNull(Spellings.trim(text))
                        : input.get(row);
                output.set(row, value);
                if (value == null) {
                    drop.accept(row);
                }
            };
        }));
    }

    /** Returns the path, if a file can be written there without harm. */
    public String checkOutput(String output) {
        Path path = Storage.path(checkOutputFolder(output));
        try {
            if (Storage.exists(path) && path.getFileSystem().getFileStatus(path).isDir()) {
                throw new MillraceException(output + ": is a folder; name a file for the output");
            }
        } catch (IOException e) {
            throw new MillraceException(output + ": cannot be written: " + e.getMessage(), e);
        }
        return output;
    }

    /** The same for a folder, which would replace whatever is in it. */
    public String checkOutputFolder(String output) {
        Path path = Storage.path(output);
        if (stored.includes(path) || Listing.covers(output, Storage.path(stored.location()))) {
            throw new MillraceException(
                    output + ": the output would overwrite the input, or be read as input next time");
        }
        return output;
    }

    /** No warning says that rows lack a value for this field. */
    public void expectGapsIn(String field) {
        review.expectGapsIn(field);
    }

    public BoundedInput stored() {
        return stored;
    }

    public PlannedInput planned(StreamExecutionEnvironment env, Plan plan) {
        return new PlannedInput(
                env,
                source,
                new Plan(
                        plan.input(),
                        Stream.concat(firstSteps.stream(), plan.steps().stream())
                                .toList(),
                        plan.wanted()));
    }

    /** One job: runs a function over the results of a plan. It closes this input. */
    public <R> R analyze(
            StreamExecutionEnvironment env, Plan plan, String action, SerializableFunction<Dataset, R> function) {
        try (JobInput rows = this) {
            return PipelineAccess.analyze(planned(env, plan), action, policy, rows, function);
        }
    }

    public ReadPolicy policy() {
        return policy;
    }

    public ReadReport report() {
        return report;
    }

    public RowAccount account() {
        return new RowAccount(report);
    }

    /** Completes the account of a fit with the rows that stages after its first estimator have left out. */
    public void finishTraining(Map<Drop, Long> later) {
        report.dropLater(later);
        if (report.rows() < report.records()) {
            reporter.note(account().summary(true));
        }
    }

    @Override
    public void progress(Progress step) {
        reporter.progress(step);
    }

    @Override
    public void reading(ReadProgress sofar) {
        readers.put(sofar.reader(), sofar);
        reporter.progress(Progress.rows(
                "reading",
                readers.values().stream().mapToLong(ReadProgress::records).sum(),
                readers.values().stream().mapToDouble(ReadProgress::share).sum()));
    }

    @Override
    public void warning(String text) {
        warnings.add(text);
        reporter.warn(text);
    }

    /** Those that stages have given while they were fitted. */
    public List<String> warnings() {
        return warnings;
    }

    @Override
    public void reset() {
        warnings.clear();
        readers.clear();
        rejects.reset();
    }

    @Override
    public void rejected(Rejects run) {
        rejects.add(run);
    }

    @Override
    public void read(ReadReport whole) {
        report = whole;
        if (listsRejects) {
            rejects.write(whole.rejected(), source.locator(), reporter);
        }
        review.review(whole);
    }

    /** Whether a needed field is not merely empty, as it may be in a few rows, but not there at all. */
    public boolean lacksAField(ReadReport whole) {
        return review.lacksAField(whole);
    }

    @Override
    public void close() {
        rejects.close();
    }
}
