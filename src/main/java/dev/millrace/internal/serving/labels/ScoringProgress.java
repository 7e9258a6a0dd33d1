package dev.millrace.internal.serving.labels;

import java.time.Duration;
import java.util.Collections;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * How far scoring has got in the time of its events, judged by the predictions that have come.
 *
 * <p>A scorer that catches up is further in some partitions of its input than in others, and one that is down says nothing.
 * So predictions are grouped into periods by when they were made. Only periods with predictions count, and scoring has passed
 * the oldest event of the last two that are over, and of any since.
 */
final class ScoringProgress {
    static final long PERIOD = Duration.ofMinutes(10).toMillis();

    /** A week of scoring. A producer whose timestamps are always far behind would otherwise keep labels for ever. */
    private static final int MOST_PERIODS = 7 * 24 * 6;

    /** By the start of each period. */
    private final NavigableMap<Long, Long> oldestEvents = new TreeMap<>();

    private boolean keysRepeat;

    /** A key has had predictions of two events. */
    void noteRepeatedKey() {
        keysRepeat = true;
    }

    boolean keysRepeat() {
        return keysRepeat;
    }

    void add(long scored, long eventTime) {
        oldestEvents.merge(scored - scored % PERIOD, eventTime, Math::min);
        if (oldestEvents.size() > MOST_PERIODS) {
            oldestEvents.pollFirstEntry();
        }
    }

    /** No more predictions are expected for events before the result. */
    long passed(long watermark) {
        Long lastOver = oldestEvents.floorKey(watermark - PERIOD);
        Long from = lastOver == null ? null : oldestEvents.lowerKey(lastOver);
        if (from == null) {
            return Long.MIN_VALUE;
        }
        long oldest = Collections.min(oldestEvents.tailMap(from).values());
        return oldestEvents.size() < MOST_PERIODS ? oldest : Math.max(oldest, oldestEvents.firstKey());
    }

    /** Savepoints hold these numbers: each period's start, and then its oldest event. One more number says that keys repeat. */
    long[] save() {
        return Stream.concat(
                        oldestEvents.entrySet().stream()
                                .flatMap(period -> Stream.of(period.getKey(), period.getValue())),
                        Stream.of(1L).limit(keysRepeat ? 1 : 0))
                .mapToLong(Long::longValue)
                .toArray();
    }

    void restore(long[] saved) {
        keysRepeat |= saved.length % 2 == 1;
        for (int i = 0; i + 1 < saved.length; i += 2) {
            add(saved[i], saved[i + 1]);
        }
    }
}
