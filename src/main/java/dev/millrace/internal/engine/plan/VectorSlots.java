package dev.millrace.internal.engine.plan;

import com.google.common.primitives.Ints;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.internal.base.Text;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The names of a vector's elements, kept in its column's metadata. They come in groups, so that a quarter of a million
 * hashed features take one entry.
 */
public record VectorSlots(List<Group> groups) {
    private static final String KEY = "ml.slots";
    private static final int SINGLE = -1;
    private static final int UNKNOWN = -2;

    /** One element with this name, or a run named {@code name_0}, {@code name_1} and so on. */
    public record Group(String name, int count) {
        public static Group single(String name) {
            return new Group(name, SINGLE);
        }
    }

    public static VectorSlots named(List<String> names) {
        return new VectorSlots(names.stream().map(Group::single).toList());
    }

    public static VectorSlots of(Metadata metadata) {
        return new VectorSlots(metadata.get(KEY).stream()
                .map(entry -> new Group(
                        entry.substring(entry.indexOf(' ') + 1),
                        Integer.parseInt(entry.substring(0, entry.indexOf(' ')))))
                .toList());
    }

    /** What a column contributes to an assembled vector, under Spark's names. */
    public static List<Group> assembled(Input<?> input) {
        if (!input.type().equals(DataType.VECTOR)) {
            return List.of(Group.single(input.name()));
        }
        List<Group> own = of(input.metadata()).groups;
        return own.isEmpty()
                ? List.of(new Group(input.name(), input.metadata().size().orElse(UNKNOWN)))
                : own.stream()
                        .map(group -> new Group(input.name() + "_" + group.name, group.count))
                        .toList();
    }

    public Metadata toMetadata() {
        Metadata metadata = Metadata.NONE.with(
                KEY,
                groups.stream().map(group -> group.count + " " + group.name).toList());
        return unknownGroups() == 0 ? metadata.withSize(knownSize()) : metadata;
    }

    /** Whether a name can be that of an element. */
    public boolean has(String name) {
        return groups.stream().anyMatch(group -> offsetIn(group, name) >= 0);
    }

    /** The index of a name in a vector of a size, from which the length of one unknown group follows. */
    public int indexOf(String name, int size) {
        if (unknownGroups() > 1) {
            throw new MillraceException("\"" + name
                    + "\" cannot be located, since several assembled vectors have no size in their metadata");
        }
        int start = 0;
        for (Group group : groups) {
            int length = switch (group.count) {
                case UNKNOWN -> size - knownSize();
                case SINGLE -> 1;
                default -> group.count;
            };
            int offset = offsetIn(group, name);
            if (offset >= 0 && offset < length) {
                return start + offset;
            }
            start += length;
        }
        throw unknown(name);
    }

    /** The name at an index, where the names have no gaps. */
    public Optional<String> nameAt(int index) {
        int offset = index;
        for (Group group : groups) {
            if (group.count == UNKNOWN) {
                break;
            }
            if (offset < Math.abs(group.count)) {
                return Optional.of(group.count == SINGLE ? group.name : group.name + "_" + offset);
            }
            offset -= Math.abs(group.count);
        }
        return Optional.empty();
    }

    /** An element for a message: its index, and its name if it has one. */
    public String describe(int index) {
        return "index " + index
                + nameAt(index).map(name -> " (" + Text.show(name) + ")").orElse("");
    }

    /** The error for an element that is NaN or infinite. It names the assembled column that the element came from. */
    public String notFinite(int index, int size, double value) {
        Set<String> sources = new LinkedHashSet<>();
        int spare = size - knownSize();
        for (int i = 0, before = 0, open = 0; i < groups.size(); i++) {
            // Groups of unknown length share the spare elements, so a group's ends are known only within limits.
            Group group = groups.get(i);
            int earliest = before + (open > 0 && open == unknownGroups() ? spare : 0);
            open += group.count == UNKNOWN ? 1 : 0;
            before += group.count == UNKNOWN ? 0 : Math.abs(group.count);
            if (index >= earliest && index < before + (open > 0 ? spare : 0)) {
                sources.add(Text.show(group.name));
            }
        }
        return value + " at index " + index
                + (sources.isEmpty() ? "" : ", which comes from " + String.join(" or ", sources))
                + ", but features must be finite"
                + (sources.isEmpty() || !Double.isNaN(value)
                        ? ""
                        : ". Set the VectorAssembler's handleInvalid to skip, to leave such rows out, or fill the gaps with an Imputer.");
    }

    public MillraceException unknown(String name) {
        List<String> known = groups.stream()
                .map(group -> group.count == SINGLE ? group.name : group.name + "_0")
                .toList();
        return new MillraceException("the vector has no element named \"" + name + "\". " + Text.suggest(name, known));
    }

    private static int offsetIn(Group group, String name) {
        if (group.count == SINGLE) {
            return group.name.equals(name) ? 0 : -1;
        }
        Integer offset =
                name.startsWith(group.name + "_") ? Ints.tryParse(name.substring(group.name.length() + 1)) : null;
        return offset != null && (group.count == UNKNOWN || offset < group.count) ? offset : -1;
    }

    private long unknownGroups() {
        return groups.stream().filter(group -> group.count == UNKNOWN).count();
    }

    private int knownSize() {
        return groups.stream()
                .filter(group -> group.count != UNKNOWN)
                .mapToInt(group -> Math.abs(group.count))
                .sum();
    }
}
