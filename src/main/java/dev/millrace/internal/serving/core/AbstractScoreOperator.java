package dev.millrace.internal.serving.core;

import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.internal.base.Faults;
import dev.millrace.internal.base.RowFaults;
import dev.millrace.internal.engine.operators.BatchingOperator;
import dev.millrace.internal.engine.plan.RowFrame;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.insight.Drift;
import dev.millrace.internal.insight.Profile;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.flink.api.common.operators.MailboxExecutor;
import org.apache.flink.api.common.state.BroadcastState;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.core.fs.Path;
import org.apache.flink.runtime.checkpoint.CheckpointOptions;
import org.apache.flink.runtime.state.CheckpointStreamFactory;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.OperatorSnapshotFutures;
import org.jspecify.annotations.Nullable;

/**
 * Scores messages with the models in broadcast state. Each gives one prediction or one dead letter. The live model runs
 * in the task's thread, and scores whatever a canary cannot.
 *
 * <p>Every message is settled before a checkpoint's barrier and before the models change, so no message is ever part of
 * the state. Only the task's thread changes the fields and the state, or emits. The threads of the trials and of the
 * store's polling hand their results to it through the mailbox. The gauge of paused trials reads from another thread
 * without a lock, and may lag.
 */
public abstract class AbstractScoreOperator<M, R, O> extends BatchingOperator<PendingMessage<M>, O> {
    private static final String CURRENT = "current";

    private record Live<M, R>(ServedModels.Version version, BoundModel<M, R> model) {}

    private record Candidate<M, R>(
            ServedModels.Version version, CandidateRunner<PendingMessage<M>, BoundModel.Outcome<R>> trial) {}

    private final ScoringCore<M, R> core;
    private final ScoringCore.Listener listener;
    private MessageFormat<M, R> format;

    @SuppressWarnings("NullAway.Init") // Flink calls initializeState first.
    private transient BroadcastState<String, Row> state;

    @SuppressWarnings("NullAway.Init")
    private transient ListState<String> totals;

    @SuppressWarnings("NullAway.Init")
    private transient ScoreMetrics meters;

    @SuppressWarnings("NullAway.Init")
    private transient Live<M, R> live;

    private transient @Nullable Candidate<M, R> canary;
    private transient @Nullable Candidate<M, R> shadow;

    @SuppressWarnings("NullAway.Init")
    private transient ServedModels inService;

    @SuppressWarnings("NullAway.Init")
    private transient KeptPositiveClass positiveClass;

    private transient @Nullable ModelCopies copies;
    private transient @Nullable StorePolling polling;

    protected AbstractScoreOperator(ScoringCore<M, R> core, ScoringCore.Listener listener) {
        this.core = core;
        this.listener = listener;
        format = core.format();
    }

    /** Loads the live model itself, so that no message has to wait, or be buffered, for the first broadcast. */
    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        if (getRuntimeContext().getTaskInfo().getAttemptNumber() > 0) {
            format = format.refreshed();
        }
        meters = new ScoreMetrics(
                getRuntimeContext(),
                listener.accumulatorPrefix(),
                () -> Stream.of(canary, shadow)
                        .filter(each -> each != null && each.trial().isPaused())
                        .count());
        Path folder = listener.modelFolder(getRuntimeContext().getJobInfo().getJobId());
        int retained = getContainingTask()
                .getEnvironment()
                .getJobConfiguration()
                .get(CheckpointingOptions.MAX_RETAINED_CHECKPOINTS);
        copies = folder == null ? null : new ModelCopies(folder, retained);
        totals = context.getOperatorStateStore().getListState(new ListStateDescriptor<>("totals", Types.STRING));
        totals.get().forEach(saved -> meters.counts().restore(listener.runName(), saved));
        state = context.getOperatorStateStore()
                .getBroadcastState(
                        new MapStateDescriptor<>("lineup", Types.STRING, FlinkTypes.row(ServedModels.SCHEMA)));
        positiveClass = new KeptPositiveClass(core.schemas(), context.getOperatorStateStore(), listener::warn);
        try {
            serve(core.store().withLive(live -> ServedModels.read(core.store(), live, LOG::warn)));
        } catch (RuntimeException | LinkageError e) {
            if (!state.contains(CURRENT)) {
                throw e;
            }
            LOG.warn("Resuming with the checkpointed model: {}", Faults.describe(e));
            serve(ModelCopies.resolve(ServedModels.of(state.get(CURRENT)), listener));
        }
    }

    @Override
    public void open() throws IOException {
        if (getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() == 0) {
            listener.ready();
        }
    }

    /** Replaces the models that have changed. If the live one cannot be loaded, nothing has changed. */
    final void serve(ServedModels served) throws Exception {
        boolean newLive = live == null || !ServedModels.Version.same(live.version(), served.live());
        BoundModel<M, R> model = newLive ? bindLive(served.live()) : live.model();
        settleAll();
        if (newLive) {
            use(model.function);
            live = new Live<>(served.live(), model);
            meters.serving(served.live().version(), model.function.suspects());
            LOG.info("Scoring with version {}", served.live().version());
        }
        Candidate<M, R> lastShadow = shadow;
        canary = replace(canary, served.canary(), false);
        shadow = replace(shadow, served.shadow(), true);
        if (newLive || !Objects.equals(shadow, lastShadow)) {
            meters.restartAgreement();
        }
        inService = served;
    }

    private BoundModel<M, R> bindLive(ServedModels.Version version) throws Exception {
        LoadedVersion release = core.store().load(version.version(), version.files());
        Profile profile = Profile.in(version.files().files());
        BoundModel<M, R> model = profile == null
                ? bind(release, ServedAnswer.Role.LIVE)
                : bind(release, ServedAnswer.Role.LIVE, Drift.step(release.model(), profile, meters::drift));
        positiveClass.serving(release);
        return model;
    }

    private BoundModel<M, R> bind(LoadedVersion release, ServedAnswer.Role role, Step... watchers) {
        return new BoundModel<>(positiveClass.schemasFor(release), format, release, role, watchers);
    }

    private @Nullable Candidate<M, R> replace(
            @Nullable Candidate<M, R> current, ServedModels.@Nullable Version wanted, boolean isShadow) {
        if (ServedModels.Version.same(current == null ? null : current.version(), wanted)) {
            return current;
        }
        if (current != null) {
            current.trial().close();
        }
        if (wanted == null) {
            return null;
        }
        MailboxExecutor mailbox = mailbox();
        return new Candidate<>(
                wanted,
                new CandidateRunner<>(
                        () -> bind(
                                core.store().load(wanted.version(), wanted.files()),
                                isShadow ? ServedAnswer.Role.SHADOW : ServedAnswer.Role.CANARY),
                        new TrialResults(isShadow, wanted.version()),
                        mail -> mailbox.execute(mail::run, "results of a trial"),
                        core.trialTimeout()));
    }

    /** Sends on a message's prediction or dead letter. */
    protected abstract void emit(M message, R result);

    /** Whether a message may be kept beyond the call that scores it. */
    protected final boolean holdsMessages() {
        return canary != null || shadow != null || live.model().function.batchSize() > 1;
    }

    /** From now on, this subtask looks at the store itself. */
    protected final void watchStore() {
        MailboxExecutor mailbox = mailbox();
        polling = new StorePolling(
                core,
                listener.part(),
                listener::warn,
                getRuntimeContext().getMetricGroup(),
                served -> mailbox.execute(() -> serve(served), "new models"));
    }

    private MailboxExecutor mailbox() {
        return getContainingTask()
                .getMailboxExecutorFactory()
                .createExecutor(getOperatorConfig().getChainIndex());
    }

    protected final void score(M message) throws InterruptedException {
        if (format.isTombstone(message)) {
            meters.count(ScoreMetrics.TOMBSTONES);
            return;
        }
        Row row;
        try {
            row = live.model().codec.decode(message);
        } catch (RuntimeException | StackOverflowError e) {
            deadLetter(message, RowFaults.reason(e));
            return;
        }
        meters.decoded();
        live.model().countMissingFields(row, message);
        PendingMessage<M> pending = new PendingMessage<>(message, row);
        if (canary != null && draw(live.model().codec.routingKey(message, row)) < inService.share()) {
            canary.trial().offer(pending);
        } else {
            submit(row, pending);
        }
        if (shadow != null) {
            shadow.trial().offer(pending);
        }
    }

    /** In [0, 1), and fixed for a key, so that a larger share keeps the keys of a smaller one. */
    private static double draw(byte[] key) {
        return (Hashing.murmur3_128().hashBytes(key).asLong() >>> 11) * 0x1p-53;
    }

    @Override
    protected void handle(PendingMessage<M> pending, RowFrame frame) {
        BoundModel.Outcome<R> outcome = live.model().encode(pending.message(), frame);
        if (outcome.prediction() == null) {
            deadLetter(pending.message(), outcome.failure());
        } else {
            send(pending, outcome);
            compare(pending, outcome);
        }
    }

    private void send(PendingMessage<M> pending, BoundModel.Outcome<R> outcome) {
        emit(pending.message(), requireNonNull(outcome.prediction()));
        meters.scored(outcome.answer(), outcome.isClass(), format.timeOf(pending.message()));
    }

    private void compare(PendingMessage<M> pending, BoundModel.Outcome<R> outcome) {
        Object answer = outcome.answer();
        Object other = answer == null ? null : pending.exchange(answer);
        if (answer != null && other != null) {
            meters.compare(other, answer);
        }
    }

    private void deadLetter(M message, String reason) {
        meters.counts().deadLettered(reason);
        emit(message, format.deadLetter(message, reason));
    }

    /** A candidate's failure is not the message's. */
    private final class TrialResults implements CandidateRunner.Listener<PendingMessage<M>, BoundModel.Outcome<R>> {
        private final boolean isShadow;
        private final String role;
        private final String name;
        private boolean hasFailed;

        TrialResults(boolean isShadow, int version) {
            this.isShadow = isShadow;
            role = isShadow ? "shadow" : "canary";
            name = "the " + role + ", version " + version + ", ";
        }

        @Override
        public void answered(PendingMessage<M> pending, BoundModel.Outcome<R> outcome) {
            if (outcome.prediction() == null) {
                if (!hasFailed) {
                    hasFailed = true;
                    listener.warn(name + "fails on some messages"
                            + (isShadow ? "" : ", which the live model scores instead") + ": "
                            + outcome.failure());
                }
                missed(pending);
                return;
            }
            meters.count(role + "Scored");
            if (isShadow) {
                emit(pending.message(), requireNonNull(outcome.prediction()));
                compare(pending, outcome);
            } else {
                send(pending, outcome);
            }
        }

        @Override
        public void missed(PendingMessage<M> pending) {
            meters.count(role + "Failed");
            if (!isShadow) {
                submit(pending.row(), pending);
            }
        }

        @Override
        public void paused(String reason) {
            listener.warn(name + "is paused until it answers again, and live scoring goes on: " + reason);
        }
    }

    /** The trials come first, since a canary may hand messages to the live model. */
    protected final void settleAll() throws InterruptedException {
        for (Candidate<M, R> candidate : Arrays.asList(canary, shadow)) {
            if (candidate != null) {
                candidate.trial().settle();
            }
        }
        settle();
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpoint) throws InterruptedException {
        settleAll();
    }

    @Override
    public OperatorSnapshotFutures snapshotState(
            long checkpoint, long time, CheckpointOptions options, CheckpointStreamFactory streams) throws Exception {
        boolean whole = options.getCheckpointType().isSavepoint();
        state.put(CURRENT, (copies == null || whole ? inService : copies.referTo(inService, checkpoint)).toRow());
        return super.snapshotState(checkpoint, time, options, streams);
    }

    @Override
    public void notifyCheckpointComplete(long checkpoint) throws Exception {
        super.notifyCheckpointComplete(checkpoint);
        if (copies != null && getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() == 0) {
            copies.completed(checkpoint);
        }
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        totals.update(List.of(meters.counts().save(listener.runName())));
    }

    @Override
    public void finish() throws InterruptedException {
        settleAll();
    }

    @Override
    public void close() throws Exception {
        if (polling != null) {
            polling.close();
        }
        canary = replace(canary, null, false);
        shadow = replace(shadow, null, true);
        super.close();
    }
}
