package dev.millrace.internal.records;

import com.google.common.base.Strings;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Schema;
import dev.millrace.internal.io.values.Spellings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A label's place in a schema: a field, or a path into nested records such as {@code device.category}. */
public final class Labels {
    private Labels() {}

    /** Null if the schema lacks it. */
    public static @Nullable Field find(Schema schema, String label) {
        Field parent = parentOf(schema, label);
        if (parent != null) {
            return find(parent.type().schema(), within(parent, label));
        }
        return schema.has(label) ? schema.field(label) : null;
    }

    /** With the label as a field that may be null. If the schema lacks it, it gets the given type. */
    static Schema with(Schema schema, String label, DataType<?> type) {
        Field parent = parentOf(schema, label);
        if (parent != null) {
            return replace(
                    schema,
                    parent,
                    DataType.recordOf(with(parent.type().schema(), within(parent, label), type)),
                    parent.nullable());
        }
        return schema.has(label)
                ? replace(schema, schema.field(label), schema.field(label).type(), true)
                : schema.with(Field.of(label, type));
    }

    static Schema without(Schema schema, String label) {
        Field parent = parentOf(schema, label);
        if (parent == null) {
            return schema.without(label);
        }
        Schema rest = without(parent.type().schema(), within(parent, label));
        return rest.size() == 0
                ? schema.without(parent.name())
                : replace(schema, parent, DataType.recordOf(rest), parent.nullable());
    }

    /** The record that a path starts in; null if the label is no path. A field whose own name has a dot comes first. */
    private static @Nullable Field parentOf(Schema schema, String label) {
        for (Field field : schema.has(label) ? List.<Field>of() : schema.fields()) {
            if (label.startsWith(field.name() + ".") && field.type().kind() == DataType.Kind.ARRAY) {
                throw new MillraceException("the label \"" + label + "\" leads through the array \"" + field.name()
                        + "\", but must be one value for each record");
            } else if (label.startsWith(field.name() + ".") && field.type().kind() == DataType.Kind.RECORD) {
                return field;
            }
        }
        return null;
    }

    private static String within(Field parent, String label) {
        return label.substring(parent.name().length() + 1);
    }

    private static Schema replace(Schema schema, Field old, DataType<?> type, boolean nullable) {
        return Schema.of(schema.fields().stream()
                .map(field -> field.equals(old) ? new Field(old.name(), type, nullable, old.metadata()) : field)
                .toList());
    }

    /** A label's value as text, without spaces around it; null if it has none. */
    public static @Nullable String textOf(@Nullable Object value) {
        return value == null ? null : Strings.emptyToNull(Spellings.trim(value.toString()));
    }
}
