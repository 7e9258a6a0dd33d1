package dev.millrace.internal.engine.rounds;

import java.util.ArrayDeque;
import java.util.Queue;
import org.apache.flink.api.common.operators.MailboxExecutor;
import org.apache.flink.runtime.jobgraph.OperatorID;
import org.apache.flink.runtime.operators.coordination.OperatorCoordinator;
import org.apache.flink.runtime.operators.coordination.OperatorEvent;
import org.apache.flink.runtime.operators.coordination.OperatorEventHandler;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.AbstractStreamOperatorFactory;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.CoordinatedOperatorFactory;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperatorFactory;
import org.apache.flink.streaming.api.operators.StreamOperator;
import org.apache.flink.streaming.api.operators.StreamOperatorParameters;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.tasks.mailbox.TaskMailbox;

/**
 * Closes the loop that a Flink job may not have: it gets each task once, through the JobManager, and emits it.
 *
 * <p>Chunks leave in the order in which they came, and an empty chunk ends the input. Flink delivers operator events as
 * mail, in the task's thread, so the queue needs no lock. For the same reason, the task must wait by yielding to its
 * mailbox, and never by blocking.
 */
final class TaskEmitter extends AbstractStreamOperator<byte[]>
        implements OneInputStreamOperator<Long, byte[]>, BoundedOneInput, OperatorEventHandler {
    private final Queue<byte[]> chunks = new ArrayDeque<>();

    private TaskEmitter(StreamOperatorParameters<byte[]> parameters) {
        super(parameters);
    }

    @Override
    public void processElement(StreamRecord<Long> record) {}

    @Override
    public void handleOperatorEvent(OperatorEvent event) {
        chunks.add(((RoundMessages.Relayed) event).chunk());
    }

    @Override
    public void endInput() throws InterruptedException {
        // Operator events are mail of the lowest priority, which the operator's own executor would never yield to.
        MailboxExecutor mailbox =
                getContainingTask().getMailboxExecutorFactory().createExecutor(TaskMailbox.MIN_PRIORITY);
        while (true) {
            while (chunks.isEmpty()) {
                mailbox.yield();
            }
            byte[] chunk = chunks.remove();
            if (chunk.length == 0) {
                return;
            }
            output.collect(new StreamRecord<>(chunk));
        }
    }

    static final class Factory extends AbstractStreamOperatorFactory<byte[]>
            implements OneInputStreamOperatorFactory<Long, byte[]>, CoordinatedOperatorFactory<byte[]> {
        @Override
        @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // Flink's signature.
        public <T extends StreamOperator<byte[]>> T createStreamOperator(StreamOperatorParameters<byte[]> parameters) {
            TaskEmitter emitter = new TaskEmitter(parameters);
            parameters
                    .getOperatorEventDispatcher()
                    .registerEventHandler(parameters.getStreamConfig().getOperatorID(), emitter);
            return (T) emitter;
        }

        @Override
        public OperatorCoordinator.Provider getCoordinatorProvider(String name, OperatorID id) {
            return new TaskRelay.Of(id, true);
        }

        @Override
        public Class<TaskEmitter> getStreamOperatorClass(ClassLoader classes) {
            return TaskEmitter.class;
        }
    }
}
