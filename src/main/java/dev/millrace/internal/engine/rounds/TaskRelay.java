package dev.millrace.internal.engine.rounds;

import java.security.Provider;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.runtime.jobgraph.OperatorID;
import org.apache.flink.runtime.operators.coordination.OperatorCoordinator;
import org.apache.flink.runtime.operators.coordination.OperatorEvent;
import org.jspecify.annotations.Nullable;

/**
 * The coordinator of the {@link TaskEmitter}, and of the driver. The driver's passes each event to the emitter's. Both run in the
 * JobManager's main thread, and never look inside a chunk.
 *
 * <p>Events reach the emitter in the order in which the driver sent them. An event that comes before the emitter runs
 * waits here, and is dropped if the job starts over. The one thread is why the two coordinators may share the queue
 * without a lock.
 */
final class TaskRelay implements OperatorCoordinator {
    private static final String EMITTER = TaskRelay.class.getName();

    private final Context context;
    private final boolean ofEmitter;

    /** Events that wait until the JobManager has seen the emitter running. */
    private final Queue<OperatorEvent> early = new ArrayDeque<>();

    private @Nullable SubtaskGateway gateway;

    private TaskRelay(Context context, boolean ofEmitter) {
        this.context = context;
        this.ofEmitter = ofEmitter;
    }

    record Of(OperatorID operator, boolean emitter) implements Provider {
        @Override
        public OperatorID getOperatorId() {
            return operator;
        }

        @Override
        public OperatorCoordinator create(Context context) {
            return new TaskRelay(context, emitter);
        }
    }

    @Override
    public void start() {
        if (ofEmitter) {
            context.getCoordinatorStore().compute(EMITTER, (key, old) -> this);
        }
    }

    @Override
    public void handleEventFromOperator(int subtask, int attempt, OperatorEvent event) {
        TaskRelay emitter = (TaskRelay) context.getCoordinatorStore().get(EMITTER);
        emitter.early.add(event);
        emitter.deliver();
    }

    private void deliver() {
        while (gateway != null && !early.isEmpty()) {
            // Flink itself fails the task if an event is lost.
            var unused = gateway.sendEvent(early.remove());
        }
    }

    @Override
    public void executionAttemptReady(int subtask, int attempt, SubtaskGateway ready) {
        gateway = ready;
        deliver();
    }

    @Override
    public void executionAttemptFailed(int subtask, int attempt, @Nullable Throwable reason) {
        gateway = null;
    }

    @Override
    public void subtaskReset(int subtask, long checkpoint) {
        early.clear();
    }

    @Override
    public void resetToCheckpoint(long checkpoint, byte @Nullable [] state) {
        early.clear();
    }

    @Override
    public void checkpointCoordinator(long checkpoint, CompletableFuture<byte[]> state) {
        state.complete(new byte[0]);
    }

    @Override
    public void notifyCheckpointComplete(long checkpoint) {}

    @Override
    public void close() {}
}
