package dev.millrace.internal.cli;

import dev.millrace.internal.commands.jobfile.FileJobSettings;
import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.internal.commands.jobfile.OutputCheck;
import java.io.IOException;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine.Command;

@Command(
        name = "predict",
        description = "Scores files with the live model, and writes the predictions in the order of the input.",
        footer = {
            "  millrace predict jobs/clickstream.yaml --input new.jsonl --models models --output out.csv",
            "  millrace predict --models models --input new.jsonl --explain 3"
        })
final class PredictCommand extends JobCommand {
    PredictCommand() {
        super(Flag.ofInput(
                Flag.OUTPUT,
                Flag.OUTPUT_FORMAT,
                Flag.COLUMNS,
                Flag.EXPLAIN,
                Flag.PROBABILITIES,
                Flag.POSITIVE_CLASS,
                Flag.THRESHOLD));
    }

    @Override
    void checkOutputs(JobFile job) {
        OutputCheck check = new OutputCheck(job).writingRejects();
        if (job.find(Key.OUTPUT).isPresent() && !"-".equals(job.text(Key.OUTPUT))) {
            check.writing(job.path(Key.OUTPUT));
        }
    }

    @Override
    void run(JobFile job, StreamExecutionEnvironment env, Console console) throws IOException {
        new FileJobSettings(job).prediction().run(env, console.out, console);
    }
}
