package dev.millrace.internal.io.kafka;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.primitives.Ints;
import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.TransactionalIdNotFoundException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** What the client asks of Kafka before the job starts, so that a wrong address or topic is an error and not a wait. */
public final class Broker implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 15_000;
    /** Room in a dead letter for its headers. */
    private static final int HEADROOM = 64 << 10;

    /** Kafka would split a batch that is too large for its topic, but only to the same size again. */
    private static final int LARGEST_BATCH = 128 << 10;

    /** The producer's own limit. */
    public static final int LARGEST = 24 << 20;

    /** Kafka's default limit on a message. */
    private static final int USUAL_BYTES = 1 << 20;

    /** The topics that a scoring job always writes, and the largest batch that fits those and any shadow topic. */
    public record Outputs(TopicRules out, TopicRules dead, int batchBytes) implements Serializable {}

    private final Topics topics;
    private final Admin admin;

    public Broker(Topics topics) {
        this.topics = topics;
        Properties properties = topics.clientProperties(
                Topics.CONSUMER, Map.of(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS));
        // A longer request timeout would lengthen the wait for a broker that is not there.
        properties.setProperty(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, Integer.toString(TIMEOUT_MILLIS));
        try {
            admin = Admin.create(properties);
        } catch (KafkaException e) {
            // The cause is left out, because it may quote a secret.
            throw new MillraceException("cannot use Kafka at " + topics.servers() + ": "
                    + topics.settings().strikeFrom(Throwables.getRootCause(e).getMessage()));
        }
    }

    /** Checks the input topic, and creates the output and dead-letter topics if they are missing. */
    public Outputs prepareOutputs(Consumer<String> warnings) {
        Set<String> existing = requireTopics(topics.in());
        TopicRules out = prepare(topics.out(), warnings);
        TopicRules dead = prepareDead(existing, warnings);
        int shadow = existing.contains(topics.shadow())
                ? rulesOf(topics.shadow(), unneeded -> {}).mostBytes()
                : LARGEST;
        return new Outputs(out, dead, Ints.min(LARGEST_BATCH, out.mostBytes(), dead.mostBytes(), shadow));
    }

    /** Creates a topic if it is missing. */
    public TopicRules prepare(String topic, Consumer<String> warnings) {
        return requireTopics().contains(topic) ? rulesOf(topic, warnings) : create(topic, Map.of(), warnings);
    }

    /** For a job that writes only dead letters. */
    public Outputs prepareDeadLetters(Consumer<String> warnings) {
        TopicRules dead = prepareDead(requireTopics(topics.in()), warnings);
        return new Outputs(dead, dead, Math.min(LARGEST_BATCH, dead.mostBytes()));
    }

    private TopicRules prepareDead(Set<String> existing, Consumer<String> warnings) {
        TopicRules dead = existing.contains(topics.dead())
                ? rulesOf(topics.dead(), warnings)
                : create(
                        topics.dead(),
                        limitedTo(rulesOf(topics.in(), unneeded -> {}).mostBytes() + HEADROOM),
                        warnings);
        if (dead.compacted()) {
            warnings.accept(topics.dead() + " is compacted, so Kafka keeps only the last dead letter of each key");
        }
        return dead;
    }

    /** Fails unless the job can write the shadow topic, which shares its transactions with the live output. */
    public TopicRules prepareShadow(Outputs outputs) {
        String name = topics.shadow();
        TopicRules rules = createShadow(outputs.out());
        Set<AclOperation> allowed = describeNew(name).authorizedOperations();
        if (allowed != null && !allowed.contains(AclOperation.WRITE)) {
            throw new EngineException("Kafka does not let the job write to " + name + ". Grant Write on it.", null);
        }
        if (rules.mostBytes() < outputs.batchBytes()) {
            throw new EngineException(
                    name + " takes messages of at most " + rules.mostBytes() + " bytes, less than the job's batches of "
                            + outputs.batchBytes(),
                    null);
        }
        return rules;
    }

    /** Creates the shadow topic, for messages like those of the output, if it is missing. */
    public TopicRules createShadow(TopicRules out) {
        String name = topics.shadow();
        return requireTopics().contains(name)
                ? rulesOf(name, unneeded -> {})
                : create(name, limitedTo(out.mostBytes()), unneeded -> {});
    }

    /** Without the right to read a topic's settings, this warns and takes them to be Kafka's defaults. */
    public TopicRules rulesOf(String topic, Consumer<String> warnings) {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        try {
            var settings = admin.describeConfigs(List.of(resource)).values().get(resource);
            return rules(topic, await(settings, "read the settings of " + topic));
        } catch (EngineException e) {
            if (!(e.getCause() instanceof AuthorizationException)) {
                throw e;
            }
            warnings.accept(
                    "without DescribeConfigs on " + topic
                            + ", the job takes it to have Kafka's default settings. A message that it refuses would stop the job.");
            return new TopicRules(topic, Math.min(USUAL_BYTES, producerLimit()), false);
        }
    }

    /** Whether a job with this consumer group has ever completed a checkpoint, as far as Kafka remembers. */
    public boolean hasOffsets(String group) {
        return !groupOffsets(group).isEmpty();
    }

    private Map<TopicPartition, OffsetAndMetadata> groupOffsets(String group) {
        String id = topics.consumerProperties(group).getProperty(ConsumerConfig.GROUP_ID_CONFIG);
        return await(
                admin.listConsumerGroupOffsets(id).partitionsToOffsetAndMetadata(),
                "read the offsets of the group " + id);
    }

    /** Where a topic's partitions begin if the group has no offset for them, unless that is at the earliest. */
    public Map<Integer, Long> firstOffsets(String topic, String group) {
        String reset = topics.offsetReset();
        if (reset.equals("earliest") || reset.equals("none")) {
            return Map.of();
        }
        Map<Integer, Long> first = new HashMap<>(endOffsets(topic));
        if (!reset.equals("latest")) {
            long since = Instant.now().minus(lookBack(reset)).toEpochMilli();
            offsets(topic, OffsetSpec.forTimestamp(since))
                    .forEach((partition, offset) -> first.compute(partition, (same, end) -> offset < 0 ? end : offset));
        }
        groupOffsets(group).forEach((partition, offset) -> {
            if (offset != null && partition.topic().equals(topic)) {
                first.remove(partition.partition());
            }
        });
        return first;
    }

    private static Duration lookBack(String reset) {
        try {
            return Duration.parse(reset.startsWith("by_duration:") ? reset.substring("by_duration:".length()) : "");
        } catch (DateTimeParseException e) {
            throw new MillraceException(
                    "auto.offset.reset must be earliest, latest, none or by_duration:PT1H, but was " + Text.show(reset),
                    e);
        }
    }

    /** Empty if Kafka has forgotten the id, as it does after a week without use. */
    public Optional<TransactionDescription> transaction(String id) {
        try {
            return Optional.of(
                    await(admin.describeTransactions(List.of(id)).description(id), "describe the transaction " + id));
        } catch (EngineException e) {
            if (e.getCause() instanceof TransactionalIdNotFoundException) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Returns all topics. */
    public Set<String> requireTopics(String... needed) {
        Set<String> existing = await(admin.listTopics().names(), "list the topics");
        for (String topic : needed) {
            if (!existing.contains(topic)) {
                requireVisible(topic);
                throw new MillraceException("Kafka at " + topics.servers() + " has no topic \"" + topic + "\". "
                        + Text.suggest(topic, new TreeSet<>(existing)));
            }
        }
        return existing;
    }

    /** For each partition of a topic, the offset after its last committed message. */
    public Map<Integer, Long> endOffsets(String name) {
        return offsets(name, OffsetSpec.latest());
    }

    /** For each partition of a topic, the offset of the oldest message that Kafka still has. */
    Map<Integer, Long> startOffsets(String name) {
        return offsets(name, OffsetSpec.earliest());
    }

    private Map<Integer, Long> offsets(String name, OffsetSpec which) {
        Map<TopicPartition, OffsetSpec> wanted = new HashMap<>();
        describe(name)
                .partitions()
                .forEach(partition -> wanted.put(new TopicPartition(name, partition.partition()), which));
        Map<Integer, Long> offsets = new HashMap<>();
        var listed = admin.listOffsets(wanted, new ListOffsetsOptions(IsolationLevel.READ_COMMITTED));
        await(listed.all(), "read the offsets of " + name)
                .forEach((partition, found) -> offsets.put(partition.partition(), found.offset()));
        return offsets;
    }

    /** What tells a topic from a later one of the same name. */
    public String idOf(String topic) {
        return describe(topic).topicId().toString();
    }

    /** Why Kafka cannot be used right now, as a sentence; empty if it can. */
    public static String trouble(Topics topics) {
        try (Broker broker = new Broker(topics)) {
            broker.requireTopics(topics.in());
            return "";
        } catch (MillraceException | EngineException e) {
            return String.valueOf(e.getMessage());
        }
    }

    /** A topic that the job has no rights on is not listed, as if it did not exist. */
    private void requireVisible(String topic) {
        try {
            var unused = describe(topic);
        } catch (EngineException e) {
            if (e.getCause() instanceof AuthorizationException) {
                throw e;
            }
        }
    }

    private TopicDescription describe(String topic) {
        var options = new DescribeTopicsOptions().includeAuthorizedOperations(true);
        return await(
                admin.describeTopics(List.of(topic), options).topicNameValues().get(topic),
                "describe the topic " + topic);
    }

    /** A broker learns of a new topic a moment after it has been created. */
    private TopicDescription describeNew(String topic) {
        Instant deadline = Instant.now().plusMillis(TIMEOUT_MILLIS);
        while (true) {
            try {
                return describe(topic);
            } catch (EngineException e) {
                if (!(e.getCause() instanceof UnknownTopicOrPartitionException)
                        || Instant.now().isAfter(deadline)) {
                    throw e;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
            }
        }
    }

    private TopicRules create(String topic, Map<String, String> settings, Consumer<String> warnings) {
        var created =
                admin.createTopics(List.of(new NewTopic(topic, Optional.empty(), Optional.empty()).configs(settings)));
        try {
            var unused = await(created.values().get(topic), "create the topic " + topic);
        } catch (EngineException e) {
            if (!(e.getCause() instanceof TopicExistsException)) {
                throw e;
            }
        }
        var unused = describeNew(topic);
        return rulesOf(topic, warnings);
    }

    private static Map<String, String> limitedTo(int bytes) {
        return Map.of(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, Integer.toString(bytes));
    }

    private TopicRules rules(String topic, Config settings) {
        String bytes = settings.get(TopicConfig.MAX_MESSAGE_BYTES_CONFIG).value();
        String cleanup = settings.get(TopicConfig.CLEANUP_POLICY_CONFIG).value();
        return new TopicRules(topic, Math.min(Integer.parseInt(bytes), producerLimit()), cleanup.contains("compact"));
    }

    /** The job file may set the producer's limits lower than the topics'. */
    private int producerLimit() {
        Properties producer = topics.clientProperties(Topics.PRODUCER, Map.of());
        return Stream.of(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, ProducerConfig.BUFFER_MEMORY_CONFIG)
                .map(name -> Ints.tryParse(producer.getProperty(name, "").strip()))
                .filter(Objects::nonNull)
                .reduce(LARGEST, Math::min);
    }

    private <T> T await(@Nullable KafkaFuture<T> answer, String action) {
        try {
            return requireNonNull(answer).get();
        } catch (ExecutionException e) {
            Throwable cause = requireNonNull(e.getCause());
            throw new EngineException(
                    cause instanceof TimeoutException
                            ? "Kafka at " + topics.servers() + " did not answer within " + TIMEOUT_MILLIS / 1000 + " s"
                            : KafkaAdvice.appendTo(
                                    "Kafka at " + topics.servers() + " refused to " + action + ": "
                                            + topics.settings().strikeFrom(cause.getMessage()),
                                    cause.toString()),
                    cause);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new EngineException("interrupted while waiting for Kafka", e);
        }
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }
}
