package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.engine.plan.RowSummary;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.rounds.Rounds;
import dev.millrace.internal.engine.rounds.WorkerRows;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Takes a {@link Study}'s summary while an estimator reads its rows, so that those need not be read again for it. */
final class Studying<A extends Serializable, R> {
    /** No estimator is likely to have it, so the halves do not follow a model's own draws. */
    private static final long HALVES_SEED = 0x6A09E667F3BCC908L;

    private final Study<A, R> study;
    private final Rounds rounds;

    /** The transformers that ran before the rows were stored. */
    private final List<Transformer<?>> early;

    /** By the id of the estimator, which is also that of its model. */
    private final Map<String, WorkerRows.Watch<A>> watches = new HashMap<>();

    private final Map<String, Estimator<?, ?>> estimators = new HashMap<>();

    Studying(Study<A, R> study, Rounds rounds, List<Transformer<?>> early) {
        this.study = study;
        this.rounds = rounds;
        this.early = early;
    }

    /** The rows that a stage is about to read. */
    WorkerRows watch(PipelineStage<?> stage, WorkerRows rows) {
        List<Transformer<?>> before = new ArrayList<>(early);
        rows.plan().steps().forEach(step -> step.stage().ifPresent(each -> before.add((Transformer<?>) each)));
        RowSummary<A> summary = study.summaryAt(stage, before);
        if (summary == null) {
            return rows;
        }
        var watch = new WorkerRows.Watch<>(summary, rows.plan().steps().size(), rounds.newStore());
        watches.put(stage.id(), watch);
        if (stage instanceof Estimator<?, ?> estimator) {
            estimators.put(stage.id(), estimator);
        }
        return new WorkerRows(rows.source(), rows.plan(), watch);
    }

    R conclude(Model<?> model, List<Transformer<?>> stages, Dataset data) {
        for (int i = stages.size() - 1; i >= 0; i--) {
            Transformer<?> stage = stages.get(i);
            Dataset reaching = data.transform(new PipelineModel(stages.subList(0, i)));
            if (!watches.containsKey(stage.id())) {
                var unused = watch(stage, reaching.rows());
            }
            WorkerRows.Watch<A> watch = watches.get(stage.id());
            if (watch != null) {
                return study.conclude(
                        model,
                        watch.collect(reaching.rows(), rounds),
                        half -> trial(stage, watch.summary(), reaching.quiet(), half),
                        data::warn);
            }
        }
        return study.conclude(model, null, half -> null, data::warn);
    }

    private Study.@Nullable Trial<A> trial(Transformer<?> fitted, RowSummary<A> summary, Dataset rows, int half) {
        Estimator<?, ?> estimator = estimators.get(fitted.id());
        if (estimator == null) {
            return null;
        }
        try {
            Model<?> model = estimator.fit(rows.then(keepHalf(half)));
            WorkerRows others = rows.then(keepHalf(1 - half)).rows();
            var watch = new WorkerRows.Watch<>(summary, others.plan().steps().size(), rounds.newStore());
            return new Study.Trial<>(model, watch.collect(others, rounds));
        } catch (MillraceException e) {
            LoggerFactory.getLogger(Studying.class).info("{} cannot be fitted on half of its rows", estimator, e);
            return null;
        }
    }

    private static Step keepHalf(int half) {
        return Step.keeping("half", binder -> {
            ToDoubleFunction<RowBuffer> draw = binder.randomById(HALVES_SEED);
            return row -> (int) (2 * draw.applyAsDouble(row)) == half;
        });
    }
}
