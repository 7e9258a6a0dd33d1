package dev.millrace.pipeline;

import com.google.common.base.Strings;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** Rows and schemas as text, laid out as Spark does it. */
final class Display {
    private static final int NARROWEST = 3;

    private Display() {}

    /** The list may have one row more than is shown, which tells that there are more. */
    static String rows(Schema schema, List<Row> rows, int shown, int truncate, boolean vertical) {
        List<List<String>> cells = rows.stream()
                .limit(shown)
                .map(row -> IntStream.range(0, row.size())
                        .mapToObj(i -> cut(text(row.get(i)), truncate))
                        .toList())
                .toList();
        String body = vertical
                ? vertical(schema.names(), cells)
                : table(schema.names().stream().map(name -> cut(name, truncate)).toList(), cells, truncate > 0);
        if (rows.size() <= shown) {
            return body;
        }
        return body + "only showing top " + shown + (shown == 1 ? " row\n" : " rows\n");
    }

    static String tree(Schema schema) {
        StringBuilder out = new StringBuilder("root\n");
        branches(DataType.recordOf(schema), " |", out);
        return out.toString();
    }

    private static void branches(DataType<?> type, String indent, StringBuilder out) {
        List<Field> children = switch (type.kind()) {
            case RECORD -> type.schema().fields();
            case ARRAY -> List.of(Field.of("element", type.elementType()));
            default -> List.of();
        };
        for (Field child : children) {
            String name = child.type().toString().replaceFirst("(?s)<.*", "");
            String nulls = type.kind() == DataType.Kind.ARRAY ? "containsNull" : "nullable";
            out.append(indent + "-- " + child.name() + ": " + name + " (" + nulls + " = " + child.nullable() + ")\n");
            branches(child.type(), indent + "    |", out);
        }
    }

    private static String table(List<String> names, List<List<String>> rows, boolean alignRight) {
        int[] widths = new int[names.size()];
        Arrays.setAll(
                widths,
                i -> Math.max(
                        NARROWEST,
                        widest(Stream.concat(Stream.of(names), rows.stream()).map(row -> row.get(i)))));
        String rule = Arrays.stream(widths).mapToObj("-"::repeat).collect(Collectors.joining("+", "+", "+\n"));
        Function<List<String>, String> line = row -> IntStream.range(0, widths.length)
                .mapToObj(i -> alignRight
                        ? Strings.padStart(row.get(i), widths[i], ' ')
                        : Strings.padEnd(row.get(i), widths[i], ' '))
                .collect(Collectors.joining("|", "|", "|\n"));
        return rule + line.apply(names) + rule + rows.stream().map(line).collect(Collectors.joining()) + rule;
    }

    private static String vertical(List<String> names, List<List<String>> rows) {
        int nameWidth = Math.max(NARROWEST, widest(names.stream()));
        int cellWidth = Math.max(NARROWEST, widest(rows.stream().flatMap(List::stream)));
        StringBuilder out = new StringBuilder(rows.isEmpty() ? "(0 rows)\n" : "");
        for (int r = 0; r < rows.size(); r++) {
            out.append(Strings.padEnd("-RECORD " + r, nameWidth + cellWidth + 5, '-'))
                    .append('\n');
            for (int i = 0; i < names.size(); i++) {
                out.append(" " + Strings.padEnd(names.get(i), nameWidth, ' ') + " | "
                        + Strings.padEnd(rows.get(r).get(i), cellWidth, ' ') + " \n");
            }
        }
        return out.toString();
    }

    private static int widest(Stream<String> cells) {
        return cells.mapToInt(String::length).max().orElse(0);
    }

    private static String cut(String cell, int width) {
        String text = cell.replace("\n", "\\n").replace("\r", "\\r").replace("\t", "\\t");
        if (width <= 0 || text.length() <= width) {
            return text;
        }
        return width < 4 ? text.substring(0, width) : text.substring(0, width - 3) + "...";
    }

    private static String text(@Nullable Object value) {
        if (value instanceof Vector vector) {
            return Vectors.toString(vector);
        } else if (value instanceof List<?> items) {
            return items.stream().map(Display::text).collect(Collectors.joining(", ", "[", "]"));
        } else if (value instanceof Row row) {
            return IntStream.range(0, row.size())
                    .mapToObj(i -> text(row.get(i)))
                    .collect(Collectors.joining(", ", "{", "}"));
        } else if (value instanceof byte[] bytes) {
            return "[" + HexFormat.ofDelimiter(" ").withUpperCase().formatHex(bytes) + "]";
        }
        return value == null ? "NULL" : value.toString();
    }
}
