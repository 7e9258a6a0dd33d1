package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Output;
import dev.millrace.data.Row;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Progress;
import dev.millrace.internal.engine.plan.Drop;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.rounds.OrderedRows;
import dev.millrace.internal.engine.rounds.Rounds;
import dev.millrace.internal.engine.rounds.WorkerRows;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;
import org.apache.flink.util.function.SerializableSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a running training job, as an estimator or evaluator sees them. The rows stay on the job's workers. The
 * estimator runs in one task, the driver, and works in rounds: in a round, the driver sends one function to all
 * workers, and merges their answers.
 *
 * <p>A dataset is immutable, and is valid only while its job runs. Several threads of the driver may start rounds, and
 * each worker takes the rounds in turn. An exception in a worker fails the job, and so reaches the caller of
 * {@code fit} or {@code evaluate}.
 */
public final class Dataset {
    /** Adds a row to a mutable accumulator. */
    @FunctionalInterface
    public interface Accumulator<A> extends Serializable {
        /** Changes the accumulator so that it includes the row. */
        void add(A accumulator, Row row);
    }

    /**
     * What all datasets of one fit have in common. The ids are those of the transformers that ran before the rows were stored.
     *
     * @param missingClasses null unless the rows are a fold's; then it collects the classes that params name and the fold lacks
     */
    private record Fit(
            Rounds rounds,
            Set<String> applied,
            boolean quiet,
            @Nullable Studying<?, ?> study,
            @Nullable Set<String> missingClasses) {}

    private final Fit fit;
    private final WorkerRows rows;

    /** Null unless several fits are given these very rows. */
    private final @Nullable SharedForms shared;

    private Dataset(Fit fit, WorkerRows rows, @Nullable SharedForms shared) {
        this.fit = fit;
        this.rows = rows;
        this.shared = shared;
    }

    static Dataset input(Rounds rounds, Schema schema, Set<String> applied, @Nullable Studying<?, ?> study) {
        return new Dataset(new Fit(rounds, applied, false, study, null), WorkerRows.input(schema), null);
    }

    /**
     * Returns the columns of the rows. In {@code train} and {@code compute}, those are the columns that {@code declare}
     * asked for.
     */
    public Schema schema() {
        return rows.plan().schema();
    }

    /**
     * Returns the rows as a transformer leaves them. Nothing runs now: the transformer runs in each later round that
     * needs its columns. A {@code TargetEncoder} with folds that was fitted on these same rows encodes them out of
     * fold.
     *
     * @throws MillraceException if the transformer does not fit the schema
     */
    public Dataset transform(Transformer<?> transformer) {
        WorkerRows result = rows;
        for (Step step : stepsOf(transformer)) {
            result = result.then(List.of(OwnRowsStep.choose(step, result)));
        }
        return new Dataset(fit, result, null);
    }

    /**
     * Returns the rows with one more column, of random numbers in [0, 1). A seed gives each row the same number in
     * every round, and at any parallelism. Equal rows get equal numbers if they come from a stream, or if the estimator
     * has no param {@code seed}.
     *
     * @throws MillraceException if the column's name is empty or taken
     */
    public Dataset withRandom(String column, long seed) {
        return then(Step.of("random", binder -> {
            ToDoubleFunction<RowBuffer> random = binder.randomById(seed);
            Output<Double> output = binder.output(column, DataType.DOUBLE);
            return row -> output.set(row, random.applyAsDouble(row));
        }));
    }

    /**
     * Runs one round, in which each worker adds its rows to a new serializable accumulator. Returns the merged
     * accumulators.
     */
    public <A> A aggregate(SerializableSupplier<A> empty, Accumulator<A> add, Partitions.Merge<A> merge) {
        return aggregate(empty, add, (BinaryOperator<A>) merge);
    }

    /**
     * Runs one round, and returns the merged accumulators, for a merge that is not serializable. The driver then
     * receives every worker's accumulator.
     */
    public <A> A aggregate(SerializableSupplier<A> empty, Accumulator<A> add, BinaryOperator<A> merge) {
        return partitions()
                .aggregate(
                        rows -> {
                            A accumulator = empty.get();
                            rows.forEach(row -> add.add(accumulator, row));
                            return accumulator;
                        },
                        merge);
    }

    /**
     * Passes each row to the action, in the driver, in the order of the input. Files go by name, and a topic by
     * partition. A stream keeps its order only at parallelism 1.
     *
     * @throws MillraceException unless the estimator implements {@link LearnsInOrder}
     */
    public void forEachInOrder(Consumer<Row> action) {
        Schema schema = schema();
        OrderedRows.forEach(
                rows,
                fit.rounds(),
                row -> action.accept(Row.wrap(
                        schema,
                        IntStream.range(0, schema.size()).mapToObj(row::get).toArray())));
    }

    /**
     * Returns the rows as one partition for each worker. {@link Partitions#cache} can then keep them in a compact form
     * for many rounds.
     */
    public Partitions<Row> partitions() {
        return new Partitions<>(fit.rounds(), rows::read, OptionalInt.empty());
    }

    /**
     * Makes a form of the rows, such as cached partitions, passes the form to a function, and returns the function's
     * result. The form is closed after its last use. Candidates of a search that get the same rows, and give equal
     * keys, share one form, so the function must not change the form.
     */
    public <F extends AutoCloseable, R> R withForm(Object key, Supplier<F> make, Function<F, R> use) {
        if (shared != null) {
            return use.apply(shared.get(key, make));
        }
        try (SharedForms own = new SharedForms()) {
            return use.apply(own.get(key, make));
        }
    }

    /** Shows a line of progress to whoever started the job. */
    public void report(String line) {
        report(Progress.of(line));
    }

    /**
     * Shows a line of progress for a task of which {@code done} steps are over, out of at most {@code most}. A terminal
     * then also shows the share done, the rate and the time left.
     */
    public void report(String line, long done, long most) {
        report(Progress.steps(line, done, most));
    }

    void report(Progress step) {
        if (!fit.quiet()) {
            fit.rounds().report(step);
        }
    }

    /** Warns whoever started the job that the model may not be what they expect. */
    public void warn(String text) {
        if (!fit.quiet()) {
            fit.rounds().warn(text);
        }
    }

    /** One round, unless no step can drop a row: how many rows each step drops. */
    Map<Drop, Long> countDrops() {
        return rows.countDrops(fit.rounds());
    }

    WorkerRows rows() {
        return rows;
    }

    List<Step> stepsOf(PipelineStage<?> stage) {
        return stage.steps(fit.applied());
    }

    /** Just the columns that a stage or an evaluator declares. A study may watch the rows on their way there. */
    Dataset narrowTo(Component<?> reader, Consumer<Columns> declaration) {
        List<String> inputs = rows.plan().inputsOf(reader.toString(), declaration);
        Studying<?, ?> study = fit.study();
        WorkerRows watched =
                study != null && reader instanceof PipelineStage<?> stage ? study.watch(stage, rows) : rows;
        return new Dataset(
                new Fit(fit.rounds(), fit.applied(), fit.quiet(), null, fit.missingClasses()),
                watched.then(List.of(Step.select(inputs))),
                shared);
    }

    /** The same rows, for a trial fit: its progress would drown out the caller's, and no study is about it. */
    Dataset quiet() {
        return new Dataset(new Fit(fit.rounds(), fit.applied(), true, null, fit.missingClasses()), rows, shared);
    }

    /** The same for the training rows of a fold. Several threads may add to the set. */
    Dataset asFold(Set<String> missingClasses) {
        return new Dataset(new Fit(fit.rounds(), fit.applied(), true, null, missingClasses), rows, shared);
    }

    /** Not API: whether a fit may go on although a param names a class that these rows lack. A search then looks for it in all its rows. */
    @Internal
    public boolean excusesMissingClass(String name) {
        Set<String> missing = fit.missingClasses();
        if (missing != null) {
            missing.add(name);
        }
        return missing != null;
    }

    /** The same rows, whose forms stay open until the caller closes them. */
    Dataset sharing(SharedForms forms) {
        return new Dataset(fit, rows, forms);
    }

    /** One round: keeps some columns decoded, with the steps so far applied, for as long as the forms stay open. */
    Dataset decoded(FieldSelection columns, SharedForms forms) {
        int store = fit.rounds().newStore();
        WorkerRows kept = rows.decodeInto(store, columns, fit.rounds());
        var unused = forms.get(store, () -> new Partitions<>(fit.rounds(), kept::read, OptionalInt.of(store)));
        return new Dataset(fit, kept, null);
    }

    /** Not API: the rows after a step that is no stage. */
    @Internal
    public Dataset then(Step step) {
        return new Dataset(fit, rows.then(List.of(step)), null);
    }
}
