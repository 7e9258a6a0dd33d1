package dev.millrace.data;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The ordered columns of a row. Names are case-sensitive. A schema is immutable, so threads may share it.
 *
 * <pre>{@code
 * Schema schema = Schema.parse("id long not null, text string");
 * Schema labelled = schema.with(Field.of("label", DataType.DOUBLE));
 * Row row = labelled.row(1L, "cheap pills", 1.0);
 * }</pre>
 */
public final class Schema implements Serializable {
    private final List<Field> fields;
    private final Map<String, Integer> positions = new HashMap<>();

    /** The last equal schema. Each row of a stream is checked against a copy of its own schema. A race here does no harm. */
    private transient @Nullable Schema twin;

    private Schema(List<Field> fields) {
        this.fields = List.copyOf(fields);
        for (Field field : fields) {
            if (positions.put(field.name(), positions.size()) != null) {
                throw new MillraceException("column \"" + field.name() + "\" appears twice");
            }
        }
    }

    /**
     * Returns a schema with these columns, in this order.
     *
     * @throws MillraceException if a name appears twice
     */
    public static Schema of(Field... fields) {
        return new Schema(List.of(fields));
    }

    /**
     * Returns a schema with the list's columns, in the list's order.
     *
     * @throws MillraceException if a name appears twice
     */
    public static Schema of(List<Field> fields) {
        return new Schema(fields);
    }

    /**
     * Returns the schema that a text in Spark's DDL describes, such as {@code "uid string not null, visits
     * array<struct<url: string>>, features vector"}.
     *
     * @throws MillraceException if the text is malformed, names an unknown type, or has a column name twice
     */
    public static Schema parse(String ddl) {
        return SchemaParser.parse(ddl);
    }

    public List<Field> fields() {
        return fields;
    }

    /** Returns the names of the columns, in order. */
    public List<String> names() {
        return fields.stream().map(Field::name).toList();
    }

    /** Returns the number of columns. A nested record counts as one. */
    public int size() {
        return fields.size();
    }

    /** Returns whether a column has this name. Fields of nested records do not count. */
    public boolean has(String name) {
        return positions.containsKey(name);
    }

    /**
     * Returns the position of a column, counted from 0.
     *
     * @throws MillraceException if there is no such column
     */
    public int indexOf(String name) {
        Integer position = positions.get(name);
        if (position == null) {
            throw new MillraceException("there is no column \"" + name + "\". " + Text.suggest(name, names()));
        }
        return position;
    }

    /**
     * Returns the column at a position, counted from 0.
     *
     * @throws IndexOutOfBoundsException if the schema has no such position
     */
    public Field field(int index) {
        return fields.get(index);
    }

    /**
     * Returns the column with this name.
     *
     * @throws MillraceException if there is no such column
     */
    public Field field(String name) {
        return fields.get(indexOf(name));
    }

    /**
     * Returns a schema with one more column at the end.
     *
     * @throws MillraceException if a column already has that name
     */
    public Schema with(Field field) {
        List<Field> longer = new ArrayList<>(fields);
        longer.add(field);
        return new Schema(longer);
    }

    /** Returns a schema without the named column. An unknown name is ignored. */
    public Schema without(String name) {
        return new Schema(
                fields.stream().filter(field -> !field.name().equals(name)).toList());
    }

    /**
     * Returns a row of this schema, with one value for each column. Numbers are widened to the column's type, Java
     * arrays become lists, and a long in a timestamp column is read as epoch milliseconds.
     *
     * @throws MillraceException if the number of values differs from the number of columns, or a value does not fit its
     *     column
     */
    public Row row(@Nullable Object... values) {
        return Conformer.MILLIS.row(this, Row.of(values), "");
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // It is the short cut.
    public boolean equals(@Nullable Object other) {
        if (this == other || (other != null && other == twin)) {
            return true;
        }
        if (other instanceof Schema that && fields.equals(that.fields)) {
            twin = that;
            return true;
        }
        return false;
    }

    @Override
    public int hashCode() {
        return fields.hashCode();
    }

    /** Returns the spelling that {@link #parse} reads, which leaves out metadata. */
    @Override
    public String toString() {
        return fields.stream().map(Field::toString).collect(Collectors.joining(", "));
    }
}
