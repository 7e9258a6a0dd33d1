package dev.millrace.internal.io.kafka;

import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;

/** Gives a job's topics the {@link TopicLayout} of its input, or the one that it sets, and says where a topic falls short of that. */
public final class Replication {
    /** For a topic that has no input to follow, where the brokers' default is a single replica. */
    private static final int USUAL_REPLICAS = 3;

    private final Broker broker;
    private final Topics topics;

    Replication(Broker broker) {
        this.broker = broker;
        this.topics = broker.topics;
    }

    /**
     * Creates a topic, unless someone else has just done so.
     *
     * @param mayHaveFewerReplicas whether to make do, with a warning, if Kafka has too few brokers to follow the input
     */
    void create(String topic, Map<String, String> settings, boolean mayHaveFewerReplicas, Consumer<String> warnings) {
        boolean follows = broker.requireTopics().contains(topics.in());
        TopicLayout defaults = defaultsFor(topic);
        int live = broker.liveBrokers();
        TopicLayout usual =
                new TopicLayout(0, defaults.replicas() > 1 ? defaults.replicas() : Math.min(USUAL_REPLICAS, live), 0);
        TopicLayout wanted = topics.layout().orElse(follows ? layoutOf(topics.in()) : usual);
        String needs = topic + " is to have " + Text.count(wanted.replicas(), "replica") + ", but only "
                + Text.count(live, "broker") + (live == 1 ? " is" : " are") + " up";
        if (tryToCreate(topic, wanted, defaults, settings, live)) {
            if (live < wanted.replicas()) {
                warnings.accept(needs + ". Until the others are back, its messages have fewer copies");
            }
        } else if (mayHaveFewerReplicas
                && topics.layout().replicas() == 0
                && topics.layout().minInSync() <= live) {
            tryToCreate(topic, wanted.limitedTo(live), defaults, settings, live);
            warnings.accept(needs + ", so it gets " + live + ". Add replicas to it once the others are back");
        } else {
            throw new EngineException(needs + ". Start more brokers, or ask for fewer with --replicas.", null);
        }
        var unused = broker.describeNew(topic);
        if (follows && wanted.minInSync() == 0 && wanted.replicas() > 1) {
            warnings.accept("without DescribeConfigs on " + topics.in() + ", " + topic
                    + " gets the brokers' default for min.insync.replicas. Set it with --min-insync-replicas");
        }
    }

    /** Returns false if Kafka has too few brokers. Some versions count a broker that is down, and others do not. */
    private boolean tryToCreate(
            String topic, TopicLayout layout, TopicLayout defaults, Map<String, String> settings, int liveBrokers) {
        Map<String, String> all = new HashMap<>(settings);
        // A topic that has no value of its own follows a later change of the default, as the input does.
        if (layout.minInSync() > 0 && layout.minInSync() != defaults.minInSync()) {
            all.put(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG, Integer.toString(layout.minInSync()));
        }
        NewTopic request = new NewTopic(
                        topic, Optional.of(layout.partitions()).filter(number -> number > 0), Optional.of((short)
                                layout.replicas()))
                .configs(all);
        try {
            var unused =
                    broker.await(broker.admin.createTopics(List.of(request)).all(), "create the topic " + topic);
        } catch (EngineException e) {
            if (e.getCause() instanceof InvalidReplicationFactorException && layout.replicas() > liveBrokers) {
                return false;
            } else if (!(e.getCause() instanceof TopicExistsException)) {
                throw e;
            }
        }
        return true;
    }

    /** What the brokers would give a new topic, if they will say. */
    private TopicLayout defaultsFor(String topic) {
        var trial = broker.admin.createTopics(
                List.of(new NewTopic(topic, Optional.empty(), Optional.empty())),
                new CreateTopicsOptions().validateOnly(true));
        try {
            String action = "tell the defaults for " + topic;
            int replicas = broker.await(trial.replicationFactor(topic), action);
            int minInSync = minInSync(broker.await(trial.config(topic), action));
            return new TopicLayout(0, replicas, minInSync <= replicas ? minInSync : 0);
        } catch (EngineException e) {
            if (e.getCause() instanceof TimeoutException) {
                throw e;
            }
            return TopicLayout.UNSET;
        }
    }

    /** For a topic that exists. Few partitions lose nothing, so they matter only for a topic that takes the whole stream. */
    void warnIfWeaker(String topic, boolean takesAllMessages, Consumer<String> warnings) {
        boolean follows = !topic.equals(topics.in()) && broker.requireTopics().contains(topics.in());
        TopicLayout wanted = topics.layout().orElse(follows ? layoutOf(topics.in()) : TopicLayout.UNSET);
        TopicLayout found = layoutOf(topic);
        List<String> lacks =
                found.shortOf(takesAllMessages ? wanted : new TopicLayout(0, wanted.replicas(), wanted.minInSync()));
        if (!lacks.isEmpty()) {
            warnings.accept(topic + " is weaker than "
                    + (topics.layout().equals(TopicLayout.UNSET) ? "the input " + topics.in() : "the job asks for")
                    + ": it has " + String.join(", ", lacks)
                    + (found.replicas() == 1 && wanted.replicas() > 1 ? ". One lost disk loses its messages" : "")
                    + ". Change the topic, or accept it with --partitions, --replicas and --min-insync-replicas");
        }
    }

    /** The replicas are those of the partition with the fewest, since one that is being moved lists both old and new ones. */
    private TopicLayout layoutOf(String topic) {
        List<TopicPartitionInfo> partitions = broker.describeNew(topic).partitions();
        int replicas = partitions.stream()
                .mapToInt(partition -> partition.replicas().size())
                .min()
                .orElseThrow();
        int minInSync = broker.settingsOf(topic).map(Replication::minInSync).orElse(0);
        return new TopicLayout(partitions.size(), replicas, Math.min(minInSync, replicas));
    }

    private static int minInSync(Config settings) {
        var entry = settings.get(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG);
        return entry == null || entry.value() == null ? 0 : Integer.parseInt(entry.value());
    }

    /** For a job whose output Kafka does not take, with the reason as it is right now. */
    public static String stallWarning(Topics topics) {
        return "the job is stalled, because Kafka does not take what it writes to " + topics.out() + ". "
                + obstacleToWriting(topics);
    }

    private static String obstacleToWriting(Topics topics) {
        try (Broker broker = new Broker(topics)) {
            Set<String> existing = broker.requireTopics();
            Replication replication = new Replication(broker);
            return Stream.of(topics.out(), topics.dead(), topics.shadow())
                    .filter(topic -> existing.contains(topic) || !topic.equals(topics.shadow()))
                    .map(topic -> existing.contains(topic)
                            ? replication.obstacleIn(topic)
                            : Optional.of("Kafka no longer lists the topic " + topic))
                    .flatMap(Optional::stream)
                    .findFirst()
                    .orElse(
                            "Check the brokers' quotas and their transaction log, and that the TaskManagers reach every broker");
        } catch (MillraceException | EngineException e) {
            return String.valueOf(e.getMessage());
        }
    }

    private Optional<String> obstacleIn(String topic) {
        int needed = layoutOf(topic).minInSync();
        for (TopicPartitionInfo partition : broker.describe(topic).partitions()) {
            String name = "Partition " + partition.partition() + " of " + topic;
            if (partition.leader() == null || partition.leader().isEmpty()) {
                return Optional.of(name + " has no leader, because no broker that holds all its messages is up");
            } else if (partition.isr().size() < needed) {
                return Optional.of(name + " has " + Text.count(partition.isr().size(), "replica")
                        + " in sync, but min.insync.replicas is " + needed);
            }
        }
        return Optional.empty();
    }
}
