package dev.millrace.internal.io.files;

import dev.millrace.data.Row;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Takes records that are read without a schema. A method that takes one returns whether more are wanted. */
public interface UntypedReceiver {
    /** A record as maps, lists and single values. */
    boolean add(Map<String, @Nullable Object> record);

    /** A record that cannot be read. */
    boolean skip(String why);

    /** The path of a field that the input states, and that no column can hold. */
    void leaveOut(String path);

    /** A record that has been read with the schema that its own input states. */
    default boolean add(Row row) {
        return add(membersOf(row));
    }

    private static Map<String, @Nullable Object> membersOf(Row row) {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        IntStream.range(0, row.size())
                .forEach(i -> members.put(row.schema().field(i).name(), untyped(row.get(i))));
        return members;
    }

    private static @Nullable Object untyped(@Nullable Object value) {
        if (value instanceof Row row) {
            return membersOf(row);
        } else if (value instanceof List<?> items) {
            return items.stream()
                    .<@Nullable Object>map(UntypedReceiver::untyped)
                    .toList();
        }
        return value;
    }
}
