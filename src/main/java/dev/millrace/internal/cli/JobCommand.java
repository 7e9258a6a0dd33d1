package dev.millrace.internal.cli;

import com.google.common.collect.Sets;
import dev.millrace.MillraceException;
import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.internal.commands.jobfile.OutputCheck;
import dev.millrace.internal.storage.store.Store;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that runs a Flink job from a job file. */
abstract class JobCommand extends Subcommand {
    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "JOB",
            description = "The job file. Except for train, the live model's own schema can stand in for it.")
    private @Nullable String file;

    @Option(names = "-D", paramLabel = "KEY=VALUE", description = "A Flink setting.")
    private Map<String, String> settings = new LinkedHashMap<>();

    JobCommand(Set<Flag> flags) {
        super(Sets.union(EnumSet.of(Flag.MODELS, Flag.PARALLELISM), flags));
    }

    abstract void run(JobFile job, StreamExecutionEnvironment env, Console console) throws Exception;

    @Override
    final void run(Console console) throws Exception {
        console.display.begin();
        JobFile job = withFlags(file != null ? JobFile.read(file) : withoutFile());
        checkOutputs(job);
        run(job, FlinkSetup.environment(job, settings), console);
    }

    /** Fails if a file that the command writes would take the place of one that is needed. */
    void checkOutputs(JobFile job) {
        if (commandLine().getCommandSpec().findOption("--" + Key.REJECTS) != null) {
            new OutputCheck(job).writingRejects();
        }
    }

    JobFile withoutFile() {
        String models = withFlags(JobFile.empty()).text(Key.MODELS);
        if (models == null) {
            throw new MillraceException("give a job file, or --models");
        }
        return JobFile.impliedBy(Store.at(models).liveProvenance());
    }
}
