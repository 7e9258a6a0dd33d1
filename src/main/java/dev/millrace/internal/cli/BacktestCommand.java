package dev.millrace.internal.cli;

import dev.millrace.internal.commands.jobfile.FileJobSettings;
import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.Key;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "backtest",
        description =
                "Replays labelled files in order through the learner and its gate, and measures what would have been served.",
        footer = {
            "  millrace backtest jobs/clickstream-online.yaml --models models --input later.jsonl \\",
            "    --label-delay 100 --publish-every 50"
        })
final class BacktestCommand extends JobCommand {
    @Option(
            names = "--set",
            paramLabel = "ID.PARAM=VALUE",
            description = "Sets a rate of the online model, as in lr.alpha=0.2.")
    private List<String> params = new ArrayList<>();

    @Option(
            names = "--grid",
            paramLabel = "ID.PARAM=VALUES",
            description =
                    "Rates to choose among, as in lr.alpha=0.1,1,10. Default with --choose-on: those in the job's search.")
    private List<String> grid = new ArrayList<>();

    BacktestCommand() {
        super(Flag.ofInput(
                Flag.LABEL_DELAY,
                Flag.LABEL_TIME,
                Flag.EVENT_TIME,
                Flag.LABEL_WAIT,
                Flag.LATE_LABEL_WAIT,
                Flag.CHOOSE_ON,
                Flag.CHOOSE_BY,
                Flag.POSITIVE_CLASS,
                Flag.THRESHOLD,
                Flag.PUBLISH_EVERY,
                Flag.MISSING_LABEL,
                Flag.PATIENCE,
                Flag.JSON));
    }

    @Override
    void run(JobFile job, StreamExecutionEnvironment env, Console console) {
        boolean asJson = job.isOn(Key.JSON);
        console.print(new FileJobSettings(job).backtest(params, grid).run(env, console), asJson);
    }
}
