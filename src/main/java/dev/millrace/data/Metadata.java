package dev.millrace.data;

import java.io.Serializable;
import java.util.List;
import java.util.OptionalInt;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What is known about a column beyond its type. Immutable. */
public final class Metadata implements Serializable {
    public static final Metadata NONE = new Metadata(new TreeMap<>());

    private static final String LABELS = "ml.labels";
    private static final String SIZE = "ml.size";

    private final SortedMap<String, List<String>> entries;

    private Metadata(SortedMap<String, List<String>> entries) {
        this.entries = entries;
    }

    /** Returns the values stored under a key, or an empty list. Keys that start with {@code ml.} are Millrace's. */
    public List<String> get(String key) {
        return entries.getOrDefault(key, List.of());
    }

    /** Returns a copy in which the key has these values. An empty list removes the key. */
    public Metadata with(String key, List<String> values) {
        SortedMap<String, List<String>> changed = new TreeMap<>(entries);
        changed.compute(key, (name, old) -> values.isEmpty() ? null : List.copyOf(values));
        return new Metadata(changed);
    }

    /**
     * Returns the name of each category, by index, for a column of category indices. Returns an empty list for any
     * other column.
     */
    public List<String> labels() {
        return get(LABELS);
    }

    /** Returns a copy that names the categories, by index. */
    public Metadata withLabels(List<String> labels) {
        return with(LABELS, labels);
    }

    /** Returns the size of a vector column's vectors, or nothing if the size is not known. */
    public OptionalInt size() {
        return get(SIZE).stream().mapToInt(Integer::parseInt).findFirst();
    }

    /** Returns a copy that states the size of a vector column's vectors. */
    public Metadata withSize(int size) {
        return with(SIZE, List.of(Integer.toString(size)));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Metadata that && entries.equals(that.entries);
    }

    @Override
    public int hashCode() {
        return entries.hashCode();
    }

    @Override
    public String toString() {
        return entries.toString();
    }
}
