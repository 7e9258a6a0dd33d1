package dev.millrace.pipeline;

import com.google.common.base.Suppliers;
import com.google.common.collect.Maps;
import dev.millrace.internal.base.FewRows;
import dev.millrace.internal.base.Tallies;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.param.HasLabelCol;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.param.ParamMap;
import dev.millrace.param.ParamType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fits and rates a search's candidates on one fold. Candidates whose first stages have the same params share the fit of
 * those stages, the held-out rows that come out of them, and any form that the next estimator makes of its rows.
 *
 * <p>Candidates run on several threads, and no candidate changes what is shared. Each shared fit is made once, by the
 * first thread that asks, while the other threads wait. A group's forms are closed only when all of its candidates have
 * been rated.
 */
final class FoldTrials {
    /**
     * The model is kept only if the search collects its sub-models.
     *
     * @param rareRows the held-out rows outside the most frequent class; the greatest long where they are not counted
     */
    record Trial(double metric, List<Model<?>> kept, long rareRows) {}

    /** The first stages, fitted, and the rows of both sides after them. */
    private record Prefix(List<Transformer<?>> fitted, Dataset training, Dataset heldOut) {}

    /** Candidates that differ only from the last tuned stage on. Its forms are closed when the last of them is done. */
    private final class Group {
        final List<Integer> members = new ArrayList<>();
        final SharedForms forms = new SharedForms();
        final AtomicInteger done = new AtomicInteger();
        final Supplier<Prefix> start = Suppliers.memoize(() -> {
            Prefix prefix = prefix(members.get(0), lastTuned);
            return members.size() == 1
                    ? prefix
                    : new Prefix(
                            prefix.fitted,
                            prefix.training.sharing(forms),
                            prefix.heldOut
                                    .decoded(heldOutColumns(this, prefix), forms)
                                    .then(markHeldOut));
        });
    }

    private final List<Estimator<?, ?>> candidates;
    private final Evaluator<?> evaluator;
    private final Step markHeldOut;
    private final boolean keepModels;
    private final Prefix root;

    /** For each candidate and stage, the params that the search sets there. */
    private final List<List<Object>> settings = new ArrayList<>();

    private final int lastTuned;
    private final Map<List<Object>, Supplier<Prefix>> prefixes = new ConcurrentHashMap<>();

    FoldTrials(
            List<Estimator<?, ?>> candidates,
            List<ParamMap> maps,
            Evaluator<?> evaluator,
            Dataset training,
            Dataset heldOut,
            Step markHeldOut,
            boolean keepModels) {
        this.keepModels = keepModels;
        this.candidates = candidates;
        this.evaluator = evaluator;
        this.markHeldOut = markHeldOut;
        root = new Prefix(List.of(), training, heldOut);
        for (int i = 0; i < maps.size(); i++) {
            Map<?, ?> tuned = (Map<?, ?>) ParamType.PARAM_MAP.encode(maps.get(i));
            Object own =
                    settingsOf(Stream.of(candidates.get(i)), candidates.get(i) instanceof Pipeline ? tuned : Map.of());
            settings.add(stagesOf(i).stream()
                    .<Object>map(stage -> List.of(own, settingsOf(stage.family(), tuned)))
                    .toList());
        }
        int shortest = settings.stream().mapToInt(List::size).min().orElse(0);
        lastTuned = IntStream.range(0, shortest)
                .filter(stage -> settings.stream()
                                .map(each -> each.get(stage))
                                .distinct()
                                .count()
                        > 1)
                .max()
                .orElse(0);
    }

    /** A future for each candidate, in their order. Those of one group run one after another, so that few forms are open. */
    List<Future<Trial>> submitTo(ExecutorService threads) {
        Map<List<Object>, Group> groups = new LinkedHashMap<>();
        for (int i = 0; i < candidates.size(); i++) {
            groups.computeIfAbsent(settings.get(i).subList(0, lastTuned), unused -> new Group())
                    .members
                    .add(i);
        }
        SortedMap<Integer, Future<Trial>> trials = new TreeMap<>();
        groups.values()
                .forEach(group -> group.members.forEach(i -> trials.put(i, threads.submit(() -> run(i, group)))));
        return List.copyOf(trials.values());
    }

    private Trial run(int candidate, Group group) {
        Prefix whole = group.start.get();
        for (PipelineStage<?> stage : rest(candidate)) {
            whole = extend(whole, stage);
        }
        Model<?> model = candidates.get(candidate) instanceof Pipeline
                ? new PipelineModel(whole.fitted)
                : (Model<?>) whole.fitted.get(0);
        model.inheritFrom(candidates.get(candidate));
        double metric = evaluator.evaluate(whole.heldOut);
        long rareRows = candidate == 0 ? countRareRows(whole.heldOut) : Long.MAX_VALUE;
        if (group.done.incrementAndGet() == group.members.size()) {
            group.forms.close();
        }
        return new Trial(metric, keepModels ? List.of(model) : List.of(), rareRows);
    }

    /** One round, if the evaluator is one of classes. */
    private long countRareRows(Dataset heldOut) {
        boolean ofClasses = evaluator instanceof HasRawPredictionCol || evaluator instanceof HasProbabilityCol;
        if (!ofClasses
                || !(evaluator instanceof HasLabelCol<?> labelled)
                || !heldOut.schema().has(labelled.getLabelCol())) {
            return Long.MAX_VALUE;
        }
        Map<String, Long> classes = heldOut.then(Step.select(List.of(labelled.getLabelCol())))
                .aggregate(
                        HashMap<String, Long>::new,
                        (counts, row) -> counts.merge(String.valueOf(row.get(0)), 1L, Long::sum),
                        Tallies::add);
        return FewRows.outsideLargest(classes.values());
    }

    private Prefix prefix(int candidate, int stages) {
        return stages == 0
                ? root
                : prefixes.computeIfAbsent(
                                settings.get(candidate).subList(0, stages),
                                unused -> Suppliers.memoize(() -> extend(
                                        prefix(candidate, stages - 1),
                                        stagesOf(candidate).get(stages - 1))))
                        .get();
    }

    private static Prefix extend(Prefix prefix, PipelineStage<?> stage) {
        Transformer<?> next =
                stage instanceof Estimator<?, ?> estimator ? estimator.fit(prefix.training) : (Transformer<?>) stage;
        return new Prefix(
                Stream.concat(prefix.fitted.stream(), Stream.of(next)).toList(),
                prefix.training.transform(next),
                prefix.heldOut.transform(next));
    }

    private FieldSelection heldOutColumns(Group group, Prefix prefix) {
        Plan start = Plan.of(prefix.heldOut.schema());
        return FieldSelection.union(group.members.stream()
                .map(i -> start.then(rest(i).stream()
                                .flatMap(stage -> prefix.heldOut.stepsOf(stage).stream())
                                .toList())
                        .then(evaluator.step())
                        .select(List.of())
                        .reads())
                .toList());
    }

    private List<PipelineStage<?>> stagesOf(int candidate) {
        return candidates.get(candidate) instanceof Pipeline pipeline
                ? pipeline.getStages()
                : List.of(candidates.get(candidate));
    }

    private List<PipelineStage<?>> rest(int candidate) {
        return stagesOf(candidate).subList(lastTuned, stagesOf(candidate).size());
    }

    /** The entries of a param map, by {@code ID.PARAM}, that belong to some stages. */
    private static Object settingsOf(Stream<Component<?>> stages, Map<?, ?> tuned) {
        Set<String> ids = stages.map(Component::id).collect(Collectors.toSet());
        return Map.copyOf(
                Maps.filterKeys(tuned, name -> ids.contains(String.valueOf(name).replaceFirst("\\..*", ""))));
    }
}
