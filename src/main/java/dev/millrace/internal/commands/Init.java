package dev.millrace.internal.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.commands.guess.JobText;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.io.UntypedSample;
import dev.millrace.internal.io.kafka.TopicSampler;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The init command's work: write a job file for an input.
 *
 * @param classification null to guess the task
 * @param output null to only return the text
 */
public record Init(
        InputSettings input,
        String label,
        @Nullable Boolean classification,
        @Nullable String key,
        @Nullable String output) {
    /** Returns the text of the job file. */
    public String run(Reporter reporter) {
        UntypedSample sample = sample();
        if (sample.records().isEmpty()) {
            throw new MillraceException(input.location() + ": there are no records in it that can be read"
                    + (sample.unreadable() == null
                            ? ""
                            : ". The first: " + sample.unreadable().why()));
        }
        JobText job = ((Origin) input::location)
                .blame(() -> new JobText(sample, input.dialect(), label, classification, key));
        String text = job.text(input.topics() != null ? Map.of() : Map.of("input", inputFromOutput()));
        if (output != null) {
            write(Storage.path(output), text.getBytes(UTF_8));
            job.guesses().forEach(reporter::note);
        }
        return text;
    }

    private UntypedSample sample() {
        if (input.topics() == null) {
            return UntypedSample.ofFiles(
                    input.location(), input.numberingColumns().dialect());
        }
        try (TopicSampler topic = new TopicSampler(input.topics())) {
            return topic.sample(requireNonNull(input.codecs()));
        }
    }

    /** Paths in a job file are relative to it. */
    private String inputFromOutput() {
        String location = input.location();
        if (output == null || Storage.hasScheme(location) || new File(location).isAbsolute()) {
            return location;
        }
        java.nio.file.Path whole =
                java.nio.file.Path.of(location).toAbsolutePath().normalize();
        return (Storage.hasScheme(output)
                        ? whole
                        : requireNonNull(java.nio.file.Path.of(output)
                                        .toAbsolutePath()
                                        .normalize()
                                        .getParent())
                                .relativize(whole))
                .toString();
    }

    /** A file that may have been edited is not replaced. */
    private void write(Path file, byte[] text) {
        try {
            if (Storage.exists(file) && !Arrays.equals(Storage.read(file), text)) {
                throw new MillraceException(
                        output + ": exists, and holds something else. Remove it, or name another --output");
            }
            Storage.write(file, text);
        } catch (IOException e) {
            throw new MillraceException(output + ": cannot be written: " + e.getMessage(), e);
        }
    }
}
