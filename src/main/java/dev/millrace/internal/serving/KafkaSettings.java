package dev.millrace.internal.serving;

import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.Store;

/**
 * The settings that the scoring, learning and monitoring jobs share.
 *
 * @param codecs how the messages are encoded that the job decodes: the events, or for {@code monitor} the labels
 * @param failOnDataLoss whether to fail, rather than warn, if Kafka has deleted unread messages. A consumer that may not reset its offsets implies it
 * @param drain whether the job ends when it has read what was there at its start
 */
public record KafkaSettings(
        String stateFolder,
        Store store,
        JobSchemas schemas,
        Topics topics,
        Codecs codecs,
        boolean failOnDataLoss,
        boolean drain) {
    public KafkaSettings {
        failOnDataLoss |= topics.offsetReset().equals("none");
    }
}
