package dev.millrace.internal.cli;

import dev.millrace.internal.commands.jobfile.FileJobSettings;
import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.internal.commands.jobfile.OutputCheck;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "send",
        description = "Puts the records of files on a Kafka topic, in the format that the job reads.",
        footer = {"  millrace send churn.yaml --input new.csv --bootstrap-servers 127.0.0.1:9092 --topic customers"})
final class SendCommand extends Subcommand {
    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "JOB",
            description = "The job file. Without one, all fields are sent as JSON.")
    private @Nullable String file;

    SendCommand() {
        super(Flag.ofInput(
                Flag.TOPIC,
                Flag.PARTITIONS,
                Flag.REPLICAS,
                Flag.MIN_INSYNC_REPLICAS,
                Flag.RATE,
                Flag.COLUMNS,
                Flag.LABEL,
                Flag.KEY,
                Flag.JSON));
    }

    @Override
    void run(Console console) throws IOException {
        console.display.begin();
        JobFile job = withFlags(file == null ? JobFile.empty() : JobFile.read(file));
        new OutputCheck(job).writingRejects();
        boolean asJson = job.isOn(Key.JSON);
        console.print(new FileJobSettings(job).sending().run(console), asJson);
    }
}
