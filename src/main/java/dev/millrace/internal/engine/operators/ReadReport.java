package dev.millrace.internal.engine.operators;

import dev.millrace.internal.engine.plan.Drop;
import dev.millrace.internal.engine.plan.RowHashes;
import dev.millrace.internal.engine.plan.SuspectValues;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** What became of the records of a bounded input. */
public final class ReadReport implements Serializable {
    private final SortedSet<String> classes = new TreeSet<>();
    private final SortedMap<Drop, Long> dropped = new TreeMap<>();
    private final SuspectValues suspects = new SuspectValues();
    private final RowHashes rowHashes = new RowHashes();

    /** For each field, a few of the records that lack it. */
    private final Map<String, SortedSet<RecordPosition>> lacking = new HashMap<>();

    long parsed;
    long rows;
    long rejected;

    /** Rows that came through. */
    public long rows() {
        return rows;
    }

    public long rejected() {
        return rejected;
    }

    /** Rows dropped on purpose, by step and column. */
    public SortedMap<Drop, Long> dropped() {
        return dropped;
    }

    public long records() {
        return rows
                + rejected
                + dropped.values().stream().mapToLong(Long::longValue).sum();
    }

    /** The distinct values of the policy's class column. */
    public SortedSet<String> classes() {
        return classes;
    }

    /** The fields that the plan reads, and that no record had a value for. */
    public List<String> missingFields() {
        return suspects.tallies().stream()
                .filter(tally -> tally.kind() == SuspectValues.Kind.MISSING && tally.rows() == parsed)
                .map(SuspectValues.Tally::column)
                .toList();
    }

    public SuspectValues suspects() {
        return suspects;
    }

    /** Empty unless the plan notes them. */
    public RowHashes rowHashes() {
        return rowHashes;
    }

    public SortedSet<RecordPosition> placesLacking(String field) {
        return lacking.getOrDefault(field, new TreeSet<>());
    }

    /** Records that could be parsed, whatever then became of them. */
    public long parsed() {
        return parsed;
    }

    /** Moves rows that had come through to those that a later step has dropped. */
    public void dropLater(Map<Drop, Long> later) {
        later.forEach((drop, count) -> {
            dropped.merge(drop, count, Long::sum);
            rows -= count;
        });
    }

    void drop(Drop step) {
        dropped.merge(step, 1L, Long::sum);
    }

    void lacks(SuspectValues.Tally field, RecordPosition place) {
        lacking.computeIfAbsent(field.column(), unused -> new TreeSet<>()).add(place);
    }

    public ReadReport merge(ReadReport other) {
        parsed += other.parsed;
        rows += other.rows;
        rejected += other.rejected;
        other.dropped.forEach((step, count) -> dropped.merge(step, count, Long::sum));
        suspects.merge(other.suspects);
        rowHashes.merge(other.rowHashes);
        other.lacking.forEach((field, places) ->
                lacking.computeIfAbsent(field, unused -> new TreeSet<>()).addAll(places));
        classes.addAll(other.classes);
        return this;
    }
}
