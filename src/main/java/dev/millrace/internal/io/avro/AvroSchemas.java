package dev.millrace.internal.io.avro;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Metadata;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.io.json.FieldDefaults;
import dev.millrace.internal.io.values.ColumnNames;
import java.nio.ByteBuffer;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericFixed;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/** Reads Avro schemas as ours. */
public final class AvroSchemas {
    private AvroSchemas() {}

    /** Reads an {@code .avsc} file's text, which must describe a record. */
    public static Schema parse(String json) {
        return type(read(json), "", new HashSet<>()).schema();
    }

    /** A record's schema with its fields under the names that ours has for them: a model's label may not be the job's. Any further fields of ours are added as optional. */
    public static org.apache.avro.Schema renamed(String json, Schema names) {
        org.apache.avro.Schema avro = read(json);
        return org.apache.avro.Schema.createRecord(
                avro.getName(),
                avro.getDoc(),
                avro.getNamespace(),
                false,
                Stream.concat(
                                avro.getFields().stream()
                                        .map(field -> new org.apache.avro.Schema.Field(
                                                names.field(field.pos()).name(),
                                                field.schema(),
                                                field.doc(),
                                                field.defaultVal())),
                                names.fields().stream()
                                        .skip(avro.getFields().size())
                                        .map(field -> new org.apache.avro.Schema.Field(
                                                field.name(),
                                                orNull(of(field.type(), field.name())),
                                                null,
                                                org.apache.avro.JsonProperties.NULL_VALUE)))
                        .toList());
    }

    /** Avro's own form of the schema. */
    public static org.apache.avro.Schema read(String json) {
        org.apache.avro.Schema avro;
        try {
            avro = new org.apache.avro.Schema.Parser().parse(json);
        } catch (RuntimeException e) {
            String why = e.getCause() instanceof JsonProcessingException bad
                    ? bad.getOriginalMessage().replaceFirst("(?s) \\(start marker.*", "") + ", on line "
                            + bad.getLocation().getLineNr()
                    : e.getMessage();
            throw new MillraceException("not a valid Avro schema: " + why, e);
        }
        if (avro.getType() != org.apache.avro.Schema.Type.RECORD) {
            throw new MillraceException(
                    "the Avro schema must be a record, but is " + avro.getType().getName());
        }
        return avro;
    }

    /** The fields of a record that a column can hold, at any depth. Any kind of time or date is a timestamp. */
    public static Schema usableFields(String json) {
        return usableFields(read(json), path -> {});
    }

    /** The same for a schema that may not be a record, and then has no fields. It reports the path of each other field. */
    public static Schema usableFields(org.apache.avro.Schema avro, Consumer<String> unusable) {
        DataType<?> type = usable(avro, "", new HashSet<>(), unusable);
        return type != null && type.kind() == DataType.Kind.RECORD ? type.schema() : Schema.of();
    }

    private static @Nullable DataType<?> usable(
            org.apache.avro.Schema avro, String prefix, Set<String> enclosing, Consumer<String> unusable) {
        String logical = Objects.toString(avro.getProp("logicalType"), "");
        if (logical.contains("timestamp") || logical.equals("date")) {
            return DataType.TIMESTAMP;
        }
        switch (avro.getType()) {
            case UNION -> {
                var branches = avro.getTypes().stream()
                        .filter(branch -> !branch.isNullable())
                        .toList();
                return branches.size() == 1 ? usable(branches.get(0), prefix, enclosing, unusable) : null;
            }
            case ARRAY -> {
                DataType<?> element = usable(avro.getElementType(), prefix, enclosing, unusable);
                if (logical.equals("vector")) {
                    return DataType.VECTOR;
                }
                return element == null ? null : DataType.arrayOf(element);
            }
            case RECORD -> {
                Set<String> within = new HashSet<>(enclosing);
                if (!within.add(avro.getFullName())) {
                    return null;
                }
                List<Field> fields = new ArrayList<>();
                for (org.apache.avro.Schema.Field field : avro.getFields()) {
                    DataType<?> type = usable(field.schema(), prefix + field.name() + ".", within, unusable);
                    if (type == null) {
                        unusable.accept(prefix + field.name());
                    } else {
                        fields.add(Field.of(field.name(), type));
                    }
                }
                return DataType.recordOf(Schema.of(fields));
            }
            case MAP, NULL -> {
                return null;
            }
            default -> {
                return logical.equals("decimal") ? DataType.DOUBLE : type(avro, "", enclosing);
            }
        }
    }

    private static DataType<?> type(org.apache.avro.Schema avro, String path, Set<String> enclosing) {
        String logical = Objects.toString(avro.getProp("logicalType"), "");
        return switch (avro.getType()) {
            case BOOLEAN -> DataType.BOOLEAN;
            case INT -> DataType.INT;
            case LONG -> logical.equals("timestamp-millis") ? DataType.TIMESTAMP : DataType.LONG;
            case FLOAT -> DataType.FLOAT;
            case DOUBLE -> DataType.DOUBLE;
            case STRING, ENUM -> DataType.STRING;
            case BYTES, FIXED -> DataType.BYTES;
            case ARRAY ->
                logical.equals("vector")
                        ? DataType.VECTOR
                        : DataType.arrayOf(type(avro.getElementType(), path, enclosing));
            case RECORD -> record(avro, path, enclosing);
            case UNION -> {
                var branches = avro.getTypes().stream()
                        .filter(branch -> !branch.isNullable())
                        .toList();
                if (branches.size() != 1) {
                    throw unsupported(path, "a union of other than null and one type");
                }
                yield type(branches.get(0), path, enclosing);
            }
            case MAP, NULL ->
                throw unsupported(path, "the Avro type " + avro.getType().getName());
        };
    }

    private static DataType<?> record(org.apache.avro.Schema avro, String path, Set<String> enclosing) {
        if (!enclosing.add(avro.getFullName())) {
            throw unsupported(path, "a record that contains itself");
        }
        List<Field> fields = new ArrayList<>();
        for (org.apache.avro.Schema.Field field : avro.getFields()) {
            DataType<?> type =
                    type(field.schema(), path.isEmpty() ? field.name() : path + "." + field.name(), enclosing);
            Object fallback = field.hasDefaultValue() ? GenericData.get().getDefaultValue(field) : null;
            Metadata metadata = fallback == null
                    ? Metadata.NONE
                    : Metadata.NONE.with(FieldDefaults.KEY, List.of(Json.line(plain(fallback))));
            fields.add(new Field(
                    field.name(),
                    type,
                    field.schema().isNullable(),
                    metadata.with(ColumnNames.ALIASES, List.copyOf(field.aliases()))));
        }
        enclosing.remove(avro.getFullName());
        return DataType.recordOf(Schema.of(fields));
    }

    /** A default as our JSON has it, in which bytes are Base64. */
    private static Object plain(Object value) {
        if (value instanceof GenericRecord record) {
            Map<String, Object> members = new LinkedHashMap<>();
            record.getSchema().getFields().stream()
                    .filter(field -> record.get(field.pos()) != null)
                    .forEach(field -> members.put(field.name(), plain(record.get(field.pos()))));
            return members;
        } else if (value instanceof Collection<?> items) {
            return items.stream().map(item -> item == null ? null : plain(item)).toList();
        } else if (value instanceof ByteBuffer buffer) {
            byte[] bytes = new byte[buffer.remaining()];
            buffer.duplicate().get(bytes);
            return bytes;
        } else if (value instanceof GenericFixed fixed) {
            return fixed.bytes();
        }
        return value instanceof Number || value instanceof Boolean ? value : value.toString();
    }

    private static MillraceException unsupported(String path, String what) {
        return new MillraceException(
                "field \"" + path + "\" is " + what + ", which no column can hold; leave it out of the schema");
    }

    /** The fields of a writer's schema, nested ones as paths. */
    static List<String> paths(org.apache.avro.Schema avro) {
        return paths(avro, "", 0).limit(1000).toList();
    }

    private static Stream<String> paths(org.apache.avro.Schema avro, String prefix, int depth) {
        return switch (depth > 8 ? org.apache.avro.Schema.Type.NULL : avro.getType()) {
            case UNION -> avro.getTypes().stream().flatMap(branch -> paths(branch, prefix, depth + 1));
            case ARRAY -> paths(avro.getElementType(), prefix, depth + 1);
            case RECORD ->
                avro.getFields().stream()
                        .flatMap(field -> Stream.concat(
                                Stream.of(prefix + field.name()),
                                paths(field.schema(), prefix + field.name() + ".", depth + 1)));
            default -> Stream.empty();
        };
    }

    /** The Avro schema that holds rows of ours. Characters that Avro does not allow in a name become underscores. */
    public static org.apache.avro.Schema of(Schema schema, String name) {
        return org.apache.avro.Schema.createRecord(
                name,
                null,
                "dev.millrace",
                false,
                schema.fields().stream()
                        .map(field -> {
                            String legal = field.name().replaceAll("\\W", "_").replaceFirst("^\\d", "_$0");
                            org.apache.avro.Schema type = of(field.type(), name + "_" + legal);
                            return field.nullable()
                                    ? new org.apache.avro.Schema.Field(
                                            legal, orNull(type), null, org.apache.avro.JsonProperties.NULL_VALUE)
                                    : new org.apache.avro.Schema.Field(legal, type);
                        })
                        .toList());
    }

    private static org.apache.avro.Schema of(DataType<?> type, String name) {
        var types = org.apache.avro.SchemaBuilder.builder();
        return switch (type.kind()) {
            case RECORD -> of(type.schema(), name);
            case ARRAY -> types.array().items(orNull(of(type.elementType(), name)));
            case VECTOR -> types.array().prop("logicalType", "vector").items().doubleType();
            case TIMESTAMP -> org.apache.avro.LogicalTypes.timestampMillis().addToSchema(types.longType());
            default ->
                org.apache.avro.Schema.create(
                        org.apache.avro.Schema.Type.valueOf(type.kind().name()));
        };
    }

    private static org.apache.avro.Schema orNull(org.apache.avro.Schema type) {
        return org.apache.avro.Schema.createUnion(
                org.apache.avro.Schema.create(org.apache.avro.Schema.Type.NULL), type);
    }

    /** What a number counts, for the name of a logical type of dates or timestamps. */
    public static ChronoUnit unitOf(String logical) {
        if (logical.equals("date")) {
            return ChronoUnit.DAYS;
        } else if (logical.endsWith("micros")) {
            return ChronoUnit.MICROS;
        }
        return logical.endsWith("nanos") ? ChronoUnit.NANOS : ChronoUnit.MILLIS;
    }
}
