package dev.millrace.internal.engine.operators;

import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.runtime.jobgraph.OperatorID;
import org.apache.flink.runtime.operators.coordination.OperatorCoordinator;
import org.apache.flink.runtime.operators.coordination.OperatorEventDispatcher;
import org.apache.flink.streaming.api.operators.CoordinatedOperatorFactory;
import org.apache.flink.streaming.api.operators.SimpleUdfStreamOperatorFactory;
import org.apache.flink.streaming.api.operators.StreamOperator;
import org.apache.flink.streaming.api.operators.StreamOperatorParameters;
import org.apache.flink.streaming.api.operators.collect.CollectSinkFunction;
import org.apache.flink.streaming.api.operators.collect.CollectSinkOperator;
import org.apache.flink.streaming.api.operators.collect.CollectSinkOperatorCoordinator;
import org.apache.flink.streaming.api.operators.collect.CollectSinkOperatorFactory;

/**
 * Flink's sink for results that the client collects, made safe to close before it has opened. That happens when another
 * task fails at once. Flink's own sink then throws, which ends the whole TaskManager (FLINK-39330).
 */
final class ClientSink extends CollectSinkOperator<byte[]> {
    private transient boolean opened;

    private ClientSink(String accumulator) {
        super(
                BytePrimitiveArraySerializer.INSTANCE,
                CollectSinkOperatorFactory.MAX_BATCH_SIZE.defaultValue().getBytes(),
                accumulator);
    }

    @Override
    public void open() throws Exception {
        super.open();
        opened = true;
    }

    @Override
    public void close() throws Exception {
        if (opened) {
            super.close();
        }
    }

    static final class Factory extends SimpleUdfStreamOperatorFactory<Object>
            implements CoordinatedOperatorFactory<Object> {
        Factory(String accumulator) {
            super(new ClientSink(accumulator));
        }

        @Override
        @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // Flink's signature.
        public <T extends StreamOperator<Object>> T createStreamOperator(StreamOperatorParameters<Object> parameters) {
            ClientSink sink = super.createStreamOperator(parameters);
            OperatorID id = parameters.getStreamConfig().getOperatorID();
            OperatorEventDispatcher events = parameters.getOperatorEventDispatcher();
            ((CollectSinkFunction<?>) sink.getUserFunction())
                    .setOperatorEventGateway(events.getOperatorEventGateway(id));
            events.registerEventHandler(id, sink);
            return (T) sink;
        }

        @Override
        public OperatorCoordinator.Provider getCoordinatorProvider(String name, OperatorID id) {
            return new CollectSinkOperatorCoordinator.Provider(id, (int)
                    CollectSinkOperatorFactory.SOCKET_TIMEOUT.defaultValue().toMillis());
        }
    }
}
