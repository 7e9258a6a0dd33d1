package dev.millrace.internal.cli;

import com.google.common.collect.Sets;
import dev.millrace.internal.commands.jobfile.KafkaJobSettings;
import dev.millrace.internal.serving.JobRunner;
import java.io.IOException;
import java.util.EnumSet;
import java.util.Set;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine.Command;

@Command(
        name = "score",
        description = "Scores a Kafka topic with the live model, exactly once, until it is stopped.",
        footer = {
            "  millrace score jobs/clickstream.yaml --models models --state state \\",
            "      --bootstrap-servers 127.0.0.1:9092 --in clicks --out predictions"
        })
final class ScoreCommand extends LongRunningCommand {
    ScoreCommand() {
        super(Sets.union(
                EnumSet.range(Flag.MAX_REJECTED, Flag.PROBABILITIES), Set.of(Flag.POSITIVE_CLASS, Flag.THRESHOLD)));
    }

    @Override
    void run(KafkaJobSettings settings, StreamExecutionEnvironment env, Console console, JobRunner.Stops stops)
            throws IOException, InterruptedException {
        settings.scoring().run(env, console, stops);
    }
}
