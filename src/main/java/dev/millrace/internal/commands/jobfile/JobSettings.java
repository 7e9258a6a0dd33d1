package dev.millrace.internal.commands.jobfile;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.DataType;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.commands.input.RejectsFile;
import dev.millrace.internal.engine.plan.Threshold;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.records.ClassProbabilities;
import dev.millrace.internal.records.Decision;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.param.ParamType;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads the keys that most commands share: the store, the schemas and the input. {@link TrainSettings}, {@link FileJobSettings}, {@link KafkaJobSettings},
 * {@link ImportSettings} and {@link InitSettings} read those of single commands, and {@link Key} says which key is for which. Nothing below the commands sees the file.
 */
public record JobSettings(JobFile job) {

    public Store store() {
        return new Store(Storage.path(job.path(Key.MODELS)), job.isOn(Key.ALLOW_PYTHON), InputKeys.limits(job));
    }

    /** The held-out rows of a gate are read as the input is, and have a rejects file of their own. */
    InputSettings input(Key key) {
        Topics topics = KafkaKeys.input(job, job.require(key));
        String rejects = job.optionalPath(Key.REJECTS);
        if (rejects != null && key == Key.GATE) {
            rejects += RejectsFile.OF_GATE;
        }
        return new InputSettings(
                topics != null ? job.require(key).text() : job.path(key),
                topics,
                topics == null ? null : KafkaKeys.codecs(job),
                InputKeys.dialect(job),
                rejects,
                job.find(Key.MAX_REJECTED).map(Node::share).orElse(InputSettings.USUAL_MAX_REJECTED),
                null);
    }

    JobSchemas schemas() {
        Schema input = job.schema(Key.SCHEMA);
        Schema output = job.find(Key.OUTPUT_SCHEMA).isPresent() ? job.schema(Key.OUTPUT_SCHEMA) : null;
        job.find(Key.KEY).ifPresent(key -> {
            String name = key.text();
            key.blame(() -> input.field(name));
            if (output != null && !output.has(name)) {
                throw key.error("the key \"" + name + "\" must be a field of the output schema");
            }
        });
        Double threshold = job.find(Key.THRESHOLD).map(JobSettings::threshold).orElse(null);
        return new JobSchemas(
                input,
                job.text(Key.KEY),
                job.written(Key.LABEL).map(Node::text).orElse(null),
                output,
                job.find(Key.GROUP)
                        .map(node -> grouping(node, input, job.text(Key.KEY)))
                        .orElse(null),
                job.find(Key.EXPLAIN).map(node -> node.atLeast(0)).orElse(0),
                new ClassProbabilities(
                        job.isOn(Key.PROBABILITIES),
                        job.text(Key.POSITIVE_CLASS),
                        !job.find(Key.POSITIVE_CLASS).equals(job.written(Key.POSITIVE_CLASS))),
                Decision.of(threshold, job.text(Key.POSITIVE_CLASS)));
    }

    private static double threshold(Node node) {
        String text = node.text();
        return node.blame(() -> Threshold.parse(text));
    }

    static Grouping grouping(Node node, Schema record, @Nullable String key) {
        Map<String, Node> members = node.map(List.of("into", "time", "gap", "max", "out-of-order", "idle"));
        if (key == null || !members.keySet().containsAll(List.of("into", "time", "gap"))) {
            throw node.error("grouping needs \"into\", \"time\" and \"gap\", and the job needs a \"key\"");
        }
        Function<String, Node> member = name -> requireNonNull(members.get(name));
        BiFunction<String, String, Node> optional =
                (name, fallback) -> members.getOrDefault(name, new Node(node.where(), fallback));
        Grouping grouping = new Grouping(
                key,
                member.apply("into").text(),
                member.apply("time").text(),
                member.apply("gap").duration(),
                optional.apply("max", "1000").as(ParamType.INT),
                optional.apply("out-of-order", "10 s").duration(),
                optional.apply("idle", "1 min").duration());
        if (grouping.most() < 1 || grouping.idle().isZero()) {
            throw node.error("\"max\" and \"idle\" must be above 0");
        }
        DataType<?> type = node.blame(
                () -> grouping.eventSchema(record).field(grouping.time()).type());
        if (!type.equals(DataType.TIMESTAMP)) {
            throw node.error("\"" + grouping.time() + "\" must be a timestamp, but is " + type);
        }
        return grouping;
    }
}
