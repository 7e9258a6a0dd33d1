package dev.millrace.internal.cli;

import com.google.common.collect.Sets;
import dev.millrace.internal.commands.jobfile.InitSettings;
import dev.millrace.internal.commands.jobfile.JobFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "init",
        description = "Looks at a sample of an input, and writes a job file that trains on it.",
        footer = {
            "  millrace init --input customers.csv --label churn --output churn.yaml",
            "  millrace init --input kafka://127.0.0.1:9092/orders --schema-registry http://127.0.0.1:8081 --label returned"
        })
final class InitCommand extends Subcommand {
    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "SETTINGS",
            description = "A job file whose keys say how to reach and read the input, such as a broker's login.")
    private @Nullable String settings;

    @Option(names = "--output", paramLabel = "JOB", description = "The job file to write. Default: standard output.")
    private @Nullable String output;

    @Option(
            names = "--keep",
            paramLabel = "FIELD",
            description = "Use this field, even if it looks like an id or a copy of the label. May be repeated.")
    private List<String> kept = new ArrayList<>();

    InitCommand() {
        super(Sets.difference(
                Flag.ofInput(
                        Flag.LABEL, Flag.TASK, Flag.KEY, Flag.IN_FORMAT, Flag.SCHEMA_REGISTRY, Flag.WRITER_SCHEMAS),
                Set.of(Flag.REJECTS, Flag.MAX_REJECTED)));
    }

    @Override
    void run(Console console) {
        console.display.begin();
        JobFile given = withFlags(settings == null ? JobFile.empty() : JobFile.read(settings));
        String text = new InitSettings(given).init(kept, output).run(console);
        if (output == null) {
            console.print(text.stripTrailing());
        } else {
            console.note("Wrote " + output + ". Next: millrace train " + output + " --models "
                    + output.replaceFirst("\\.ya?ml$", "") + "-models --holdout 0.2");
        }
    }
}
