package dev.millrace.internal.commands.guess;

import dev.millrace.internal.base.Json;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes the parts of a job file. */
final class YamlText {
    private static final int WIDTH = 110;

    /** YAML takes these for line breaks, or refuses them. */
    private static final Pattern SPECIAL = Pattern.compile("[\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}\\x{fffe}\\x{ffff}]");

    private YamlText() {}

    static String comment(String text) {
        return "# " + SPECIAL.matcher(text).replaceAll(" ");
    }

    /** A key with its value. Each member of a map has a line of its own. */
    static List<String> entry(String key, Object value) {
        if (!(value instanceof Map<?, ?> members)) {
            return List.of(key + ": " + value(value));
        }
        List<String> lines = new ArrayList<>(List.of(key + ":"));
        members.forEach((name, member) -> entry(value(name), member).forEach(line -> lines.add("  " + line)));
        return lines;
    }

    /** Whether the text can stand in a job file without escapes. */
    static boolean isPrintable(String text) {
        return !SPECIAL.matcher(text).find();
    }

    /** A value in YAML's flow style, quoted only where it must be. */
    static String value(Object value) {
        if (value instanceof List<?> items) {
            return items.stream().map(YamlText::value).collect(Collectors.joining(", ", "[", "]"));
        }
        String text =
                value instanceof BigDecimal number ? number.stripTrailingZeros().toPlainString() : value.toString();
        if (text.matches("(?i)(?!null$)(\\.\\./|/)*[\\w$][\\w./-]*")) {
            return text;
        }
        return isPrintable(text)
                ? "'" + text.replace("'", "''") + "'"
                : SPECIAL.matcher(Json.line(text))
                        .replaceAll(found ->
                                "\\\\u%04x".formatted((int) found.group().charAt(0)));
    }

    /** Items with commas between them, on as many lines as they need. */
    static List<String> wrapped(String start, String indent, List<String> items, String end) {
        List<String> lines = new ArrayList<>();
        StringBuilder line = new StringBuilder(start);
        for (int i = 0; i < items.size(); i++) {
            if (i > 0 && line.length() + items.get(i).length() > WIDTH) {
                lines.add(line.toString());
                line = new StringBuilder(indent);
            } else if (i > 0) {
                line.append(' ');
            }
            line.append(items.get(i)).append(i + 1 < items.size() ? "," : end);
        }
        lines.add(line.toString());
        return lines;
    }
}
