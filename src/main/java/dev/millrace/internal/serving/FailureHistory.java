package dev.millrace.internal.serving;

import com.google.common.collect.Streams;
import dev.millrace.internal.base.Reflection;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.JobID;
import org.apache.flink.client.deployment.ClusterClientFactory;
import org.apache.flink.client.deployment.ClusterClientJobClientAdapter;
import org.apache.flink.client.deployment.ClusterDescriptor;
import org.apache.flink.client.deployment.DefaultClusterClientServiceLoader;
import org.apache.flink.client.deployment.application.EmbeddedJobClient;
import org.apache.flink.client.program.ClusterClientProvider;
import org.apache.flink.client.program.rest.RestClusterClient;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.dispatcher.DispatcherGateway;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterJobClient;
import org.apache.flink.runtime.rest.messages.EmptyRequestBody;
import org.apache.flink.runtime.rest.messages.JobExceptionsHeaders;
import org.apache.flink.runtime.rest.messages.job.JobExceptionsMessageParameters;

/** The faults that have made a job restart or fail, which a {@link JobClient} does not tell. */
interface FailureHistory {
    Duration TIMEOUT = Duration.ofSeconds(10);

    /** An entry of a job's exception history. */
    record Failure(long time, String stackTrace) {}

    /** The latest ones, in any order. */
    List<Failure> read() throws Exception;

    /**
     * A session cluster is asked over its REST API. A JobManager in this process can only be reached through private members of Flink's
     * classes. They are all looked up here, so a Flink that lacks one fails at once rather than at the job's first fault.
     */
    static FailureHistory of(JobClient job, ReadableConfig cluster) throws Exception {
        if (job instanceof ClusterClientJobClientAdapter) {
            return overRest(job.getJobID(), clientsOf(Configuration.fromMap(cluster.toMap())));
        } else if (job instanceof EmbeddedJobClient) {
            Object dispatcher = Reflection.field(EmbeddedJobClient.class, "dispatcherGateway", job);
            return fromDispatcher(job.getJobID(), () -> dispatcher);
        } else if (job instanceof MiniClusterJobClient) {
            Object miniCluster = Reflection.field(MiniClusterJobClient.class, "miniCluster", job);
            var dispatcher = MiniCluster.class.getDeclaredMethod("getDispatcherGatewayFuture");
            return fromDispatcher(
                    job.getJobID(),
                    () -> ((Future<?>) Reflection.call(dispatcher, miniCluster))
                            .get(TIMEOUT.toSeconds(), TimeUnit.SECONDS));
        }
        throw new UnsupportedOperationException(
                "its client is a " + job.getClass().getName());
    }

    /** Finds the cluster as Flink's command line does. */
    private static <T> ClusterClientProvider<T> clientsOf(Configuration cluster) throws Exception {
        ClusterClientFactory<T> factory = new DefaultClusterClientServiceLoader().getClusterClientFactory(cluster);
        try (ClusterDescriptor<T> descriptor = factory.createClusterDescriptor(cluster)) {
            return descriptor.retrieve(factory.getClusterId(cluster));
        }
    }

    private static FailureHistory overRest(JobID job, ClusterClientProvider<?> clients) {
        var parameters = new JobExceptionsMessageParameters();
        parameters.jobPathParameter.resolve(job);
        return () -> {
            try (var rest = (RestClusterClient<?>) clients.getClusterClient()) {
                return rest
                        .sendRequest(JobExceptionsHeaders.getInstance(), parameters, EmptyRequestBody.getInstance())
                        .get(TIMEOUT.toSeconds(), TimeUnit.SECONDS)
                        .getExceptionHistory()
                        .getEntries()
                        .stream()
                        .map(entry -> new Failure(entry.getTimestamp(), entry.getStacktrace()))
                        .toList();
            }
        };
    }

    private static FailureHistory fromDispatcher(JobID job, Callable<Object> dispatcher) {
        return () -> Streams.stream(((DispatcherGateway) dispatcher.call())
                        .requestExecutionGraphInfo(job, TIMEOUT)
                        .get()
                        .getExceptionHistory())
                .map(entry -> new Failure(entry.getTimestamp(), entry.getExceptionAsString()))
                .toList();
    }
}
