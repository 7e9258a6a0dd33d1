package dev.millrace.internal.cli;

import com.google.common.collect.Sets;
import dev.millrace.internal.commands.jobfile.KafkaJobSettings;
import dev.millrace.internal.serving.JobRunner;
import java.io.IOException;
import java.util.EnumSet;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine.Command;

@Command(
        name = "monitor",
        description = "Judges served predictions by their labels, for each version and role, until it is stopped.",
        footer = {
            "  millrace monitor jobs/clickstream.yaml --models models --state monitor \\",
            "    --bootstrap-servers 127.0.0.1:9092 --out predictions --labels labels"
        })
final class MonitorCommand extends LongRunningCommand {
    MonitorCommand() {
        super(Sets.union(
                Sets.union(
                        EnumSet.range(Flag.DECIMAL, Flag.NULL_VALUES), EnumSet.range(Flag.LABELS, Flag.MISSING_LABEL)),
                EnumSet.of(
                        Flag.BOOTSTRAP_SERVERS,
                        Flag.OUT,
                        Flag.STATE,
                        Flag.DRAIN,
                        Flag.FAIL_ON_DATA_LOSS,
                        Flag.POSITIVE_CLASS)));
    }

    @Override
    void run(KafkaJobSettings settings, StreamExecutionEnvironment env, Console console, JobRunner.Stops stops)
            throws IOException, InterruptedException {
        settings.monitoring().run(env, console, stops);
    }
}
