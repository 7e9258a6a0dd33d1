package dev.millrace.internal.io.objects;

import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.Row;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.Binder;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.io.json.FieldDefaults;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.internal.io.values.NullWords;
import java.io.Serializable;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Reads the columns of a program's own rows as a model's training input was read. It leaves alone the columns for which that changes nothing. */
public record AsTrained(Schema trained, Meanings meanings) implements Serializable {
    /** The given schema, with the trained type wherever values can be converted to it. */
    public static Schema adopt(Schema given, Schema trained, Dialect dialect) {
        return adopt(given, trained, (from, to) -> converts(from, to) || ObjectValues.standsFor(from, to, dialect));
    }

    private static boolean converts(DataType<?> given, DataType<?> trained) {
        return switch (trained.kind()) {
            case INT, LONG, FLOAT, DOUBLE -> given.isNumeric();
            case VECTOR ->
                given.kind() == DataType.Kind.ARRAY && given.elementType().isNumeric();
            case ARRAY -> given.equals(DataType.VECTOR) && trained.elementType().equals(DataType.DOUBLE);
            default -> false;
        };
    }

    private static Schema adopt(Schema given, Schema trained, BiPredicate<DataType<?>, DataType<?>> converts) {
        return Schema.of(given.fields().stream()
                .map(field -> trained.has(field.name()) ? adopt(field, trained.field(field.name()), converts) : field)
                .toList());
    }

    private static Field adopt(Field given, Field trained, BiPredicate<DataType<?>, DataType<?>> converts) {
        DataType<?> type = adopt(given.type(), trained.type(), converts);
        boolean defaulted = !trained.nullable() && FieldDefaults.hasDefault(trained) && type.equals(trained.type());
        Metadata metadata = defaulted
                ? given.metadata().with(FieldDefaults.KEY, trained.metadata().get(FieldDefaults.KEY))
                : given.metadata();
        return new Field(given.name(), type, !defaulted, metadata);
    }

    private static DataType<?> adopt(
            DataType<?> given, DataType<?> trained, BiPredicate<DataType<?>, DataType<?>> converts) {
        if (converts.test(given, trained)) {
            return trained;
        } else if (given.kind() == DataType.Kind.ARRAY && trained.kind() == given.kind()) {
            return DataType.arrayOf(adopt(given.elementType(), trained.elementType(), converts));
        }
        return given.kind() == DataType.Kind.RECORD && trained.kind() == given.kind()
                ? DataType.recordOf(adopt(given.schema(), trained.schema(), converts))
                : given;
    }

    /** One for each column, so that a column which nothing needs is not read. */
    public List<Step> steps(Schema input) {
        Dialect dialect = ObjectValues.dialect(Dialect.UNKNOWN, meanings);
        return input.fields().stream()
                .filter(given -> trained.has(given.name())
                        && changes(
                                given.name(),
                                given.type(),
                                trained.field(given.name()).type(),
                                dialect))
                .map(given -> Step.of("the input", binder -> reading(binder, given, dialect)))
                .toList();
    }

    private boolean changes(String path, DataType<?> given, DataType<?> wanted, Dialect dialect) {
        if (given.kind() == DataType.Kind.ARRAY && wanted.kind() == given.kind()) {
            return changes(path + "[]", given.elementType(), wanted.elementType(), dialect);
        } else if (given.kind() == DataType.Kind.RECORD && wanted.kind() == given.kind()) {
            return given.schema().fields().stream()
                    .filter(field -> wanted.schema().has(field.name()))
                    .anyMatch(field -> changes(
                            path + "." + field.name(),
                            field.type(),
                            wanted.schema().field(field.name()).type(),
                            dialect));
        }
        NullWords words = new NullWords(dialect.nullValues());
        boolean atTop = trained.has(path) || path.startsWith(meanings.events() + "[].");
        return ObjectValues.standsFor(given, wanted, dialect)
                || (atTop
                        && (given.equals(DataType.STRING)
                                ? !words.isEmpty()
                                : given.isNumeric() && words.hasNumbers()));
    }

    private RowFunction reading(Binder binder, Field given, Dialect dialect) {
        Schema one = Schema.of(given);
        Schema read = adopt(
                one,
                trained,
                (from, to) ->
                        (from.isNumeric() && to.equals(DataType.DOUBLE)) || ObjectValues.standsFor(from, to, dialect));
        ObjectReader reader = new ObjectReader(read, FieldSelection.all(), dialect);
        Input<Object> input = binder.input(given.name());
        Output<Object> output = binder.overwrite(read.field(0));
        return row -> output.set(
                row,
                reader.read(Row.wrap(one, new @Nullable Object[] {input.get(row)}))
                        .get(0));
    }
}
