package dev.millrace.internal.io.kafka;

import com.google.common.collect.Maps;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * The broker, its client settings, and the topics of a scoring job.
 *
 * @param layout what the job sets for the topics that it writes; the rest follows the input
 */
public record Topics(
        String servers, ClientSettings settings, String in, String out, String dead, String shadow, TopicLayout layout)
        implements Serializable {
    public static final String CONSUMER = "consumer.";
    public static final String PRODUCER = "producer.";

    public Topics(String servers, ClientSettings settings, String in, String out, String dead, String shadow) {
        this(servers, settings, in, out, dead, shadow, TopicLayout.UNSET);
    }

    /** Returns the name, if a topic can have it. */
    public static String requireName(String name) {
        if (!name.matches("[a-zA-Z0-9._-]{1,249}")) {
            throw new MillraceException(
                    "a topic's name may have only letters, digits, . _ and -, but was " + Text.show(name));
        }
        return name;
    }

    /** The same for a source that reads another topic. */
    public Topics reading(String topic) {
        return new Topics(servers, settings, topic, out, dead, shadow, layout);
    }

    /** Returns these, if a scoring job can have them. */
    public Topics requireDistinct() {
        List<String> names = List.of(in, out, dead, shadow);
        if (Set.copyOf(names).size() < names.size()) {
            throw new MillraceException("the input, output, dead-letter and shadow topics must differ, but are "
                    + String.join(", ", names));
        }
        return this;
    }

    /** Our defaults, then the job's settings for all clients, then those with this client's prefix. */
    public Properties clientProperties(String prefix, Map<String, Object> defaults) {
        Properties properties = new Properties();
        defaults.forEach((key, value) -> properties.setProperty(key, value.toString()));
        Maps.filterKeys(settings.values(), key -> !key.startsWith(CONSUMER) && !key.startsWith(PRODUCER))
                .forEach(properties::setProperty);
        Maps.filterKeys(settings.values(), key -> key.startsWith(prefix))
                .forEach((key, value) -> properties.setProperty(key.substring(prefix.length()), value));
        properties.setProperty(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, servers);
        SaslProvider.addTo(properties);
        return properties;
    }

    /** Where a new consumer group starts. */
    public String offsetReset() {
        return consumerProperties("")
                .getProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG)
                .strip();
    }

    /** For reading that leaves no trace on the broker. */
    Properties consumerPropertiesWithoutGroup() {
        Properties properties = consumerProperties("");
        properties.remove(ConsumerConfig.GROUP_ID_CONFIG);
        return properties;
    }

    public Properties consumerProperties(String group) {
        return clientProperties(
                CONSUMER,
                Map.of(
                        ConsumerConfig.GROUP_ID_CONFIG,
                        group,
                        ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                        "read_committed",
                        ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                        "earliest",
                        ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                        2000,
                        // The system sizes the socket's buffer; Kafka's 64 KiB would take many small reads.
                        ConsumerConfig.RECEIVE_BUFFER_CONFIG,
                        -1,
                        ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG,
                        false,
                        // The brokers would give a topic that has been deleted their own layout.
                        ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG,
                        false,
                        ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG,
                        ByteArrayDeserializer.class.getName(),
                        ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG,
                        ByteArrayDeserializer.class.getName()));
    }
}
