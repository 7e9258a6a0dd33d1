package dev.millrace.internal.cli;

import dev.millrace.internal.commands.jobfile.FileJobSettings;
import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.JobSettings;
import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine.Command;

@Command(
        name = "evaluate",
        description = "Measures the live model on labelled files. A clustering needs no label.",
        footer = {
            "  millrace evaluate jobs/clickstream.yaml --input held-out.jsonl --models models",
            "  millrace evaluate --models models --input later.csv --positive-class yes --threshold 0.02"
        })
final class EvaluateCommand extends JobCommand {
    EvaluateCommand() {
        super(Flag.ofInput(Flag.POSITIVE_CLASS, Flag.THRESHOLD, Flag.JSON));
    }

    @Override
    void run(JobFile job, StreamExecutionEnvironment env, Console console) {

        boolean asJson = job.isOn(Key.JSON);
        Store store = new JobSettings(job).store();
        LoadedVersion live = store.loadLive();
        console.print(new FileJobSettings(job).evaluation().run(live, false, env, console), asJson);
    }
}
