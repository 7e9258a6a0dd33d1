package dev.millrace.pipeline;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Joiner;
import com.google.common.base.Throwables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.FewRows;
import dev.millrace.internal.base.Progress;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.SplitBy;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.param.HasClassWeight;
import dev.millrace.param.ParamMap;
import dev.millrace.param.ParamType;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * Not API as a type: an estimator that tries candidates on held-out rows, and fits the best on all rows.
 *
 * <p>The folds run one after another. Within a fold, up to {@code parallelism} candidates run at once, on threads that
 * end with the search. Their results are read in the order of the candidates, so the choice does not depend on which
 * thread finishes first.
 */
@Internal
public abstract class Search<S extends Search<S, M>, M extends SearchModel<M>> extends Estimator<S, M>
        implements SearchParams<S> {
    /** Assigns each row to a fold. It is held out in that fold, and trained on in the others; -1 is never held out. */
    public interface Folds extends Serializable {
        ToIntFunction<RowBuffer> bind(Columns columns, LongFunction<ToDoubleFunction<RowBuffer>> random);

        /** Whether a fold trains only on the rows of the folds before it. */
        default boolean inTimeOrder() {
            return false;
        }
    }

    protected Search() {}

    protected abstract int foldCount();

    /** The folds that go by each row alone. */
    protected abstract Folds folds();

    /** The folds of these rows, which may take some rounds to find. */
    protected abstract Folds folds(Dataset data);

    protected abstract M model(SearchModel.Scores scores, List<Transformer<?>> best);

    @Override
    protected final void declare(Columns columns) {
        throw new IllegalStateException("the candidates' stages are declared one by one");
    }

    @Override
    protected final M train(Dataset data) {
        List<Estimator<?, ?>> candidates = candidates();
        Evaluator<?> evaluator = getEvaluator();
        double[][] metrics = new double[candidates.size()][foldCount()];
        List<List<Model<?>>> subModels = new ArrayList<>();
        Folds folds = folds(data);
        long fewestRare = Long.MAX_VALUE;
        int thinnestFold = 0;
        Set<String> missingClasses = ConcurrentHashMap.newKeySet();
        Set<String> checkedClasses = new HashSet<>();
        ExecutorService threads = Executors.newFixedThreadPool(
                getParallelism(),
                new ThreadFactoryBuilder()
                        .setDaemon(true)
                        .setNameFormat("millrace-search-%d")
                        .build());
        try {
            for (int fold = 0; fold < foldCount(); fold++) {
                Dataset training = nonEmpty(data.then(side(folds, fold, false)), "training", fold);
                Dataset heldOut =
                        nonEmpty(data.then(side(folds, fold, true)).then(markHeldOut(fold)), "held-out", fold);
                List<Future<FoldTrials.Trial>> trials = new FoldTrials(
                                candidates,
                                getEstimatorParamMaps(),
                                evaluator,
                                training.asFold(missingClasses),
                                heldOut,
                                markHeldOut(fold),
                                getCollectSubModels())
                        .submitTo(threads);
                subModels.add(new ArrayList<>());
                for (int i = 0; i < candidates.size(); i++) {
                    FoldTrials.Trial trial = outcomeOf(trials.get(i));
                    metrics[i][fold] = trial.metric();
                    subModels.get(fold).addAll(trial.kept());
                    if (trial.rareRows() < fewestRare) {
                        fewestRare = trial.rareRows();
                        thinnestFold = fold;
                    }
                    data.report(describe(fold, i, trial.metric()));
                }
                requireClasses(missingClasses, checkedClasses, candidates, data);
            }
        } finally {
            threads.shutdownNow();
        }
        SearchModel.Scores scores = new SearchModel.Scores(metrics, evaluator.isLargerBetter());
        if (fewestRare < FewRows.ENOUGH) {
            data.warn(
                    this + ": " + FewRows.describe(fewestRare, heldOutRows(thinnestFold))
                            + ", so the candidates' values and the choice among them may be chance. Use more rows, or hold out larger parts");
        }
        if (candidates.size() > 1 && Arrays.stream(scores.means()).distinct().count() == 1) {
            data.warn(
                    this + ": all candidates have the same " + SearchModel.metricOf(evaluator)
                            + ", so the first is taken. With a rare class, logLoss or areaUnderPR tells candidates apart where accuracy does not");
        }
        M model = model(scores, List.of(candidates.get(scores.ranking().get(0)).fit(data)));
        return getCollectSubModels() ? model.set(model.keptModels(), subModels) : model;
    }

    /** A fold may lack a rare class that {@code classWeight} names. One fit on all rows tells that from a misspelt name, which it refuses. */
    private static void requireClasses(
            Set<String> missing, Set<String> checked, List<Estimator<?, ?>> candidates, Dataset data) {
        for (Estimator<?, ?> candidate : candidates) {
            List<String> named = candidate
                    .family()
                    .flatMap(stage -> stage instanceof HasClassWeight<?> weighted
                            ? weighted.getClassWeight().byClass().keySet().stream()
                            : Stream.<String>empty())
                    .toList();
            if (named.stream().anyMatch(name -> missing.contains(name) && !checked.contains(name))) {
                var unused = candidate.fit(data.quiet());
                checked.addAll(named);
            }
        }
    }

    private String heldOutRows(int fold) {
        return "held-out rows" + (foldCount() == 1 ? "" : " of fold " + (fold + 1));
    }

    private Progress describe(int fold, int candidate, double metric) {
        List<ParamMap> all = getEstimatorParamMaps();
        String params = Joiner.on(' ').withKeyValueSeparator('=').join((Map<?, ?>)
                ParamType.PARAM_MAP.encode(all.get(candidate)));
        String line = String.format(
                Locale.ROOT,
                "%s: fold %d of %d, candidate %d of %d: %s %.6f (%s)",
                id(),
                fold + 1,
                foldCount(),
                candidate + 1,
                all.size(),
                SearchModel.metricOf(getEvaluator()),
                metric,
                Text.brief(params));
        return Progress.steps(line, (long) fold * all.size() + candidate + 1, (long) foldCount() * all.size())
                .kept();
    }

    private static <T> T outcomeOf(Future<T> trial) {
        try {
            return trial.get();
        } catch (ExecutionException e) {
            Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
            throw new IllegalStateException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException();
        }
    }

    /** First a step that checks every candidate and reads what any of them reads; then the columns of the first. */
    @Override
    final List<Step> steps(Set<String> done) {
        Step all = Step.of(toString(), binder -> {
            Schema input = binder.schema();
            SplitBy.of(this).declare(binder);
            for (Estimator<?, ?> candidate : candidates()) {
                FieldSelection reads = Plan.of(input)
                        .then(candidate.steps(done))
                        .then(getEvaluator().step())
                        .select(List.of())
                        .reads();
                reads.leaves(input).forEach(column -> binder.input(column.name()));
            }
            folds().bind(binder, binder::random);
            binder.markUnfitted();
            return row -> {};
        });
        return Stream.concat(Stream.of(all), candidates().get(0).steps(done).stream())
                .toList();
    }

    /** A transformer learns nothing, so it may see held-out rows, as long as all candidates have it alike. */
    @Override
    final List<Transformer<?>> preprocessors() {
        Set<String> tuned = getEstimatorParamMaps().stream()
                .flatMap(map -> map.namesByOwner().keySet().stream())
                .collect(Collectors.toSet());
        return tuned.contains(getEstimator().id())
                ? List.of()
                : getEstimator().preprocessors().stream()
                        .takeWhile(stage -> stage.family().noneMatch(member -> tuned.contains(member.id())))
                        .toList();
    }

    @Override
    final Dataset narrow(Dataset data) {
        return data;
    }

    private List<Estimator<?, ?>> candidates() {
        return getEstimatorParamMaps().stream()
                .<Estimator<?, ?>>map(getEstimator()::overridden)
                .<Estimator<?, ?>>map(candidate -> candidate.copy(Splitting.inherited(candidate, SplitBy.of(this))))
                .toList();
    }

    private Step side(Folds folds, int fold, boolean heldOut) {
        return Step.keeping(toString(), binder -> {
            ToIntFunction<RowBuffer> foldOf = folds.bind(binder, binder::random);
            return !heldOut && folds.inTimeOrder()
                    ? row -> foldOf.applyAsInt(row) < fold
                    : row -> (foldOf.applyAsInt(row) == fold) == heldOut;
        });
    }

    private Step markHeldOut(int fold) {
        String rows = heldOutRows(fold) + " of " + this;
        return Step.of(toString(), binder -> {
            binder.markHeldOut(rows);
            return row -> {};
        });
    }

    private Dataset nonEmpty(Dataset rows, String side, int fold) {
        if (!rows.then(Step.select(List.of()))
                .partitions()
                .aggregate(each -> each.iterator().hasNext(), Boolean::logicalOr)) {
            throw new MillraceException(this + ": there are no " + side + " rows"
                    + (foldCount() == 1 ? "" : " in fold " + fold) + "; the search needs more data");
        }
        return rows;
    }
}
