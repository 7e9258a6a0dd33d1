package dev.millrace.internal.serving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.internal.base.Threads;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.flink.api.common.JobID;
import org.apache.flink.client.deployment.application.executors.EmbeddedExecutorServiceLoader;
import org.apache.flink.client.program.StreamContextEnvironment;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.HighAvailabilityOptions;
import org.apache.flink.configuration.PipelineOptionsInternal;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.dispatcher.DispatcherGateway;
import org.apache.flink.util.concurrent.ScheduledExecutorServiceAdapter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** With Flink's own executor for application mode. `make chaos` has the whole failover, on each supported Flink. */
class RecoveredJobTest {
    private final JobID id = new JobID();
    private final Configuration cluster = new Configuration()
            .set(DeploymentOptions.TARGET, "embedded")
            .set(HighAvailabilityOptions.HA_MODE, "zookeeper")
            .set(PipelineOptionsInternal.PIPELINE_FIXED_JOB_ID, id.toHexString());

    @AfterEach
    void leaveTheApplication() {
        StreamContextEnvironment.unsetAsContext();
    }

    private Optional<JobClient> findAmong(Collection<JobID> jobs) {
        var dispatcher = (DispatcherGateway) Proxy.newProxyInstance(
                DispatcherGateway.class.getClassLoader(),
                new Class<?>[] {DispatcherGateway.class},
                (proxy, method, arguments) -> {
                    throw new AssertionError("the JobManager was called: " + method.getName());
                });
        var executors = new EmbeddedExecutorServiceLoader(
                jobs, dispatcher, new ScheduledExecutorServiceAdapter(Threads.scheduler("unused")));
        StreamContextEnvironment.setAsContext(executors, cluster, getClass().getClassLoader(), true, true);
        return RecoveredJob.find(cluster, "Millrace score clicks");
    }

    @Test
    void aRecoveredJobIsReturned() {
        assertThat(findAmong(new ArrayList<>(List.of(id))).map(JobClient::getJobID))
                .hasValue(id);
    }

    @Test
    void atAFirstStartNothingIsSubmitted() {
        List<JobID> jobs = new ArrayList<>();
        assertThat(findAmong(jobs)).isEmpty();
        assertThat(jobs).isEmpty();
    }

    @Test
    void anAnswerThatSaysNeitherIsAnError() {
        cluster.set(PipelineOptionsInternal.PIPELINE_FIXED_JOB_ID, "no id");
        assertThatThrownBy(() -> findAmong(new ArrayList<>()))
                .hasMessageContainingAll("cannot tell whether Flink 2.", "no job is started");
    }

    @Test
    void aFlinkThatRemembersTheRefusedJobIsRefused() {
        AtomicInteger questions = new AtomicInteger();
        List<JobID> remembering = new ArrayList<>() {
            @Override
            public boolean contains(Object job) {
                return questions.getAndIncrement() > 0;
            }
        };
        assertThatThrownBy(() -> findAmong(remembering)).hasMessageContaining("takes a refused job to be submitted");
    }
}
