package dev.millrace.internal.storage.store;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Range;
import dev.millrace.internal.base.Text;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An unbroken time for which a version was live. Without either end, it still is.
 *
 * @param to when another version went live
 * @param endedBy in place of that, if the entry that ended the period has been pruned or damaged: the time of the next entry that is there
 */
public record LivePeriod(
        String from, @Nullable String to, @Nullable String endedBy) {
    /**
     * For each version, oldest first. Entries that leave the live version as it is do not end a period. A missing entry does, since a prune
     * removes only those that name a version which has gone.
     *
     * @param current the entry that holds now, after which the history is ignored; null if the newest entry is damaged
     */
    public static ListMultimap<Integer, LivePeriod> byVersion(
            List<HistoryEntry> history, @Nullable HistoryEntry current) {
        List<HistoryEntry> entries = new ArrayList<>(history);
        if (current != null) {
            entries.removeIf(entry -> entry.sequence() >= current.sequence());
            entries.add(current);
        }
        ListMultimap<Integer, LivePeriod> periods = ArrayListMultimap.create();
        int first = 0;
        for (int i = 0; i < entries.size(); i++) {
            HistoryEntry entry = entries.get(i);
            String from = entries.get(first).time();
            if (i + 1 == entries.size()) {
                periods.put(entry.version(), new LivePeriod(from, null, current == null ? Text.now() : null));
                break;
            }
            HistoryEntry next = entries.get(i + 1);
            if (next.sequence() != entry.sequence() + 1) {
                periods.put(entry.version(), new LivePeriod(from, null, next.time()));
                first = i + 1;
            } else if (next.version() != entry.version()) {
                periods.put(entry.version(), new LivePeriod(from, next.time(), null));
                first = i + 1;
            }
        }
        return periods;
    }

    /** The epoch milliseconds within which it lies; empty if an entry's time is none. */
    public Optional<Range<Long>> millis() {
        String last = to != null ? to : endedBy;
        try {
            long start = Instant.parse(from).toEpochMilli();
            // The clocks of two writers may differ.
            return Optional.of(
                    last == null
                            ? Range.atLeast(start)
                            : Range.closed(
                                    start, Math.max(start, Instant.parse(last).toEpochMilli())));
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }
}
