package dev.millrace.internal.cli;

import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.KafkaJobSettings;
import dev.millrace.internal.serving.JobRunner;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A command whose job runs until it is stopped, and then leaves a savepoint. */
abstract class LongRunningCommand extends JobCommand {
    LongRunningCommand(Set<Flag> flags) {
        super(flags);
    }

    abstract void run(KafkaJobSettings settings, StreamExecutionEnvironment env, Console console, JobRunner.Stops stops)
            throws IOException, InterruptedException;

    @Override
    final void run(JobFile job, StreamExecutionEnvironment env, Console console) throws Exception {
        try (Interrupts interrupts = new Interrupts(() -> console.note("stopping with a savepoint"))) {
            // On a cluster, an interrupt only ends the client.
            run(
                    new KafkaJobSettings(job),
                    env,
                    console,
                    endsAnyway -> endsAnyway ? interrupts.watch() : new CompletableFuture<>());
        }
    }
}
