package dev.millrace.data;

import dev.millrace.MillraceException;
import java.io.Serializable;

/** A named column, or a field of a nested record. */
public record Field(String name, DataType<?> type, boolean nullable, Metadata metadata) implements Serializable {
    /**
     * Checks the name.
     *
     * @throws MillraceException if the name is empty
     */
    public Field {
        if (name.isEmpty()) {
            throw new MillraceException("a column name must not be empty");
        }
    }

    /**
     * Returns a nullable field with no metadata.
     *
     * @throws MillraceException if the name is empty
     */
    public static Field of(String name, DataType<?> type) {
        return new Field(name, type, true, Metadata.NONE);
    }

    /** Returns a copy of this field that refuses null values. */
    public Field notNull() {
        return new Field(name, type, false, metadata);
    }

    /** Returns a copy of this field in which the given metadata replaces all earlier metadata. */
    public Field withMetadata(Metadata newMetadata) {
        return new Field(name, type, nullable, newMetadata);
    }

    @Override
    public String toString() {
        return SchemaParser.quote(name) + ": " + type + (nullable ? "" : " not null");
    }
}
