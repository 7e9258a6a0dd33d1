package dev.millrace.internal.io;

import dev.millrace.internal.engine.operators.RecordPosition;
import dev.millrace.internal.engine.operators.RowSource;
import dev.millrace.internal.io.values.KnowsMeanings;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/** A bounded input that a command reads: files, or a topic. */
public interface BoundedInput extends RowSource, KnowsMeanings {
    /** As the user named it. */
    String location();

    /** A file with its size, or a partition with its end. */
    record Part(String name, @Nullable Long bytes, @Nullable Long endOffset) {}

    List<Part> parts();

    /** A position is that of a byte, or an offset. */
    @Override
    default boolean numbersRows() {
        return false;
    }

    /** For each split, how many records lie before it, which may take a pass over the input; null if splits have no order. */
    default long @Nullable [] countRecordsBeforeSplits() {
        return null;
    }

    /** Of all files; 0 for a topic. */
    default long bytes() {
        return parts().stream()
                .mapToLong(part -> Objects.requireNonNullElse(part.bytes(), 0L))
                .sum();
    }

    /** The fields that its first records really have, nested ones as paths. */
    Collection<String> fields();

    /** The fields that some records really have, where those may differ from the first. */
    default Map<RecordPosition, Collection<String>> fieldsAt(SortedSet<RecordPosition> places) {
        return Map.of();
    }

    /** A sentence on why it may not have the fields that were expected; empty if nothing suggests itself. */
    default String advice() {
        return "";
    }

    /** The width that was given to its vectors, if its format does not state one. */
    default @Nullable Integer vectorSize() {
        return null;
    }

    /** What the user should know of how it was understood. */
    default List<String> notes() {
        return List.of();
    }

    /** Whether a file written to this path would be, or overwrite, part of it. */
    default boolean includes(Path path) {
        return false;
    }
}
