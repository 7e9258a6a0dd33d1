package dev.millrace.internal.serving.labels;

import com.google.common.collect.Comparators;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.values.Meanings;
import java.io.Serializable;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Where labels come from, and how long they and their events wait for each other.
 *
 * @param codecs how the labels are encoded
 * @param lateWait how much longer an event that has got the missing label is kept for its own
 */
public record LabelSettings(String topic, Codecs codecs, Duration waitingTime, Duration lateWait)
        implements Serializable {
    public static final Duration USUAL_WAIT = Duration.ofMinutes(10);

    /** Labels are encoded as the events are, unless those are lines of a log. */
    public static Codecs usualCodecs(Codecs events) {
        return events.in() == Codecs.Format.ACCESS_LOG || events.in() == Codecs.Format.SQUID_LOG
                ? events.reading(Codecs.Format.JSON)
                : events;
    }

    /** With a model's defaults for what values mean. */
    public LabelSettings remembering(@Nullable Meanings meanings) {
        return new LabelSettings(topic, codecs.remembering(meanings), waitingTime, lateWait);
    }

    /** A hundred waiting times, and at least a day. */
    public static Duration usualLateWait(Duration waitingTime) {
        return Comparators.max(Duration.ofDays(1), waitingTime.multipliedBy(100));
    }

    public static boolean isLateWait(Duration span) {
        return span.isZero() || isWait(span);
    }

    public static boolean isWait(Duration span) {
        return span.toSeconds() >= 1 && span.toDays() <= 3650;
    }
}
