package dev.millrace.internal.cli;

import dev.millrace.MillraceException;
import dev.millrace.internal.commands.input.RejectsFile;
import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.internal.commands.jobfile.OutputCheck;
import dev.millrace.internal.commands.jobfile.TrainSettings;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "train",
        description = "Fits the job's pipeline, adds it to the model store, and makes it live.",
        footer = {
            "  millrace train jobs/clickstream.yaml --input clicks.jsonl --models models",
            "  millrace train job.yaml --input 'logs/*.gz' --models models --set lr.maxIter=50"
        })
final class TrainCommand extends JobCommand {
    @Option(
            names = "--set",
            paramLabel = "ID.PARAM=VALUE",
            description = "Sets a param of a stage, as in lr.maxIter=50.")
    private List<String> params = new ArrayList<>();

    TrainCommand() {
        super(Flag.ofInput(
                Flag.LABEL,
                Flag.NO_PROMOTE,
                Flag.HOLDOUT,
                Flag.HOLDOUT_SEED,
                Flag.HOLDOUT_BY,
                Flag.GATE,
                Flag.GATE_METRIC,
                Flag.POSITIVE_CLASS,
                Flag.JSON));
    }

    @Override
    void checkOutputs(JobFile job) {
        OutputCheck check = new OutputCheck(job).reading(Key.GATE).writingRejects();
        if (job.find(Key.HOLDOUT).isPresent()) {
            check.writingRejects(RejectsFile.OF_HOLDOUT);
        }
        if (job.find(Key.GATE).isPresent()) {
            check.writingRejects(RejectsFile.OF_GATE);
        }
    }

    @Override
    void run(JobFile job, StreamExecutionEnvironment env, Console console) {
        boolean asJson = job.isOn(Key.JSON);
        console.print(new TrainSettings(job).training(params).run(env, console), asJson);
    }

    @Override
    JobFile withoutFile() {
        throw new MillraceException(
                "train needs a job file, such as jobs/clickstream.yaml. `millrace init` writes one for your input");
    }
}
