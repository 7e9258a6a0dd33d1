package dev.millrace.internal.serving.core;

import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.operators.Failures;
import dev.millrace.internal.storage.saved.SavedFiles;
import dev.millrace.internal.storage.store.HistoryEntry;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Scores one message at a time, outside any operator, with a fixed version or the live one. For one thread at a time. */
public final class DirectScorer<M, R> implements AutoCloseable {
    private final ScoringCore<M, R> core;
    private final @Nullable StorePolling polling;
    private final Counter scored;
    private final Counter dead;
    private volatile ServedModels.Version newest;
    private ServedModels.Version bound;
    private BoundModel<M, R> model;

    /**
     * The version that a job was planned with.
     *
     * @param follows whether the live version takes its place
     */
    public record Planned(int version, SavedFiles files, boolean follows) implements Serializable {}

    public DirectScorer(ScoringCore<M, R> core, Planned planned, MetricGroup metrics) {
        this.core = core;
        var carried = new ServedModels.Version(planned.version(), planned.files());
        bound = planned.follows() ? lastAdmitted(core).orElse(carried) : carried;
        newest = bound;
        model = bind(core, bound);
        MetricGroup own = metrics.addGroup(ScoreMetrics.GROUP);
        scored = own.counter(ScoreMetrics.SCORED);
        dead = own.counter(RunCounts.DEAD);
        own.gauge(ScoreMetrics.VERSION, () -> newest.version());
        polling = !planned.follows()
                ? null
                : new StorePolling(
                        core,
                        "SQL",
                        LoggerFactory.getLogger(DirectScorer.class)::warn,
                        metrics,
                        served -> newest = served.live());
    }

    /** The live version, or else the last before it that this job can serve, so that a version which it refuses does not keep it from restarting. */
    private static Optional<ServedModels.Version> lastAdmitted(ScoringCore<?, ?> core) {
        Optional<ServedModels.Version> live =
                attempt(() -> core.store().withLive(entry -> ServedModels.admit(core, entry.version(), false)));
        return live.or(() -> attempt(() -> Lists.reverse(core.store().history().entries())).stream()
                .flatMap(List::stream)
                .map(HistoryEntry::version)
                .distinct()
                .flatMap(number -> attempt(() -> ServedModels.admit(core, number, false)).stream())
                .findFirst());
    }

    private static <T> Optional<T> attempt(Supplier<T> reading) {
        try {
            return Optional.of(reading.get());
        } catch (RuntimeException | LinkageError e) {
            LoggerFactory.getLogger(DirectScorer.class).warn("Trying an earlier version: {}", Failures.describe(e));
            return Optional.empty();
        }
    }

    private static <M, R> BoundModel<M, R> bind(ScoringCore<M, R> core, ServedModels.Version version) {
        return new BoundModel<>(
                core.schemas(),
                core.format(),
                core.store().load(version.version(), version.files()),
                ServedAnswer.Role.LIVE);
    }

    /** The prediction, or the dead letter. */
    @SuppressWarnings("ReferenceEquality") // It is the quick look; the files are compared after it.
    public R score(M message) {
        ServedModels.Version wanted = newest;
        if (wanted != bound && !ServedModels.Version.same(wanted, bound)) {
            BoundModel<M, R> next = bind(core, wanted);
            model.close();
            model = next;
        }
        bound = wanted;
        BoundModel.Outcome<R> outcome;
        try {
            outcome = model.encode(message, model.function.apply(model.codec.decode(message)));
        } catch (MillraceException e) {
            outcome = BoundModel.Outcome.failed(Text.describe(e));
        }
        R prediction = outcome.prediction();
        (prediction != null ? scored : dead).inc();
        return prediction != null ? prediction : core.format().deadLetter(message, outcome.failure());
    }

    @Override
    public void close() {
        if (polling != null) {
            polling.close();
        }
        model.close();
    }
}
