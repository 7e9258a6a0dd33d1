package dev.millrace.internal.cli;

import com.google.common.collect.Sets;
import dev.millrace.internal.commands.jobfile.KafkaJobSettings;
import dev.millrace.internal.serving.JobRunner;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "learn",
        description =
                "Goes on training the live model with labels from Kafka, and adds versions to the store, until it is stopped.",
        footer = {
            "  millrace learn jobs/clickstream-online.yaml --models models --state learner \\",
            "    --bootstrap-servers 127.0.0.1:9092 --in clicks --labels labels"
        })
final class LearnCommand extends LongRunningCommand {
    @Option(
            names = "--set",
            paramLabel = "ID.PARAM=VALUE",
            description = "Sets a rate of the online model, as in lr.alpha=0.2.")
    private List<String> params = new ArrayList<>();

    LearnCommand() {
        super(Sets.union(
                Sets.union(
                        EnumSet.range(Flag.DECIMAL, Flag.NULL_VALUES), EnumSet.range(Flag.LABELS, Flag.KEEP_VERSIONS)),
                EnumSet.of(
                        Flag.BOOTSTRAP_SERVERS,
                        Flag.IN,
                        Flag.PARTITIONS,
                        Flag.REPLICAS,
                        Flag.MIN_INSYNC_REPLICAS,
                        Flag.STATE,
                        Flag.DRAIN,
                        Flag.FAIL_ON_DATA_LOSS,
                        Flag.STORE_POLL,
                        Flag.NO_PROMOTE)));
    }

    @Override
    void run(KafkaJobSettings settings, StreamExecutionEnvironment env, Console console, JobRunner.Stops stops)
            throws IOException, InterruptedException {
        settings.learning(params).run(env, console, stops);
    }
}
