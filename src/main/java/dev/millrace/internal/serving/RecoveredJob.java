package dev.millrace.internal.serving;

import com.google.common.base.Throwables;
import dev.millrace.EngineException;
import java.net.MalformedURLException;
import java.util.List;
import java.util.Optional;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.HighAvailabilityOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.jspecify.annotations.Nullable;

/**
 * Finds the job that a highly available application cluster has recovered after a failover.
 *
 * <p>Flink runs the program again, and answers its submission with the recovered job, without looking at what was submitted. No API tells
 * of that job beforehand. So this submits a job that Flink cannot accept, because its class path is no URL. Either the recovered job comes
 * back, or Flink complains of the class path and has started nothing. Any other outcome is an error.
 */
final class RecoveredJob {
    private static final String NO_URL = "millrace-asks-for-a-recovered-job";

    private RecoveredJob() {}

    /** The name must be the one that the job was submitted under. */
    static Optional<JobClient> find(ReadableConfig cluster, String name) {
        if (!"embedded".equals(cluster.get(DeploymentOptions.TARGET))
                || cluster.get(HighAvailabilityOptions.HA_MODE).equalsIgnoreCase("none")) {
            return Optional.empty();
        }
        Optional<JobClient> job = ask(name);
        // A Flink that remembered the refused job would answer the real submission with it, and start nothing.
        if (job.isEmpty() && ask(name).isPresent()) {
            throw cannotTell("it takes a refused job to be submitted", null);
        }
        return job;
    }

    private static Optional<JobClient> ask(String name) {
        // Flink allows each environment one job.
        StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment(
                new Configuration().set(PipelineOptions.CLASSPATHS, List.of(NO_URL)));
        env.fromSequence(0, 0).sinkTo(new DiscardingSink<>());
        try {
            return Optional.of(env.executeAsync(name));
        } catch (Exception e) {
            Throwable cause = Throwables.getRootCause(e);
            if (cause instanceof MalformedURLException
                    && String.valueOf(cause.getMessage()).contains(NO_URL)) {
                return Optional.empty();
            }
            throw cannotTell(cause.toString(), e);
        }
    }

    private static EngineException cannotTell(String why, @Nullable Exception cause) {
        return new EngineException(
                "cannot tell whether Flink " + EnvironmentInformation.getVersion()
                        + " has recovered the job after a failover, so no job is started: " + why
                        + ". docs/operations.md lists the supported versions of Flink.",
                cause);
    }
}
