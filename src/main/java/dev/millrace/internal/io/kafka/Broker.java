package dev.millrace.internal.io.kafka;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TransactionalIdNotFoundException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/**
 * Asks Kafka about its topics, offsets and transactions. Each call has a time limit, so that a wrong address or topic
 * is an error and not a wait.
 *
 * <p>Several threads may share a broker, since its only state is Kafka's admin client, which is thread-safe.
 */
public final class Broker implements AutoCloseable {
    static final int TIMEOUT_MILLIS = 15_000;
    final Topics topics;
    final Admin admin;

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

    TopicDescription describe(String topic) {
        var options = new DescribeTopicsOptions().includeAuthorizedOperations(true);
        return await(
                admin.describeTopics(List.of(topic), options).topicNameValues().get(topic),
                "describe the topic " + topic);
    }

    TopicDescription describeNew(String topic) {
        return onceKnown(() -> describe(topic));
    }

    /** Empty without the right to read them. */
    Optional<Config> settingsOf(String topic) {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        try {
            return Optional.of(onceKnown(() -> await(
                    admin.describeConfigs(List.of(resource)).values().get(resource), "read the settings of " + topic)));
        } catch (EngineException e) {
            if (e.getCause() instanceof AuthorizationException) {
                return Optional.empty();
            }
            throw e;
        }
    }

    int liveBrokers() {
        return await(admin.describeCluster().nodes(), "list the brokers").size();
    }

    /** Each broker learns of a new topic a moment after it has been created, and any of them may get a question. */
    private static <T> T onceKnown(Supplier<T> question) {
        Instant deadline = Instant.now().plusMillis(TIMEOUT_MILLIS);
        while (true) {
            try {
                return question.get();
            } catch (EngineException e) {
                if (!(e.getCause() instanceof UnknownTopicOrPartitionException)
                        || Instant.now().isAfter(deadline)) {
                    throw e;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
            }
        }
    }

    <T> T await(@Nullable KafkaFuture<T> answer, String action) {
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
