package dev.millrace.internal.engine.rounds;

import dev.millrace.internal.engine.operators.Chunks;
import dev.millrace.internal.engine.operators.Failures;
import dev.millrace.internal.engine.operators.ReadPolicy;
import java.io.Serializable;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.RejectedExecutionException;
import org.apache.flink.api.common.operators.MailboxExecutor;
import org.apache.flink.runtime.jobgraph.OperatorID;
import org.apache.flink.runtime.operators.coordination.OperatorCoordinator;
import org.apache.flink.runtime.operators.coordination.OperatorEventGateway;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.AbstractStreamOperatorFactory;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.CoordinatedOperatorFactory;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperatorFactory;
import org.apache.flink.streaming.api.operators.StreamOperator;
import org.apache.flink.streaming.api.operators.StreamOperatorParameters;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Hosts the program on a thread of its own, so that it can be ordinary blocking code while the task keeps receiving.
 *
 * <p>Only the task's thread touches the operator's output. The task's thread hands messages to the program through the
 * runner's inbox, and the program's threads hand chunks back through {@code toClient} and the mailbox. They add a
 * message's chunks under this object's lock, so the chunks of two messages never mix.
 */
final class Driver extends AbstractStreamOperator<byte[]>
        implements OneInputStreamOperator<byte[], byte[]>, BoundedOneInput {
    private final Chunks chunks = new Chunks();
    private final Queue<byte[]> toClient = new ConcurrentLinkedQueue<>();
    private final MailboxExecutor mailbox;
    private final RoundRunner runner;
    private final Thread thread;

    private Driver(Factory spec, StreamOperatorParameters<byte[]> parameters) {
        super(parameters);
        mailbox = parameters.getMailboxExecutor();
        OperatorEventGateway gateway = parameters
                .getOperatorEventDispatcher()
                .getOperatorEventGateway(parameters.getStreamConfig().getOperatorID());
        ClassLoader classes = parameters.getContainingTask().getUserCodeClassLoader();
        runner = new RoundRunner(
                classes, chunk -> gateway.sendEventToCoordinator(new RoundMessages.Relayed(chunk)), this::tellClient);
        thread = new Thread(() -> runProgram(spec), "millrace-driver");
        thread.setContextClassLoader(classes);
        thread.setDaemon(true);
    }

    @Override
    public void open() {
        thread.start();
    }

    @Override
    public void processElement(StreamRecord<byte[]> record) {
        Chunks.Parcel message = chunks.join(record.getValue());
        if (message != null) {
            runner.deliver(message);
        }
    }

    @Override
    public void endInput() throws InterruptedException {
        thread.join();
        emit();
    }

    @Override
    public void close() throws Exception {
        thread.interrupt();
        super.close();
    }

    private void runProgram(Factory spec) {
        try {
            runner.runProgram(spec.program, spec.policy);
        } catch (CancellationException | RejectedExecutionException e) {
            LOG.debug("The driver's task has ended", e);
        } catch (Throwable e) {
            getContainingTask().getEnvironment().failExternally(Failures.permanent(e));
        }
    }

    private synchronized void tellClient(Serializable message) {
        Chunks.split(message, RoundMessages.DRIVER, RoundMessages.PLAIN, toClient::add);
        mailbox.execute(this::emit, "send to the client");
    }

    private void emit() {
        for (byte[] chunk = toClient.poll(); chunk != null; chunk = toClient.poll()) {
            output.collect(new StreamRecord<>(chunk));
        }
    }

    static final class Factory extends AbstractStreamOperatorFactory<byte[]>
            implements OneInputStreamOperatorFactory<byte[], byte[]>, CoordinatedOperatorFactory<byte[]> {
        private final RoundsJob.Program<?> program;
        private final ReadPolicy policy;

        Factory(RoundsJob.Program<?> program, ReadPolicy policy) {
            this.program = program;
            this.policy = policy;
        }

        @Override
        @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // Flink's signature.
        public <T extends StreamOperator<byte[]>> T createStreamOperator(StreamOperatorParameters<byte[]> parameters) {
            return (T) new Driver(this, parameters);
        }

        @Override
        public OperatorCoordinator.Provider getCoordinatorProvider(String name, OperatorID id) {
            return new TaskRelay.Of(id, false);
        }

        @Override
        public Class<Driver> getStreamOperatorClass(ClassLoader classes) {
            return Driver.class;
        }
    }
}
