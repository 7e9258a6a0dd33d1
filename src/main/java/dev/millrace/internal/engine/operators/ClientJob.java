package dev.millrace.internal.engine.operators;

import dev.millrace.EngineException;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.jobgraph.JobType;
import org.apache.flink.runtime.operators.coordination.TaskNotRunningException;
import org.apache.flink.streaming.api.environment.CheckpointConfig;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.streaming.api.graph.StreamGraphGenerator;
import org.apache.flink.streaming.api.graph.StreamNode;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.SimpleOperatorFactory;
import org.apache.flink.streaming.api.operators.collect.CollectResultIterator;
import org.apache.flink.streaming.api.operators.collect.UncheckpointedCollectResultBuffer;
import org.apache.flink.streaming.api.transformations.LegacySinkTransformation;
import org.apache.flink.streaming.api.transformations.StreamExchangeMode;
import org.apache.flink.streaming.runtime.partitioner.ForwardPartitioner;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.ShutdownHookUtil;
import org.slf4j.LoggerFactory;

/**
 * Runs a job of its own, and hands the messages that it emits to the client as they come.
 *
 * <p>The listener runs only in the calling thread. If that thread stops receiving before the job has ended, it cancels
 * the job. Two other threads may cancel the job too, which is harmless if repeated: a shutdown hook, and the timer for
 * task slots. The timer and the job's first message race to complete one future, so the timer never cancels a job that
 * is known to have started.
 */
public final class ClientJob {
    /** Gets the job's messages, on the calling thread. */
    public interface Listener {
        /** The job has started, or started over after a fault: forget what came before. */
        void started();

        /** Returns false to cancel the job. */
        boolean received(Object message);
    }

    private static final String RESULTS = "millrace-results";
    /** How long the client waits after finding no message. On a cluster, each look is two requests over HTTP. */
    private static final int LOCAL_POLL_MILLIS = 10;

    private static final int REMOTE_POLL_MILLIS = 200;

    private static final int RESTARTS = 3;

    private ClientJob() {}

    /** Runs the job that ends in {@code chunks}: messages cut by {@link Chunks}. */
    public static void run(
            StreamExecutionEnvironment env, String name, Transformation<byte[]> chunks, Listener listener) {
        for (int attempt = 1; ; attempt++) {
            try {
                runOnce(env, name, chunks, listener);
                return;
            } catch (EngineException e) {
                if (attempt == RESTARTS || !hidesItsCause(e)) {
                    throw e;
                }
            }
        }
    }

    /** If a task fails just as Flink sends it a split, Flink may report only that the task did not take it. The next attempt gives the reason. */
    private static boolean hidesItsCause(EngineException failure) {
        return String.valueOf(failure.getMessage()).contains(TaskNotRunningException.class.getName());
    }

    private static void runOnce(
            StreamExecutionEnvironment env, String name, Transformation<byte[]> chunks, Listener listener) {
        ClassLoader classes = Thread.currentThread().getContextClassLoader();
        StreamGraph graph = graph(env, name, chunks);
        JobClient job;
        try {
            job = env.executeAsync(graph);
        } catch (Exception e) {
            throw Failures.explain(e, classes);
        }
        Thread onExit = new Thread(() -> cancel(job));
        Runtime.getRuntime().addShutdownHook(onExit);
        Duration patience = SlotTimeout.of(env.getConfiguration());
        CompletableFuture<Boolean> started = new CompletableFuture<>();
        if (startsAtOnce(graph)) {
            var unused = started.completeOnTimeout(false, patience.toMillis(), TimeUnit.MILLISECONDS)
                    .thenAcceptAsync(inTime -> {
                        if (!inTime) {
                            cancel(job);
                        }
                    });
        }
        try {
            receive(
                    job,
                    isLocal(env.getConfiguration()) ? LOCAL_POLL_MILLIS : REMOTE_POLL_MILLIS,
                    listener,
                    started,
                    classes);
        } catch (IOException e) {
            if (!started.getNow(true)) {
                throw SlotTimeout.expired(
                        graph.getStreamNodes().stream()
                                .mapToInt(StreamNode::getParallelism)
                                .max()
                                .orElse(1),
                        patience);
            }
            throw Failures.explain(e, classes);
        } finally {
            started.complete(true);
            ShutdownHookUtil.removeShutdownHook(onExit, name, LoggerFactory.getLogger(ClientJob.class));
        }
    }

    /** In batch mode, the parts before a user's own shuffle may rightly run for long before ours start. */
    private static boolean startsAtOnce(StreamGraph graph) {
        return graph.getJobType() == JobType.STREAMING
                || graph.getStreamNodes().stream()
                        .flatMap(node -> node.getInEdges().stream())
                        .allMatch(edge -> edge.getExchangeMode() == StreamExchangeMode.PIPELINED
                                || edge.getPartitioner() instanceof ForwardPartitioner);
    }

    private static void receive(
            JobClient job, int pollMillis, Listener listener, CompletableFuture<Boolean> started, ClassLoader classes)
            throws IOException {
        var buffer = new UncheckpointedCollectResultBuffer<>(BytePrimitiveArraySerializer.INSTANCE, true);
        var results = new CollectResultIterator<>(buffer, RESULTS, RESULTS, pollMillis);
        results.setJobClient(job);
        boolean ended = false;
        try {
            Chunks chunks = new Chunks();
            while (hasNext(results)) {
                byte[] chunk = results.next();
                if (chunk.length == 0) {
                    started.complete(true);
                    chunks = new Chunks();
                    listener.started();
                    continue;
                }
                Chunks.Parcel message = chunks.join(chunk);
                if (message != null && !listener.received(message.open(classes))) {
                    return;
                }
            }
            ended = true;
        } finally {
            if (!ended) {
                cancel(job);
            }
        }
    }

    /** Tells a failure of the job from one of the listener. */
    private static boolean hasNext(Iterator<byte[]> results) throws IOException {
        try {
            return results.hasNext();
        } catch (RuntimeException e) {
            throw new IOException(e);
        }
    }

    private static StreamGraph graph(StreamExecutionEnvironment env, String name, Transformation<byte[]> chunks) {
        Transformation<byte[]> gathered = chunks.getParallelism() == 1 ? chunks : Graphs.pipelined(chunks);
        Transformation<byte[]> announced =
                Graphs.append(gathered, "Announce", Graphs.BYTES, SimpleOperatorFactory.of(new Announce()), 1);

        var sink = new LegacySinkTransformation<>(announced, "Client", new ClientSink.Factory(RESULTS), 1, true);
        sink.setUid(RESULTS);

        Configuration config = new Configuration((Configuration) env.getConfiguration());
        config.set(PipelineOptions.NAME, name);
        // The adaptive batch scheduler allows no pipelined edges.
        config.set(JobManagerOptions.SCHEDULER, JobManagerOptions.SchedulerType.Default);
        // A restart begins again from the input, so checkpoints and savepoints meant for other jobs do not apply.
        config.removeConfig(CheckpointingOptions.CHECKPOINTING_INTERVAL);
        config.removeConfig(StateRecoveryOptions.SAVEPOINT_PATH);
        if (!config.contains(RestartStrategyOptions.RESTART_STRATEGY) && !isLocal(config)) {
            config.set(RestartStrategyOptions.RESTART_STRATEGY, "fixed-delay");
            config.set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_ATTEMPTS, RESTARTS);
            config.set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_DELAY, Duration.ofSeconds(5));
        }
        return new StreamGraphGenerator(
                        List.of(sink), new ExecutionConfig(config), new CheckpointConfig(config), config)
                .generate();
    }

    private static boolean isLocal(ReadableConfig config) {
        return "local".equals(config.get(DeploymentOptions.TARGET));
    }

    private static void cancel(JobClient job) {
        try {
            job.cancel().get(10, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | TimeoutException | IllegalStateException e) {
            LoggerFactory.getLogger(ClientJob.class).debug("Job {} had already ended", job.getJobID(), e);
        }
    }

    /** Passes chunks on, after an empty one that marks the start of an attempt. */
    private static final class Announce extends AbstractStreamOperator<byte[]>
            implements OneInputStreamOperator<byte[], byte[]> {
        @Override
        public void open() {
            output.collect(new StreamRecord<>(new byte[0]));
        }

        @Override
        public void processElement(StreamRecord<byte[]> record) {
            output.collect(record);
        }
    }
}
