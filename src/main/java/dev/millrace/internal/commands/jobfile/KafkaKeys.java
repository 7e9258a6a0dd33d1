package dev.millrace.internal.commands.jobfile;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.millrace.internal.io.kafka.ClientSettings;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.Codecs.Format;
import dev.millrace.internal.io.kafka.TopicLayout;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.serving.labels.LabelSettings;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a job says about brokers, topics and the encoding of messages. {@code ${NAME}} is taken from the environment. */
public final class KafkaKeys {
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)}");
    private static final Pattern LOCATION = Pattern.compile("kafka:(?://([^/]+)/)?(.*)");

    private KafkaKeys() {}

    public static Topics topics(JobFile job) {
        String out = name(job.require(Key.OUT));
        Topics topics = new Topics(
                substitute(job.require(Key.BOOTSTRAP_SERVERS), new HashSet<>()),
                clients(job),
                name(job.require(Key.IN)),
                out,
                job.find(Key.DEAD_LETTERS).map(KafkaKeys::name).orElse(out + ".dead"),
                job.find(Key.SHADOW_TOPIC).map(KafkaKeys::name).orElse(out + ".shadow"),
                layout(job));
        return topics.requireDistinct();
    }

    /** For a job that reads the topic with this key and labels. Its dead letters go beside the labels. */
    static Topics labelled(JobFile job, Key input) {
        String in = name(job.require(input));
        String dead = job.find(Key.DEAD_LABELS)
                .map(KafkaKeys::name)
                .orElse(job.find(Key.LABELS).map(KafkaKeys::name).orElse(in) + ".dead");
        return new Topics(
                substitute(job.require(Key.BOOTSTRAP_SERVERS), new HashSet<>()),
                clients(job),
                in,
                dead,
                dead,
                job.find(Key.SHADOW_TOPIC).map(KafkaKeys::name).orElse(in + ".shadow"),
                layout(job));
    }

    /** For {@code send}, which writes the output topic. That is the job's own input topic, unless another is named. */
    static Topics sent(JobFile job) {
        String out = name(
                job.require(job.find(Key.TOPIC).isPresent() || job.find(Key.IN).isEmpty() ? Key.TOPIC : Key.IN));
        return new Topics(
                substitute(job.require(Key.BOOTSTRAP_SERVERS), new HashSet<>()),
                clients(job),
                job.find(Key.IN).map(KafkaKeys::name).orElse(out),
                out,
                "",
                "",
                layout(job));
    }

    private static TopicLayout layout(JobFile job) {
        ToIntFunction<Key> number =
                key -> job.find(key).map(node -> node.atLeast(1)).orElse(0);
        return new TopicLayout(
                number.applyAsInt(Key.PARTITIONS),
                number.applyAsInt(Key.REPLICAS),
                number.applyAsInt(Key.MIN_INSYNC_REPLICAS));
    }

    static LabelSettings labels(JobFile job) {
        Codecs events = codecs(job);
        Codecs codecs = job.find(Key.LABELS_FORMAT).isEmpty()
                ? LabelSettings.usualCodecs(events)
                : requireReadable(
                        job,
                        Key.LABELS_FORMAT,
                        events.reading(job.choice(
                                Key.LABELS_FORMAT,
                                EnumSet.range(Format.JSON, Format.AVRO_CONFLUENT)
                                        .toArray(Format[]::new))));
        return new LabelSettings(
                name(job.require(Key.LABELS)), codecs, LearningKeys.waitingTime(job), LearningKeys.lateWait(job));
    }

    /** The topic that a bounded job reads; null if the location names files. */
    static @Nullable Topics input(JobFile job, Node location) {
        Matcher parts = LOCATION.matcher(location.text());
        if (!parts.matches()) {
            return null;
        }
        if (parts.group(2).isEmpty() || parts.group(2).startsWith("//")) {
            throw location.error("the topic is missing; write kafka://HOST:PORT/TOPIC, or kafka:TOPIC");
        }
        Node servers = parts.group(1) == null
                ? job.require(Key.BOOTSTRAP_SERVERS)
                : new Node(location.where(), parts.group(1));
        String topic = name(new Node(location.where(), parts.group(2)));
        return new Topics(substitute(servers, new HashSet<>()), clients(job), topic, "", "", "");
    }

    /** The brokers that a location such as {@code kafka://HOST:PORT/TOPIC} names, as they are written. */
    static Optional<String> serversIn(Node location) {
        Matcher parts = LOCATION.matcher(location.text());
        return Optional.ofNullable(parts.matches() ? parts.group(1) : null);
    }

    public static Codecs codecs(JobFile job) {
        List<String> writers = new ArrayList<>(job.avroSchemas(Key.WRITER_SCHEMAS));
        writers.addAll(job.avroSchemas(Key.SCHEMA));
        Map<String, Node> registry = new HashMap<>(job.find(Key.SCHEMA_REGISTRY)
                .map(node -> node.value() instanceof Map
                        ? node.map(List.of("url", "user", "password"))
                        : Map.of("url", node))
                .orElse(Map.of()));
        Node url = registry.get("url");
        if (url != null && url.value() instanceof List) {
            registry.put("url", new Node(url.where(), String.join(",", Lists.transform(url.list(), Node::text))));
        }
        Codecs codecs = new Codecs(
                job.choice(Key.IN_FORMAT, Format.values()),
                job.choice(
                        Key.OUT_FORMAT,
                        EnumSet.range(Format.JSON, Format.AVRO_CONFLUENT).toArray(Format[]::new)),
                writers,
                job.avroSchemas(Key.OUTPUT_SCHEMA).stream().findFirst().orElse(null),
                secrets(registry),
                InputKeys.dialect(job));
        if (codecs.out() != Format.JSON && codecs.written() == null) {
            throw job.error(Key.OUT_FORMAT, "Avro output needs an .avsc file as \"output-schema\"");
        }
        return requireReadable(job, Key.IN_FORMAT, codecs);
    }

    private static Codecs requireReadable(JobFile job, Key format, Codecs codecs) {
        if (codecs.lacksWriters()) {
            throw job.error(
                    format,
                    "Avro input needs an .avsc file "
                            + (job.isWritten() ? "as \"schema\" or in \"writer-schemas\"" : "in --writer-schemas"));
        }
        if (codecs.needsRegistry()) {
            if (!codecs.hasRegistryUrls()) {
                throw job.error(
                        Key.SCHEMA_REGISTRY,
                        "expected one or more http or https URLs, with any credentials under \"user\" and \"password\"");
            }
        }
        return codecs;
    }

    private static String name(Node node) {
        String name = node.text();
        return node.blame(() -> Topics.requireName(name));
    }

    private static ClientSettings clients(JobFile job) {
        return secrets(job.find(Key.KAFKA).map(Node::map).orElse(Map.of()));
    }

    private static ClientSettings secrets(Map<String, Node> settings) {
        Set<String> taken = new HashSet<>();
        return new ClientSettings(
                new LinkedHashMap<>(Maps.transformValues(settings, node -> substitute(node, taken))), taken);
    }

    private static String substitute(Node node, Set<String> taken) {
        return VARIABLE.matcher(node.text()).replaceAll(found -> {
            String value = System.getenv(found.group(1));
            if (value == null) {
                throw node.error("the environment variable " + found.group(1) + " is not set");
            }
            taken.add(value);
            return Matcher.quoteReplacement(value);
        });
    }
}
