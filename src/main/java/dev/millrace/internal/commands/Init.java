package dev.millrace.internal.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.commands.guess.JobText;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.io.UntypedSample;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.TopicSampler;
import dev.millrace.internal.io.kafka.Topics;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The init command's work: write a job file for an input.
 *
 * @param copied the keys that the job needs to reach its input, as they were given
 * @param writers the paths of the Avro schemas that a topic is written in
 * @param classification null to guess the task
 * @param kept fields that are features even if they look like an id or a copy of the label
 * @param output null to only return the text
 */
public record Init(
        InputSettings input,
        Map<String, Object> copied,
        List<String> writers,
        String label,
        @Nullable Boolean classification,
        @Nullable String key,
        List<String> kept,
        @Nullable String output) {
    private static final String IN_FORMAT = "in-format";

    /** Returns the text of the job file. */
    public String run(Reporter reporter) {
        UntypedSample sample = input.topics() == null
                ? UntypedSample.ofFiles(
                        input.location(), input.numberingColumns().dialect())
                : sampleOf(input.topics(), requireNonNull(input.codecs()));
        if (sample.records().isEmpty()) {
            throw new MillraceException(input.location() + ": " + whyEmpty(sample));
        }
        JobText job = ((Origin) input::location)
                .blame(() -> new JobText(sample, input.dialect(), label, classification, key, kept));
        String text = job.text(inputKeys());
        if (output != null) {
            write(Storage.path(output), text.getBytes(UTF_8));
            job.guesses().forEach(reporter::note);
        }
        return text;
    }

    private Map<String, Object> inputKeys() {
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("input", input.topics() == null ? fromOutput(input.location()) : input.location());
        keys.putAll(copied);
        if (!writers.isEmpty()) {
            keys.put("writer-schemas", Lists.transform(writers, this::fromOutput));
        }
        return keys;
    }

    private String whyEmpty(UntypedSample sample) {
        UntypedSample.Unreadable unreadable = sample.unreadable();
        if (unreadable == null) {
            return "there are no records in it";
        }
        String format =
                input.topics() == null ? "" : " with the in-format " + Objects.toString(sample.messageFormat(), "json");
        return "there are no records in it that can be read" + format + ". The first: " + unreadable.why();
    }

    private UntypedSample sampleOf(Topics topics, Codecs given) {
        try (TopicSampler topic = new TopicSampler(topics)) {
            Codecs codecs = copied.containsKey(IN_FORMAT) ? given : given.reading(topic.guessFormat(given));
            if (codecs.in() == Codecs.Format.AVRO_CONFLUENT && !codecs.hasRegistryUrls()) {
                throw new MillraceException(
                        input.location()
                                + ": its messages seem to be Avro whose schemas are in a registry. Give --schema-registry with its http or https URL, without a login. Only for Avro without a schema id, give --writer-schemas FILE.avsc");
            } else if (codecs.lacksWriters()) {
                throw new MillraceException(
                        input.location()
                                + ": its messages are not text, and name no schema in a registry. If they are Avro, give --writer-schemas FILE.avsc");
            }
            return topic.sample(codecs);
        }
    }

    /** Paths in a job file are relative to it. */
    private String fromOutput(String location) {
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
