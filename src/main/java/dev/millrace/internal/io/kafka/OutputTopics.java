package dev.millrace.internal.io.kafka;

import com.google.common.primitives.Ints;
import dev.millrace.EngineException;
import dev.millrace.internal.base.Reporter;
import java.io.Serializable;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.TopicConfig;

/** Creates the topics that a job writes, and finds out what they demand of a message. */
public final class OutputTopics {
    /** Room in a dead letter for its headers. */
    private static final int HEADROOM = 64 << 10;

    /** Kafka would split a batch that is too large for its topic, but only to the same size again. */
    private static final int LARGEST_BATCH = 128 << 10;

    /** The producer's own limit. */
    public static final int LARGEST = 24 << 20;

    /** Kafka's default limit on a message. */
    private static final int USUAL_BYTES = 1 << 20;

    /** The topics that a scoring job always writes, and the largest batch that fits those and any shadow topic. */
    public record Rules(TopicRules out, TopicRules dead, int batchBytes) implements Serializable {}

    private final Broker broker;
    private final Topics topics;
    private final Replication replication;

    public OutputTopics(Broker broker) {
        this.broker = broker;
        this.topics = broker.topics;
        this.replication = new Replication(broker);
    }

    /** Checks the input topic, and creates the output and dead-letter topics if they are missing. */
    public Rules prepareForScoring(Consumer<String> warnings) {
        Set<String> existing = broker.requireTopics(topics.in());
        TopicRules out = prepare(topics.out(), warnings);
        TopicRules dead = prepareDead(existing, warnings);
        int shadow = LARGEST;
        if (existing.contains(topics.shadow())) {
            replication.warnIfWeaker(topics.shadow(), false, warnings);
            shadow = rulesOf(topics.shadow(), unneeded -> {}).mostBytes();
        }
        return new Rules(out, dead, Ints.min(LARGEST_BATCH, out.mostBytes(), dead.mostBytes(), shadow));
    }

    /** Creates a topic if it is missing, and warns if it exists and is weaker than the input. */
    public TopicRules prepare(String topic, Consumer<String> warnings) {
        if (broker.requireTopics().contains(topic)) {
            replication.warnIfWeaker(topic, true, warnings);
        } else {
            replication.create(topic, Map.of(), true, warnings);
        }
        return rulesOf(topic, warnings);
    }

    /** For a job that writes only dead letters. */
    public Rules prepareDeadLetters(Consumer<String> warnings) {
        TopicRules dead = prepareDead(broker.requireTopics(topics.in()), warnings);
        return new Rules(dead, dead, Math.min(LARGEST_BATCH, dead.mostBytes()));
    }

    private TopicRules prepareDead(Set<String> existing, Consumer<String> warnings) {
        if (existing.contains(topics.dead())) {
            replication.warnIfWeaker(topics.dead(), false, warnings);
        } else {
            int bytes = rulesOf(topics.in(), unneeded -> {}).mostBytes() + HEADROOM;
            replication.create(topics.dead(), limitedTo(bytes), true, warnings);
        }
        TopicRules dead = rulesOf(topics.dead(), warnings);
        if (dead.compacted()) {
            warnings.accept(topics.dead() + " is compacted, so Kafka keeps only the last dead letter of each key");
        }
        return dead;
    }

    /** Fails unless the job can write the shadow topic, which shares its transactions with the live output. */
    public TopicRules prepareShadow(Rules outputs) {
        String name = topics.shadow();
        TopicRules rules = createShadow(outputs.out());
        Set<AclOperation> allowed = broker.describeNew(name).authorizedOperations();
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
    private TopicRules createShadow(TopicRules out) {
        String name = topics.shadow();
        if (!broker.requireTopics().contains(name)) {
            // A shadow is tried again later, so it can wait for enough brokers.
            replication.create(name, limitedTo(out.mostBytes()), false, Reporter.LOG::warn);
        }
        return rulesOf(name, unneeded -> {});
    }

    /** Without the right to read a topic's settings, this warns and takes them to be Kafka's defaults. */
    public TopicRules rulesOf(String topic, Consumer<String> warnings) {
        Optional<Config> settings = broker.settingsOf(topic);
        if (settings.isPresent()) {
            return rules(topic, settings.get());
        }
        warnings.accept("without DescribeConfigs on " + topic
                + ", the job takes it to have Kafka's default settings. A message that it refuses would stop the job.");
        return new TopicRules(topic, Math.min(USUAL_BYTES, producerLimit()), false);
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
}
