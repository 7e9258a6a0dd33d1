package dev.millrace.internal.serving.core;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.api.common.accumulators.Accumulator;

/**
 * Counts dead letters by the kind of their reason, for the client. Flink reads it from another thread.
 *
 * <p>Only the task's thread adds to a task's counts. The map is concurrent and its values are immutable, so a reader
 * sees whole counts, though perhaps not the newest.
 */
final class DeadLetterReasons implements Accumulator<DeadLetterReasons.Count, DeadLetterReasons> {
    private static final int MOST_KINDS = 200;
    private static final int LONGEST = 300;

    /** What differs between two reasons of one kind: the value at the end, a token in single quotes, and numbers. */
    private static final Pattern PARTICULARS = Pattern.compile(", got .*|\"[^\"]*\"(?=[^\"]*$)|'[^']*'|\\d+");

    record Count(String example, long letters) implements Serializable {}

    private final Map<String, Count> byKind = new ConcurrentHashMap<>();

    @Override
    public void add(Count count) {
        String example =
                StringUtils.abbreviateMiddle(count.example(), " ... ", LONGEST).replace('\n', ' ');
        String kind = PARTICULARS.matcher(example).replaceAll("");
        if (byKind.size() < MOST_KINDS || byKind.containsKey(kind)) {
            byKind.merge(
                    kind,
                    new Count(example, count.letters()),
                    (a, b) -> new Count(a.example(), a.letters() + b.letters()));
        }
    }

    /** The commonest first. */
    List<Count> counts() {
        return byKind.values().stream()
                .sorted(Comparator.comparingLong(Count::letters).reversed().thenComparing(Count::example))
                .toList();
    }

    @Override
    public DeadLetterReasons getLocalValue() {
        return this;
    }

    @Override
    public void resetLocal() {
        byKind.clear();
    }

    @Override
    public void merge(Accumulator<Count, DeadLetterReasons> other) {
        other.getLocalValue().counts().forEach(this::add);
    }

    @Override
    public DeadLetterReasons clone() {
        DeadLetterReasons copy = new DeadLetterReasons();
        copy.merge(this);
        return copy;
    }

    @Override
    public String toString() {
        return counts().toString();
    }
}
