package dev.millrace.internal.cli;

import dev.millrace.internal.commands.jobfile.ImportSettings;
import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.internal.commands.jobfile.OutputCheck;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "import-spark",
        description = "Adds a PipelineModel that Spark 2.2 to 4.x has saved to the model store, and makes it live.",
        footer = {
            "  millrace import-spark spark-model --models models --key uid",
            "  millrace import-spark spark-model --models models --input sample.csv    # also takes a drift profile",
            "  millrace import-spark spark-model --models models --job jobs/clickstream-spark.yaml"
        })
final class ImportCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "DIR", description = "The folder that Spark has saved.")
    private String folder = "";

    @Option(
            names = "--job",
            paramLabel = "JOB",
            description = "A job file with the input schema, and any stages to run in front of Spark's.")
    private @Nullable String file;

    @Option(names = "--json", description = "Print the result as JSON.")
    private boolean json;

    @Option(names = "-D", paramLabel = "KEY=VALUE", description = "A Flink setting.")
    private Map<String, String> settings = new LinkedHashMap<>();

    ImportCommand() {
        super(List.copyOf(Flag.ofInput(
                Flag.MODELS, Flag.SCHEMA, Flag.KEY, Flag.POSITIVE_CLASS, Flag.NO_PROMOTE, Flag.PARALLELISM)));
    }

    @Override
    void run(Console console) {
        JobFile job = withFlags(file == null ? JobFile.empty() : JobFile.read(file));
        // An input that only the job file names is meant for its other commands.
        boolean sampled = !job.find(Key.INPUT).equals(job.written(Key.INPUT));
        if (sampled) {
            new OutputCheck(job).readingModel(folder).writingRejects();
        }
        console.print(
                new ImportSettings(job)
                        .importing(sampled)
                        .fromSpark(folder, () -> FlinkSetup.environment(job, settings), console),
                json);
    }
}
