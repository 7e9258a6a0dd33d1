package dev.millrace.internal.commands.guess;

import com.google.common.base.Utf8;
import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Schema;
import dev.millrace.internal.io.UntypedSample;
import dev.millrace.internal.io.json.JsonReaders;
import dev.millrace.internal.io.json.UntypedJson;
import dev.millrace.internal.io.values.Dialect;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** The fields of a sample, with their types. */
public final class SchemaGuess {
    /** An object with more names than this is a map, whose names are data. */
    private static final int MOST_NESTED_FIELDS = 200;

    private static final int DEEPEST = 8;

    final ScalarGuess scalars;
    final List<Leaf> leaves = new ArrayList<>();

    /** By path, why a field has no type. */
    final Map<String, String> unusable = new LinkedHashMap<>();

    /** About how much of the input the sample is. */
    final double sampledShare;

    private final Schema schema;

    public SchemaGuess(UntypedSample sample, Dialect given) {
        scalars = new ScalarGuess(given, !sample.columns().isEmpty());
        sampledShare = (double) sample.records().size() / Math.max(1, sample.estimate());
        sample.unusable().forEach(path -> unusable.put(path, "no column can hold it"));
        Multiset<String> columns = LinkedHashMultiset.create(Lists.transform(sample.columns(), String::strip));
        for (String name : columns.elementSet()) {
            if (name.isEmpty()) {
                unusable.put("(blank)", "it has no name of its own");
            } else if (columns.count(name) > 1) {
                unusable.put(name, "several columns have its name");
            }
        }
        schema = record("", 0, 0, new ArrayList<>(sample.records()));
    }

    public Schema schema() {
        return schema;
    }

    /** The given one, with what the values have shown. */
    public Dialect dialect() {
        return scalars.dialect();
    }

    private Schema record(String prefix, int depth, int level, List<@Nullable Object> values) {
        Set<String> names = new LinkedHashSet<>();
        values.forEach(value -> names.addAll(
                value instanceof Map<?, ?> members
                        ? Lists.transform(List.copyOf(members.keySet()), String::valueOf)
                        : List.of()));
        // One writer's schema may have a field as a map, and another's as a string.
        names.removeIf(name -> unusable.containsKey(prefix + name));
        List<Field> fields = new ArrayList<>();
        for (String name : level > 0 && names.size() > MOST_NESTED_FIELDS ? Set.<String>of() : names) {
            List<@Nullable Object> own = values.stream()
                    .<@Nullable Object>map(value -> value instanceof Map<?, ?> members ? members.get(name) : null)
                    .toList();
            DataType<?> type = name.isBlank() || !YamlText.isPrintable(name)
                    ? refuse(prefix + name, "its name cannot be written")
                    : typeOf(prefix + name, depth, level, unpacked(own));
            if (type != null) {
                fields.add(Field.of(name, type));
            }
        }
        return Schema.of(fields);
    }

    private @Nullable DataType<?> typeOf(String path, int depth, int level, List<@Nullable Object> values) {
        List<Object> present = values.stream().filter(Objects::nonNull).toList();
        if (!present.isEmpty() && present.stream().allMatch(SchemaGuess::isVector) && hasOneSize(present)) {
            leaves.add(new Leaf(
                    path,
                    DataType.VECTOR,
                    depth,
                    values.stream()
                            .map(value -> value == null ? null : Integer.toString(value.hashCode()))
                            .toList()));
            return DataType.VECTOR;
        }
        long lists = present.stream().filter(List.class::isInstance).count();
        long maps = present.stream().filter(Map.class::isInstance).count();
        long nested = Math.max(lists, maps);
        if (level > DEEPEST || (10 * nested > present.size() && 10 * nested < 9L * present.size())) {
            return refuse(path, level > DEEPEST ? "it nests too deep" : "its values have different shapes");
        } else if (2 * lists > present.size()) {
            DataType<?> element = typeOf(
                    path,
                    depth + 1,
                    level + 1,
                    present.stream()
                            .<@Nullable Object>flatMap(
                                    value -> value instanceof List<?> items ? items.stream() : Stream.empty())
                            .toList());
            return element == null ? null : DataType.arrayOf(element);
        } else if (2 * maps > present.size()) {
            Schema fields = record(path + ".", depth, level + 1, values);
            return fields.size() == 0 ? refuse(path, "it has no fixed fields") : DataType.recordOf(fields);
        } else if (present.stream().anyMatch(value -> value instanceof byte[] bytes && !Utf8.isWellFormed(bytes))) {
            return refuse(path, "it holds bytes");
        }
        Leaf leaf = scalars.of(path, depth, values);
        leaves.add(leaf);
        return leaf.type();
    }

    /** A table's cell, or a JSON string, may hold JSON. */
    private static List<@Nullable Object> unpacked(List<@Nullable Object> values) {
        List<@Nullable Object> parsed = new ArrayList<>();
        boolean any = false;
        for (Object value : values) {
            String text = value instanceof String written ? written.strip() : null;
            boolean packed = text != null && !JsonReaders.NO_VALUE.contains(text);
            Object tree =
                    text != null && (text.startsWith("[") || text.startsWith("{")) ? UntypedJson.parse(text) : null;
            if (packed && tree == null) {
                return values;
            }
            parsed.add(text == null ? value : tree);
            any |= packed;
        }
        return any ? parsed : values;
    }

    private static boolean isVector(Object value) {
        return value instanceof Vector
                || (value instanceof Map<?, ?> members
                        && members.keySet().containsAll(Set.of("size", "indices", "values")))
                || (value instanceof List<?> items
                        && items.size() > 1
                        && items.stream().allMatch(Number.class::isInstance));
    }

    private static boolean hasOneSize(List<Object> vectors) {
        return vectors.stream().map(SchemaGuess::sizeOf).distinct().count() == 1;
    }

    /** Returns the size as text, since a map may state it as any type. */
    private static String sizeOf(Object value) {
        if (value instanceof Vector vector) {
            return String.valueOf(vector.size());
        } else if (value instanceof List<?> items) {
            return String.valueOf(items.size());
        }
        return String.valueOf(((Map<?, ?>) value).get("size"));
    }

    private @Nullable DataType<?> refuse(String path, String why) {
        unusable.put(path, why);
        return null;
    }
}
