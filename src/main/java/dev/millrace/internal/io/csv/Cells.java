package dev.millrace.internal.io.csv;

import com.google.common.base.Splitter;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Metadata;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.json.FieldDefaults;
import dev.millrace.internal.io.json.JsonReaders;
import dev.millrace.internal.io.values.ColumnNames;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.NullWords;
import dev.millrace.internal.io.values.Numbers;
import dev.millrace.internal.io.values.Spellings;
import dev.millrace.internal.io.values.Times;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the cells of a table's record into a row. */
public final class Cells {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{([^{}]+)}");

    private record Wanted(int index, Function<List<String>, @Nullable Object> reader) {}

    private final List<Wanted> wanted = new ArrayList<>();
    private final List<String> header;
    private final Schema schema;
    private final Dialect dialect;
    private final JsonReaders readers;
    private final NullWords nullWords;

    /** The cells up to the last one that has a name. */
    private final int named;

    public Cells(List<String> header, Schema schema, FieldSelection reads, Dialect dialect, boolean allColumns) {
        this.header = header;
        this.schema = schema;
        this.dialect = dialect;
        readers = new JsonReaders(dialect);
        nullWords = new NullWords(dialect.nullValues());
        named = IntStream.range(0, header.size())
                        .filter(i -> !header.get(i).isBlank())
                        .max()
                        .orElse(-1)
                + 1;
        for (int i = 0; i < schema.size(); i++) {
            FieldSelection part = reads.field(i);
            if (part != null) {
                wanted.add(new Wanted(i, reader(schema.field(i), part, allColumns)));
            }
        }
    }

    /** Null if a field is made by a recipe, or two fields are read from one column. */
    @Nullable
    QuickCells quick(CellSyntax syntax) {
        QuickCells.Target[] targets = new QuickCells.Target[header.size()];
        @Nullable Object[] absent = new Object[schema.size()];
        for (Wanted each : wanted) {
            Field field = schema.field(each.index());
            int column = ColumnNames.find(field, header);
            if (column < 0 ? dialect.fromColumns().containsKey(field.name()) : targets[column] != null) {
                return null;
            } else if (column < 0) {
                absent[each.index()] = each.reader().apply(List.of());
            } else {
                Function<String, @Nullable Object> lenient =
                        text -> each.reader().apply(Collections.nCopies(header.size(), text));
                targets[column] = new QuickCells.Target(each.index(), Row.Unboxed.of(field.type()), lenient);
            }
        }
        return new QuickCells(schema, targets, absent, syntax, dialect, header, readers::startRecord);
    }

    /** The plain names of the columns that a header may have. */
    static Set<String> columnsFor(Schema schema, Dialect dialect) {
        return Stream.concat(
                        schema.fields().stream()
                                .flatMap(field -> Stream.concat(
                                        Stream.of(field.name()), field.metadata().get(ColumnNames.ALIASES).stream())),
                        dialect.fromColumns().values().stream()
                                .flatMap(recipe -> Stream.concat(Stream.of(recipe), columnsOf(recipe).stream())))
                .map(ColumnNames::plain)
                .collect(Collectors.toSet());
    }

    private static List<String> columnsOf(String recipe) {
        List<String> placeholders = PLACEHOLDER
                .matcher(recipe)
                .results()
                .map(found -> found.group(1))
                .toList();
        return placeholders.isEmpty() ? List.of(recipe.replaceFirst("\\..*", "")) : placeholders;
    }

    /** Settles the decimal mark and the order of dates, where the cells that show them all agree. That overrules a model's default. */
    static Dialect conventions(List<String> header, Collection<List<String>> rows, Schema schema, Dialect given) {
        Map<String, Set<String>> seen = new HashMap<>();
        List<String> plain = header.stream().map(ColumnNames::plain).toList();
        for (Field field : schema.fields()) {
            int cell = plain.indexOf(ColumnNames.plain(field.name()));
            boolean time = field.type().equals(DataType.TIMESTAMP);
            if (cell >= 0 && (time || field.type().isNumeric())) {
                Set<String> signs =
                        seen.computeIfAbsent(time ? Dialect.DATE_ORDER : Dialect.DECIMAL, option -> new HashSet<>());
                for (List<String> row : rows) {
                    String text = row.size() == header.size() ? row.get(cell).strip() : "";
                    // Digits alone show no mark, and only a comma or a second point can speak against the point.
                    int point = text.indexOf('.');
                    if (time
                            || text.contains(",")
                            || (point >= 0 && (!signs.contains("point") || point != text.lastIndexOf('.')))) {
                        signs.add(time ? Times.orderOf(text) : Numbers.markOf(text));
                    }
                }
                signs.remove("");
            }
        }
        Dialect dialect = given;
        for (Map.Entry<String, Set<String>> signs : seen.entrySet()) {
            if (signs.getValue().size() == 1 && !given.isGiven(signs.getKey())) {
                dialect =
                        dialect.with(signs.getKey(), signs.getValue().iterator().next());
            }
        }
        return dialect;
    }

    private Function<List<String>, @Nullable Object> reader(Field field, FieldSelection part, boolean required) {
        Function<@Nullable String, @Nullable Object> reader = readers.cell(field, part);
        int cell = ColumnNames.find(field, header);
        String recipe = dialect.fromColumns().get(field.name());
        // A recipe may be the name of a column that has a dot in it.
        int source = cell < 0 && recipe != null ? indexOf(recipe) : cell;
        if (source >= 0) {
            return cells -> reader.apply(textOf(cells, source));
        }
        if (recipe == null || (!required && columnsOf(recipe).stream().allMatch(column -> indexOf(column) < 0))) {
            if (required || FieldDefaults.isRequired(field)) {
                throw missing(field.name());
            }
            Object fallback = FieldDefaults.of(field);
            return cells -> fallback;
        }
        int[] sources = columnsOf(recipe).stream()
                .mapToInt(column -> {
                    if (indexOf(column) < 0) {
                        throw missing(column);
                    }
                    return indexOf(column);
                })
                .toArray();
        if (!PLACEHOLDER.matcher(recipe).find()) {
            Function<@Nullable String, @Nullable Object> nested =
                    path(Splitter.on('.').splitToList(recipe), field, part);
            return cells -> nested.apply(textOf(cells, sources[0]));
        }
        String[] between = PLACEHOLDER.split(recipe, -1);
        return cells -> {
            StringBuilder text = new StringBuilder(between[0]);
            for (int i = 0; i < sources.length; i++) {
                String value = textOf(cells, sources[i]);
                if (value == null || value.isBlank()) {
                    return reader.apply(null);
                }
                text.append(Spellings.trim(value)).append(between[i + 1]);
            }
            return reader.apply(text.toString());
        };
    }

    /** Reads a cell that holds JSON, and gives the value at the end of a path within it. */
    private Function<@Nullable String, @Nullable Object> path(List<String> steps, Field field, FieldSelection part) {
        Field outer = new Field(steps.get(steps.size() - 1), field.type(), field.nullable(), field.metadata());
        FieldSelection reads = part;
        for (int i = steps.size() - 2; i >= 0; i--) {
            outer = new Field(steps.get(i), DataType.recordOf(Schema.of(outer)), field.nullable(), Metadata.NONE);
            reads = reads.asField(0);
        }
        Function<@Nullable String, @Nullable Object> reader = readers.cell(outer, reads);
        return cell -> {
            Object value = reader.apply(cell);
            for (int i = 1; i < steps.size() && value != null; i++) {
                value = ((Row) value).get(0);
            }
            return value;
        };
    }

    private int indexOf(String column) {
        return ColumnNames.find(Field.of(column, DataType.STRING), header);
    }

    private MillraceException missing(String column) {
        return new MillraceException("the header has no column \"" + column + "\". Its columns are: "
                + header.stream().limit(40).map(Text::brief).toList());
    }

    private @Nullable String textOf(List<String> cells, int index) {
        String cell = cells.get(index);
        return nullWords.covers(cell) ? null : cell;
    }

    public Row row(List<String> cells) {
        // A cell too many or too few means that the others may be in the wrong columns.
        if (cells.size() < named
                || !cells.subList(Math.min(header.size(), cells.size()), cells.size()).stream()
                        .allMatch(String::isBlank)) {
            throw new MillraceException("the record has " + Text.count(cells.size(), "cell") + ", but the "
                    + (dialect.get(Dialect.HEADER).equals("false") ? "table" : "header") + " has " + header.size());
        }
        readers.startRecord();
        @Nullable Object[] values = new Object[schema.size()];
        for (Wanted each : wanted) {
            values[each.index()] = each.reader().apply(cells);
        }
        return Row.wrap(schema, values);
    }
}
