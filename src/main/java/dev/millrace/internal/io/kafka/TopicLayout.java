package dev.millrace.internal.io.kafka;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * How a topic is spread over the brokers. A number is 0 where it is not set, or not known.
 *
 * @param minInSync Kafka's {@code min.insync.replicas}: how many replicas must have a message before it counts as written
 */
public record TopicLayout(int partitions, int replicas, int minInSync) implements Serializable {
    public static final TopicLayout UNSET = new TopicLayout(0, 0, 0);

    public TopicLayout {
        if (partitions < 0 || replicas < 0 || minInSync < 0 || replicas > Short.MAX_VALUE) {
            throw new MillraceException("a topic cannot have " + partitions + " partitions, " + replicas
                    + " replicas and " + minInSync + " replicas in sync");
        }
        if (replicas > 0 && minInSync > replicas) {
            throw new MillraceException("a topic with " + Text.count(replicas, "replica") + " cannot have " + minInSync
                    + " in sync. Raise --replicas, or lower --min-insync-replicas.");
        }
    }

    /** With the other's numbers where these are not set. */
    TopicLayout orElse(TopicLayout other) {
        int copies = replicas > 0 ? replicas : other.replicas;
        return new TopicLayout(
                partitions > 0 ? partitions : other.partitions,
                copies,
                minInSync > 0 ? minInSync : Math.min(other.minInSync, copies));
    }

    /** With at most so many replicas. */
    TopicLayout limitedTo(int brokers) {
        return new TopicLayout(partitions, Math.min(replicas, brokers), Math.min(minInSync, brokers));
    }

    /** Each way in which this is known to be less than what is wanted, as in "1 replica instead of 3". */
    List<String> shortOf(TopicLayout wanted) {
        List<String> lacks = new ArrayList<>();
        if (partitions < wanted.partitions) {
            lacks.add(Text.count(partitions, "partition") + " instead of " + wanted.partitions);
        }
        if (replicas < wanted.replicas) {
            lacks.add(Text.count(replicas, "replica") + " instead of " + wanted.replicas);
        }
        if (minInSync > 0 && minInSync < wanted.minInSync) {
            lacks.add("min.insync.replicas " + minInSync + " instead of " + wanted.minInSync);
        }
        return lacks;
    }
}
