package dev.millrace.internal.storage.store;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Metadata;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.io.json.FieldDefaults;
import dev.millrace.internal.io.values.ColumnNames;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The defaults and aliases that an Avro schema gives its fields, which a schema's text does not hold. Each field goes by its path. */
final class FieldNotes {
    private static final Map<String, String> KEYS =
            ImmutableMap.of("default", FieldDefaults.KEY, "aliases", ColumnNames.ALIASES);

    private FieldNotes() {}

    /** Null if there are none. */
    static @Nullable Map<String, Map<String, List<String>>> of(Schema schema) {
        Map<String, Map<String, List<String>>> notes = new TreeMap<>();
        var unused = change(schema, "", (path, field) -> {
            KEYS.forEach((name, key) -> {
                if (!field.metadata().get(key).isEmpty()) {
                    notes.computeIfAbsent(path, any -> new TreeMap<>())
                            .put(name, field.metadata().get(key));
                }
            });
            return field;
        });
        return notes.isEmpty() ? null : notes;
    }

    static Schema restore(Schema schema, Json.Members notes) {
        return notes.map().isEmpty()
                ? schema
                : change(schema, "", (path, field) -> {
                    Metadata metadata = field.metadata();
                    for (Map.Entry<String, String> key : KEYS.entrySet()) {
                        metadata = metadata.with(
                                key.getValue(),
                                Lists.transform(notes.object(path).list(key.getKey()), String::valueOf));
                    }
                    return field.withMetadata(metadata);
                });
    }

    private static Schema change(Schema schema, String prefix, BiFunction<String, Field, Field> change) {
        return Schema.of(schema.fields().stream()
                .map(field -> change.apply(
                        prefix + field.name(),
                        new Field(
                                field.name(),
                                change(field.type(), prefix + field.name() + ".", change),
                                field.nullable(),
                                field.metadata())))
                .toList());
    }

    private static DataType<?> change(DataType<?> type, String prefix, BiFunction<String, Field, Field> change) {
        return switch (type.kind()) {
            case ARRAY -> DataType.arrayOf(change(type.elementType(), prefix, change));
            case RECORD -> DataType.recordOf(change(type.schema(), prefix, change));
            default -> type;
        };
    }
}
