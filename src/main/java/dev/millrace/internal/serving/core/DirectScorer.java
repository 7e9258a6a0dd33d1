package dev.millrace.internal.serving.core;

import com.google.common.collect.Lists;
import dev.millrace.internal.base.Faults;
import dev.millrace.internal.base.Pool;
import dev.millrace.internal.storage.saved.SavedFiles;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Scores one message at a time, outside any operator, with a fixed version or the live one. Any number of threads may share it.
 *
 * <p>Invariant: each message is scored by one version, from decoding to encoding. Only the polling thread replaces the version, once it has loaded
 * the next. A model that is in use then is closed by the thread that gives it back.
 */
public final class DirectScorer<M, R> implements AutoCloseable {
    private final ScoringCore<M, R> core;
    private final @Nullable StorePolling polling;
    private final Counter scored;
    private final Counter dead;
    private final Consumer<String> warnings = LoggerFactory.getLogger(DirectScorer.class)::warn;
    private final PositiveClassChanges positiveClass;
    private volatile Served<M, R> served;
    private volatile boolean closed;

    private record Served<M, R>(ServedModels.Version version, LoadedVersion release, Pool<BoundModel<M, R>> models) {}

    /**
     * The version that a job was planned with.
     *
     * @param follows whether the live version takes its place
     */
    public record Planned(int version, SavedFiles files, boolean follows) implements Serializable {}

    /** The part says what scores, for the record of a refused version. */
    public DirectScorer(ScoringCore<M, R> core, Planned planned, String part, MetricGroup metrics) {
        this.core = core;
        var carried = new ServedModels.Version(planned.version(), planned.files());
        served = load(core, planned.follows() ? lastAdmitted(core).orElse(carried) : carried);
        positiveClass = new PositiveClassChanges(core.schemas(), warnings);
        positiveClass.serving(served.release());
        MetricGroup own = metrics.addGroup(ScoreMetrics.GROUP);
        scored = own.counter(ScoreMetrics.SCORED);
        dead = own.counter(RunCounts.DEAD);
        own.gauge(ScoreMetrics.VERSION, this::version);
        polling = planned.follows() ? new StorePolling(core, part, warnings, metrics, now -> serve(now.live())) : null;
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
            LoggerFactory.getLogger(DirectScorer.class).warn("Trying an earlier version: {}", Faults.describe(e));
            return Optional.empty();
        }
    }

    private static <M, R> Served<M, R> load(ScoringCore<M, R> core, ServedModels.Version version) {
        LoadedVersion release = core.store().load(version.version(), version.files());
        var models = new Pool<>(() -> new BoundModel<>(core.schemas(), core.format(), release, ServedAnswer.Role.LIVE));
        models.giveBack(models.borrow());
        return new Served<>(version, release, models);
    }

    private void serve(ServedModels.Version wanted) {
        Served<M, R> before = served;
        if (ServedModels.Version.same(wanted, before.version())) {
            return;
        }
        try {
            served = load(core, wanted);
        } catch (RuntimeException | LinkageError | OutOfMemoryError e) {
            warnings.accept("the model in service stays: " + Faults.describe(e));
            return;
        }
        positiveClass.serving(served.release());
        Faults.closeAndLog(() -> before.models().drain(BoundModel::close));
    }

    public int version() {
        return served.version().version();
    }

    /** The prediction, or the dead letter. */
    @SuppressWarnings("ReferenceEquality") // The question is whether this very pool is still in service.
    public R score(M message) {
        Served<M, R> own = served;
        BoundModel<M, R> model = own.models().borrow();
        BoundModel.Outcome<R> outcome;
        try {
            outcome = model.scoreAlone(message, warnings);
        } finally {
            own.models().giveBack(model);
            if (closed || own != served) {
                own.models().drain(BoundModel::close);
            }
        }
        R prediction = outcome.prediction();
        (prediction != null ? scored : dead).inc();
        return prediction != null ? prediction : core.format().deadLetter(message, outcome.failure());
    }

    @Override
    public void close() {
        closed = true;
        if (polling != null) {
            polling.close();
        }
        served.models().drain(BoundModel::close);
    }
}
