package dev.millrace.internal.serving.labels;

import com.google.common.collect.Streams;
import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.internal.serving.core.RunCounts;
import dev.millrace.internal.serving.state.RunListener;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.api.common.typeutils.base.array.LongPrimitiveArraySerializer;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackend;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.TimeUtils;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each key's messages until the watermark has passed them, and then has {@link KeyJoin} decide. Nothing is decided on
 * arrival, so it does not matter which partition is read first.
 *
 * <p>Time never runs backwards here, even after a restart: a message from before the time that has been decided gets
 * the next instant. A key with any state has one timer, which is no later than the key's next decision. Only the task's
 * thread touches the state.
 */
final class JoinOperator extends CountingOperator implements Triggerable<String, VoidNamespace> {
    /** Each change rewrites a key's state. So once that holds this many messages, and only then, more go to a list. */
    private static final int MOST_IN_STATE = 5 * KeyJoin.MOST_WAITING;

    /** A key with no more messages than this is taken to be that of one event. */
    private static final int FEW = 4;

    private final String labelTopic;
    private final JoinRules rules;
    private final @Nullable Long keptBytes;

    @SuppressWarnings("NullAway.Init") // Flink opens the operator first.
    private transient ValueState<byte[]> state;

    @SuppressWarnings("NullAway.Init")
    private transient ListState<Row> overflow;

    @SuppressWarnings("NullAway.Init")
    private transient InternalTimerService<VoidNamespace> timers;

    @SuppressWarnings("NullAway.Init")
    private transient ListState<Long> watermarks;

    @SuppressWarnings("NullAway.Init")
    private transient ListState<long[]> savedProgress;

    @SuppressWarnings("NullAway.Init")
    private transient ScoringProgress progress;

    @SuppressWarnings("NullAway.Init")
    private transient DataOutputSerializer buffer;

    /** Null unless the state is on the heap. */
    private transient @Nullable KeptEvents kept;

    private transient boolean warnedOfHeap;
    private long restoredWatermark;

    /** The bytes are those that events may take on the heap while they are kept for a late label; null for the usual share of it. */
    JoinOperator(String labelTopic, JoinRules rules, @Nullable Long keptBytes, RunListener listener) {
        super(listener);
        this.keptBytes = keptBytes;
        this.labelTopic = labelTopic;
        this.rules = rules;
    }

    @Override
    protected void declare(RunCounts counters) {
        Stream.of(
                        LabelCounts.DUPLICATE,
                        LabelCounts.LATE,
                        LabelCounts.UNMATCHED,
                        LabelCounts.UNLABELLED,
                        LabelCounts.DROPPED_EVENTS)
                .forEach(counters::of);
        Stream.of(LabelCounts.WAITING_EVENTS, LabelCounts.WAITING_LABELS, LabelCounts.KEPT_EVENTS)
                .forEach(counters::level);
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        super.initializeState(context);
        OperatorStateStore store = context.getOperatorStateStore();
        watermarks = store.getUnionListState(new ListStateDescriptor<>("watermark", Types.LONG));
        restoredWatermark = Streams.stream(watermarks.get()).min(Long::compare).orElse(0L);
        savedProgress =
                store.getUnionListState(new ListStateDescriptor<>("scoring", LongPrimitiveArraySerializer.INSTANCE));
        progress = new ScoringProgress();
        savedProgress.get().forEach(progress::restore);
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        super.snapshotState(context);
        watermarks.update(List.of(decidedUpTo()));
        savedProgress.update(List.of(progress.save()));
    }

    @Override
    public void open() throws Exception {
        var descriptor = new ValueStateDescriptor<>("open", BytePrimitiveArraySerializer.INSTANCE);
        state = getRuntimeContext().getState(descriptor);
        overflow =
                getRuntimeContext().getListState(new ListStateDescriptor<>("overflow", FlinkTypes.row(Arrival.SCHEMA)));
        buffer = new DataOutputSerializer(1 << 10);
        timers = getInternalTimerService("waits", VoidNamespaceSerializer.INSTANCE, this);
        KeyedStateBackend<String> backend = getKeyedStateBackend();
        if (backend instanceof HeapKeyedStateBackend && rules.missingLabel() != null && rules.lateMillis() > 0) {
            int subtasks = getRuntimeContext().getTaskInfo().getNumberOfParallelSubtasks();
            int slots = getContainingTask()
                    .getEnvironment()
                    .getTaskManagerInfo()
                    .getConfiguration()
                    .getOptional(TaskManagerOptions.NUM_TASK_SLOTS)
                    .orElse(subtasks);
            KeptEvents all =
                    new KeptEvents(keptBytes != null ? keptBytes : KeptEvents.usualBytes(Math.min(slots, subtasks)));
            backend.applyToAllKeys(
                    VoidNamespace.INSTANCE,
                    VoidNamespaceSerializer.INSTANCE,
                    descriptor,
                    (key, own) -> KeyState.of(own.value()).messages.stream()
                            .filter(Arrival::isKept)
                            .forEach(each -> all.add(key, each)));
            kept = all;
        }
    }

    /** The readers' clocks start anew after a restart, but time must not run backwards here. */
    private long decidedUpTo() {
        return Math.max(restoredWatermark, timers.currentWatermark());
    }

    @Override
    public void processElement(StreamRecord<Row> record) throws Exception {
        Arrival arrival = new Arrival(record.getValue()).from(decidedUpTo() + 1);
        countWaiting(arrival, 1);
        KeyState known = KeyState.of(state.value());
        if (rules.predictions() && arrival.kind() == ArrivalKind.EVENT) {
            progress.add(arrival.time(), arrival.eventTime());
            if (known.messages.stream().anyMatch(each -> each.isEvent() && each.eventTime() != arrival.eventTime())) {
                progress.noteRepeatedKey();
            }
        }
        if (known.messages.size() < MOST_IN_STATE) {
            known.messages.add(arrival);
            store(known, KeyJoin.nextDecision(rules, known, decidedUpTo()));
        } else {
            overflow.add(arrival.row());
            if (arrival.time() < known.timer) {
                store(known, arrival.time());
            }
        }
    }

    /** Decides all that the watermark allows, so a busy key's state is rewritten only once for each watermark. */
    @Override
    public void onEventTime(InternalTimer<String, VoidNamespace> timer) throws Exception {
        KeyState known = KeyState.of(state.value());
        // When a watermark leaps, an event with a label must not leave ahead of the others.
        boolean inTurn = rules.missingLabel() != null
                && known.messages.size() <= FEW
                && known.messages.stream().anyMatch(Arrival::isOpen);
        long now = inTurn ? timer.getTimestamp() : Math.max(timer.getTimestamp(), timers.currentWatermark());
        known.timer = KeyState.NEVER;
        if (known.messages.size() >= MOST_IN_STATE) {
            overflow.get().forEach(row -> known.messages.add(new Arrival(row)));
            overflow.clear();
        }
        new KeyJoin(rules, known, rules.predictions() ? progress : null, new Results()).decideUpTo(now);
        long next = now == Long.MAX_VALUE ? now : KeyJoin.nextDecision(rules, known, now);
        if (known.messages.size() > MOST_IN_STATE) {
            List<Arrival> rest = known.messages.subList(MOST_IN_STATE, known.messages.size());
            overflow.update(rest.stream().map(Arrival::row).toList());
            rest.clear();
        }
        store(known, next);
        if (kept != null) {
            makeRoom(kept, timer.getTimestamp());
        }
    }

    private void makeRoom(KeptEvents all, long now) throws IOException {
        long goneUpTo = now - rules.waitMillis() - rules.lateMillis();
        for (KeptEvents.Kept oldest = all.nextToDrop(goneUpTo); oldest != null; oldest = all.nextToDrop(goneUpTo)) {
            setCurrentKey(oldest.key());
            KeyState known = KeyState.of(state.value());
            long time = oldest.time();
            int before = known.messages.size();
            // A full state says that there may be an overflow, so a busy key stays as it is.
            if (before < MOST_IN_STATE && known.messages.removeIf(each -> each.isKept() && each.time() <= time)) {
                counts.of(LabelCounts.KEPT_EVENTS).add(known.messages.size() - before);
                counts.of(LabelCounts.DROPPED_EVENTS).add(before - known.messages.size());
                if (known.messages.isEmpty()) {
                    timers.deleteEventTimeTimer(VoidNamespace.INSTANCE, known.timer);
                }
                store(known, known.messages.isEmpty() ? Long.MAX_VALUE : known.timer);
                warnOfHeap();
            }
        }
    }

    private void warnOfHeap() {
        if (!warnedOfHeap) {
            warnedOfHeap = true;
            listener.warn(
                    "the heap cannot keep all events for the --late-label-wait, so the oldest go early, and their late labels find no event."
                            + " Probabilities may be too low for that. Give the job more heap, or use -D state.backend.type=rocksdb on a Flink distribution");
        }
    }

    @Override
    public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) {
        throw new IllegalStateException("no such timer is set");
    }

    /** A key has one timer. One that is earlier than need be stays, and sets the next. */
    private void store(KeyState known, long due) throws IOException {
        if (due == Long.MAX_VALUE) {
            state.clear();
            return;
        }
        if (known.timer == KeyState.NEVER || due < known.timer) {
            if (known.timer != KeyState.NEVER) {
                timers.deleteEventTimeTimer(VoidNamespace.INSTANCE, known.timer);
            }
            timers.registerEventTimeTimer(VoidNamespace.INSTANCE, due);
            known.timer = due;
        }
        state.update(known.toBytes(buffer));
    }

    private void countWaiting(Arrival arrival, int change) {
        if (arrival.isKept()) {
            counts.of(LabelCounts.KEPT_EVENTS).add(change);
        } else if (arrival.kind() == ArrivalKind.LABEL) {
            counts.of(LabelCounts.WAITING_LABELS).add(change);
        } else if (arrival.kind() != ArrivalKind.SETTLED) {
            counts.of(LabelCounts.WAITING_EVENTS).add(change);
        }
    }

    private final class Results implements KeyJoin.Results {
        @Override
        public void pair(Row pair) {
            emit(pair);
        }

        @Override
        public void refuse(Arrival label, KeyJoin.Refusal why) {
            String span = TimeUtils.formatWithHighestUnit(Duration.ofMillis(rules.waitMillis()));
            switch (why) {
                case LATE ->
                    refuse(LabelCounts.LATE, label, "late label: it came more than " + span + " after its event");
                case DUPLICATE -> refuse(LabelCounts.DUPLICATE, label, "duplicate label: its event already has one");
                case UNMATCHED ->
                    refuse(
                            LabelCounts.UNMATCHED,
                            label,
                            "unmatched label: no event with its key came within " + span + " of it");
            }
        }

        private void refuse(String counter, Arrival label, String reason) {
            JoinOperator.this.refuse(counter, labelTopic, label.message(), reason);
        }

        @Override
        public void countUnlabelled() {
            counts.of(LabelCounts.UNLABELLED).add(1);
        }

        @Override
        public void countGone(Arrival arrival) {
            countWaiting(arrival, -1);
        }

        @Override
        public void countAgain(Arrival arrival) {
            countWaiting(arrival, 1);
            if (kept != null && arrival.isKept()) {
                kept.add((String) getCurrentKey(), arrival);
            }
        }
    }
}
