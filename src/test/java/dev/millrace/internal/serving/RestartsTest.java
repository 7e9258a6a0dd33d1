package dev.millrace.internal.serving;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.base.Progress;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.io.kafka.ClientSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.api.common.JobID;
import org.apache.flink.client.deployment.application.WebSubmissionJobClient;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.Test;

class RestartsTest {
    @Test
    void aFlinkThatHidesWhyJobsRestartGetsOneWarningAtTheStart() throws InterruptedException {
        List<String> lines = new ArrayList<>();
        Reporter reporter = new Reporter() {
            @Override
            public void progress(Progress step) {
                note(step.line());
            }

            @Override
            public void note(String line) {
                lines.add(line);
            }
        };
        Restarts restarts = new Restarts(
                new WebSubmissionJobClient(new JobID()),
                new Configuration(),
                new ClientSettings(Map.of(), Set.of()),
                reporter);
        assertThat(lines).singleElement().asString().contains("warning: Flink 2.", "does not tell why a job restarts");
        restarts.reportNew();
        assertThat(lines).hasSize(1);
    }
}
