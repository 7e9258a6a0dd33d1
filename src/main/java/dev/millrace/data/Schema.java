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

/** The ordered columns of a row. Immutable. Names are case-sensitive. */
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

    public static Schema of(Field... fields) {
        return new Schema(List.of(fields));
    }

    public static Schema of(List<Field> fields) {
        return new Schema(fields);
    }

    /** Reads Spark's DDL, as in {@code "uid string not null, visits array<struct<url: string>>, features vector"}. */
    public static Schema parse(String ddl) {
        return SchemaParser.parse(ddl);
    }

    public List<Field> fields() {
        return fields;
    }

    public List<String> names() {
        return fields.stream().map(Field::name).toList();
    }

    public int size() {
        return fields.size();
    }

    public boolean has(String name) {
        return positions.containsKey(name);
    }

    public int indexOf(String name) {
        Integer position = positions.get(name);
        if (position == null) {
            throw new MillraceException("there is no column \"" + name + "\". " + Text.suggest(name, names()));
        }
        return position;
    }

    public Field field(int index) {
        return fields.get(index);
    }

    public Field field(String name) {
        return fields.get(indexOf(name));
    }

    /** This schema with one more column at the end. */
    public Schema with(Field field) {
        List<Field> longer = new ArrayList<>(fields);
        longer.add(field);
        return new Schema(longer);
    }

    /** This schema without a column, if it has it. */
    public Schema without(String name) {
        return new Schema(
                fields.stream().filter(field -> !field.name().equals(name)).toList());
    }

    /** A row of this schema. Values are checked; numbers are widened, and Java arrays become lists. */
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

    /** The spelling that {@link #parse} reads. It leaves out metadata. */
    @Override
    public String toString() {
        return fields.stream().map(Field::toString).collect(Collectors.joining(", "));
    }
}
