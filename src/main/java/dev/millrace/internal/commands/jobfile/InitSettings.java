package dev.millrace.internal.commands.jobfile;

import dev.millrace.internal.commands.Init;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the flags of {@code init}, which has no job file yet. */
public record InitSettings(JobFile job) {
    public Init init(List<String> kept, @Nullable String output) {
        enum Task {
            CLASSIFICATION,
            REGRESSION
        }
        Boolean classification =
                job.find(Key.TASK).isEmpty() ? null : job.choice(Key.TASK, Task.values()) == Task.CLASSIFICATION;

        if (job.find(Key.IN_FORMAT).isPresent()) {
            var unused = KafkaKeys.codecs(job);
        }
        Map<String, Object> copied = new LinkedHashMap<>();
        KafkaKeys.serversIn(job.require(Key.INPUT))
                .ifPresent(servers -> copied.put(Key.BOOTSTRAP_SERVERS.toString(), servers));
        for (Key key : List.of(Key.LIMITS, Key.BOOTSTRAP_SERVERS, Key.KAFKA, Key.IN_FORMAT, Key.SCHEMA_REGISTRY)) {
            job.find(key).ifPresent(node -> copied.put(key.toString(), node.plain()));
        }
        List<String> writers = Stream.of(Key.WRITER_SCHEMAS, Key.SCHEMA)
                .flatMap(key -> job.avroFiles(key).stream())
                .map(Node::text)
                .toList();
        return new Init(
                new JobSettings(job).input(Key.INPUT),
                copied,
                writers,
                job.require(Key.LABEL).text(),
                classification,
                job.text(Key.KEY),
                kept,
                output);
    }
}
