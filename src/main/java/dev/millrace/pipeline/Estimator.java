package dev.millrace.pipeline;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.operators.PlannedInput;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.plan.Drop;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowIds;
import dev.millrace.internal.engine.plan.RowKeys;
import dev.millrace.internal.engine.plan.RowPlaces;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.rounds.RoundsJob;
import dev.millrace.internal.io.values.KnowsMeanings;
import dev.millrace.param.ParamMap;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.flink.annotation.Internal;
import org.apache.flink.util.function.SerializableFunction;
import org.jspecify.annotations.Nullable;

/**
 * A stage that learns a {@link Model} from data.
 *
 * <pre>{@code
 * LogisticRegressionModel model = new LogisticRegression().setMaxIter(10).fit(training);
 * DataFrame predictions = model.transform(test);
 * }</pre>
 *
 * <p>An estimator of your own implements {@link #declare} and {@link #train}, as docs/own-stages.md shows.
 *
 * @param <S> the subclass itself
 * @param <M> the model's class. The model gets the estimator's id, and the values of the params that both declare.
 */
public abstract class Estimator<S extends Estimator<S, M>, M extends Model<M>> extends PipelineStage<S> {
    protected Estimator() {}

    /**
     * Asks for the columns that training reads, and declares the columns that the model will add.
     *
     * @throws MillraceException if the columns or the params do not suit the estimator
     */
    protected abstract void declare(Columns columns);

    /**
     * Returns the model that the rows give. Runs in the driver, a task of the training job. The data has just the
     * columns that {@link #declare} asked for.
     *
     * @throws MillraceException if the rows cannot be learned from
     */
    protected abstract M train(Dataset data);

    /**
     * Checks the schema, runs one bounded Flink job that reads the input once, and returns the fitted model.
     *
     * @throws MillraceException if the schema or the params do not suit the estimator, the input never ends, a row
     *     cannot be read or is refused, or the rows cannot be learned from
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public final M fit(DataFrame input) {
        return fit(input, new ParamMap());
    }

    /**
     * Returns the model that {@link #fit(DataFrame)} gives when the map's values override the setters. This estimator
     * does not change.
     *
     * @throws MillraceException if the map has a param of a stage that is not part of this estimator, or for any reason
     *     that {@link #fit(DataFrame)} has
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public final M fit(DataFrame input, ParamMap overrides) {
        M model = overridden(overrides)
                .fit(input.planned(), ReadPolicy.STRICT, RoundsJob.Observer.LOG, null)
                .model();
        // A computed value may equal a word for no value, and yet be one.
        if (model.meanings != null && !input.planned().plan().computedColumns().isEmpty()) {
            model.meanings = model.meanings.withoutNullValues();
        }
        return model;
    }

    /**
     * Returns a model fitted within the training job that is already running. This method is for an estimator that is
     * built on other estimators.
     *
     * @throws MillraceException if the schema or the params do not suit the estimator, or the rows cannot be learned
     *     from
     */
    public final M fit(Dataset data) {
        Dataset narrowed = narrow(data);
        M model = train(narrowed);
        model.inheritFrom(this);
        SerializableFunction<Columns, RowFunction> own = bindingForOwnRows(model, narrowed);
        if (own != null) {
            model.forOwnRows = new OwnRowsStep.Offer(data.rows(), new OwnRowsStep(model, own));
        }
        return model;
    }

    /** Not API: what the rows of a fit go through in place of its model, on their way to later stages; null for the model itself. */
    @Internal
    protected @Nullable SerializableFunction<Columns, RowFunction> bindingForOwnRows(M model, Dataset data) {
        return null;
    }

    /** Transformers at the front, which can run as the input is read, so that workers keep their results instead. */
    List<Transformer<?>> preprocessors() {
        return List.of();
    }

    Dataset narrow(Dataset data) {
        return data.narrowTo(this, this::declare);
    }

    final <A extends Serializable, R> PipelineAccess.Fitted<M, R> fit(
            PlannedInput input, ReadPolicy policy, RoundsJob.Observer observer, @Nullable Study<A, R> study) {
        transformSchema(input.plan().schema());
        List<Transformer<?>> early = preprocessors();
        Set<String> done =
                early.stream().flatMap(Component::family).map(Component::id).collect(Collectors.toSet());
        Plan prepared = input.plan()
                .then(early.stream()
                        .flatMap(stage -> stage.steps(Set.of()).stream())
                        .toList());
        // Folds are drawn from keys, and samples from ids. Both have to be taken before columns are left behind.
        boolean keyed = family().anyMatch(Search.class::isInstance);
        boolean numbered = study != null
                || family().anyMatch(member ->
                        member instanceof Estimator && !(member instanceof Search) && member.hasParam("seed"));
        Plan reading = keyed ? prepared.then(RowKeys.EXPOSE) : prepared;
        reading = numbered ? reading.then(RowIds.column(input.source().hasPlaces())) : reading;
        boolean ordered = family().anyMatch(LearnsInOrder.class::isInstance);
        reading = ordered ? reading.then(RowPlaces.ADD) : reading;
        Schema kept = reading.schema();
        List<Step> late = new ArrayList<>(steps(done));
        if (keyed) {
            late.add(RowKeys.RETAIN);
        }
        if (numbered) {
            late.add(RowIds.RETAIN);
        }
        if (ordered) {
            late.add(RowPlaces.RETAIN);
        }
        FieldSelection needed = Plan.of(kept).then(late).select(List.of()).reads();

        PipelineAccess.Fitted<M, R> fitted =
                RoundsJob.run(input.with(reading.retaining(needed)), "fit", policy, observer, rounds -> {
                    Studying<A, R> studying = study == null ? null : new Studying<>(study, rounds, early);
                    Dataset data = Dataset.input(rounds, kept, done, studying);
                    M model = fit(data);
                    return new PipelineAccess.Fitted<>(
                            model,
                            studying == null ? null : studying.conclude(model, stagesOf(model), data),
                            policy.toleratesRejects() ? dropsBeforeLastModel(model, data) : Map.of());
                });
        fitted.model().transformSchema(input.plan().schema());
        adopt(fitted.model());
        fitted.model().inputSchema = input.plan().schema();
        fitted.model().meanings = input.source() instanceof KnowsMeanings read ? read.meanings() : null;
        return fitted;
    }

    private static Map<Drop, Long> dropsBeforeLastModel(Model<?> model, Dataset data) {
        List<Transformer<?>> stages = stagesOf(model);
        int last = Math.max(0, Lists.transform(stages, Model.class::isInstance).lastIndexOf(true));
        return data.transform(new PipelineModel(stages.subList(0, last))).countDrops();
    }

    private static List<Transformer<?>> stagesOf(Model<?> model) {
        return model.steps(Set.of()).stream()
                .<Transformer<?>>map(step -> (Transformer<?>) step.stage().orElseThrow())
                .toList();
    }

    private void adopt(M model) {
        Map<String, Estimator<?, ?>> estimators = new HashMap<>();
        Iterables.filter(family().toList(), Estimator.class).forEach(each -> estimators.put(each.id(), each));
        for (Model<?> each : Iterables.filter(model.family().toList(), Model.class)) {
            each.parent = estimators.get(each.id());
        }
    }
}
