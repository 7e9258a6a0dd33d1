package dev.millrace.internal.commands.guess;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Sets;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.io.json.JsonReaders;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Numbers;
import dev.millrace.internal.io.values.Spellings;
import dev.millrace.internal.io.values.Times;
import dev.millrace.internal.records.Labels;
import java.time.Instant;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the type of single values, and gathers what the input must be told to read them so. */
final class ScalarGuess {
    /** What people write for a missing number, beyond what every table is read with. */
    private static final Pattern NO_VALUE = Pattern.compile(
            "(?iu)[?.\\u2013\\u2014-]{1,3}|n\\.?/?a\\.?|nil|null|none|missing|unknown|undefined|nat|#\\p{L}[\\w/]*[!?]");

    private static final Pattern CODE = Pattern.compile("0\\d+|\\+\\d{7,}|\\d{16,}");
    private static final String TIME_WORDS = "time|timestamp|date|datetime|ts|at|created|updated|epoch";

    /** A value that fits no type is rejected with its row. This share of them is taken for mistakes. */
    private static final double MOST_MISFITS = 0.005;

    /** From this many values on, one may be a mistake. */
    private static final int FEW_VALUES = 50;

    private final Dialect given;
    final Map<String, String> options = new TreeMap<>();
    final Set<String> nullValues = new TreeSet<>();
    final List<String> notes = new ArrayList<>();
    /** For the decimal mark and the order of dates: the value that the first field has shown for certain, and that field. */
    private final Map<String, Map.Entry<String, String>> shown = new HashMap<>();

    /** The fields of numbers such as 1.125, which either mark can explain. */
    private final List<String> ofEitherMark = new ArrayList<>();

    private final boolean table;

    /** Only a table has NA and its like as no value without being told. */
    ScalarGuess(Dialect given, boolean table) {
        this.given = given;
        this.table = table;
    }

    Leaf of(String path, int depth, List<@Nullable Object> values) {
        List<@Nullable String> texts = values.stream().map(ScalarGuess::textOf).toList();
        List<String> filled = texts.stream()
                .filter(text -> text != null && !isNoValue(text))
                .map(String::valueOf)
                .toList();
        DataType<?> type = filled.isEmpty() ? DataType.STRING : typeOf(path, filled, values);
        if (type.equals(DataType.STRING)) {
            return new Leaf(path, type, depth, texts);
        }
        texts.stream()
                .filter(text -> text != null && isNoValue(text) && !(table && JsonReaders.NO_VALUE.contains(text)))
                .forEach(nullValues::add);
        Dialect dialect = dialect();
        return new Leaf(
                path,
                type,
                depth,
                texts.stream()
                        .map(text -> text == null || isNoValue(text) ? null : canonical(type, text, dialect))
                        .toList());
    }

    Dialect dialect() {
        Dialect dialect = new Dialect(
                given.options(),
                Set.copyOf(Sets.union(given.nullValues(), nullValues)),
                given.fromColumns(),
                given.limits(),
                given.layout());
        for (Map.Entry<String, String> option : options.entrySet()) {
            dialect = dialect.with(option.getKey(), option.getValue());
        }
        return dialect;
    }

    private DataType<?> typeOf(String path, List<String> filled, List<@Nullable Object> values) {
        if (filled.stream().allMatch(text -> text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"))) {
            return DataType.BOOLEAN;
        } else if (values.stream().anyMatch(Instant.class::isInstance)) {
            return DataType.TIMESTAMP;
        } else if (filled.stream().anyMatch(CODE.asMatchPredicate())) {
            return DataType.STRING;
        }
        boolean written = values.stream().anyMatch(String.class::isInstance);
        String mark = !written ? "point" : agreed(Dialect.DECIMAL, filled, Numbers::markOf, "point");
        Set<String> units = !written || given.get(Dialect.UNITS).equals("reject")
                ? Set.of()
                : filled.stream()
                        .map(Numbers::unitOf)
                        .filter(unit -> !unit.isEmpty())
                        .collect(Collectors.toCollection(TreeSet::new));
        Dialect numeric = given.with(Dialect.DECIMAL, mark).with(Dialect.UNITS, units.isEmpty() ? "reject" : "ignore");
        if (fits(DataType.DOUBLE, filled, numeric)) {
            if (units.size() > 1) {
                notes.add(Text.show(path) + " mixes the units " + String.join(" and ", units)
                        + ", so it is not read as a number.");
                return DataType.STRING;
            } else if (written && !settleMark(path, filled, mark)) {
                return DataType.STRING;
            }
            units.forEach(unit -> options.put(Dialect.UNITS, "ignore"));
            return isEpoch(path, filled) || isSpreadsheetDate(path, filled) ? DataType.TIMESTAMP : DataType.DOUBLE;
        }
        noteIfMostlyNumbers(path, filled, numeric);
        String order = agreed(Dialect.DATE_ORDER, filled, Times::orderOf, "");
        boolean hasDates = filled.stream().noneMatch(text -> Numbers.plain(text) != null);
        if (hasDates
                && !order.isEmpty()
                && fits(DataType.TIMESTAMP, filled, given.with(Dialect.DATE_ORDER, order))
                && contradicts(path, filled, Dialect.DATE_ORDER, order, Times::orderOf)) {
            return DataType.STRING;
        }
        if (hasDates
                && !fits(DataType.TIMESTAMP, filled, given)
                && fits(DataType.TIMESTAMP, filled, given.with(Dialect.DATE_ORDER, order.isEmpty() ? "dmy" : order))) {
            if (order.isEmpty()) {
                notes.add("In " + Text.show(path)
                        + ", the day is taken to come before the month. If not, set date-order to mdy.");
            }
            options.put(Dialect.DATE_ORDER, order.isEmpty() ? "dmy" : order);
        }
        return hasDates && fits(DataType.TIMESTAMP, filled, dialect()) ? DataType.TIMESTAMP : DataType.STRING;
    }

    /** Returns false if the numbers have another mark than those of an earlier field. */
    private boolean settleMark(String path, List<String> filled, String mark) {
        if (contradicts(path, filled, Dialect.DECIMAL, mark, Numbers::markOf)) {
            return false;
        } else if (mark.equals("comma") || filled.stream().anyMatch(text -> text.contains(","))) {
            options.put(Dialect.DECIMAL, mark);
        }
        if (given.get(Dialect.DECIMAL).isEmpty()
                && filled.stream().allMatch(text -> Numbers.markOf(text).isEmpty())
                && filled.stream().anyMatch(text -> text.contains("."))) {
            ofEitherMark.add(path);
        }
        if (mark.equals("comma") && options.containsKey(Dialect.DECIMAL)) {
            ofEitherMark.forEach(other -> notes.add("In " + Text.show(other)
                    + ", a point is taken to group thousands, since another field has a decimal comma."));
            ofEitherMark.clear();
        }
        return true;
    }

    /** An input has one value of each option. Notes it if a field shows another than an earlier field has shown. */
    private boolean contradicts(
            String path, List<String> filled, String option, String value, UnaryOperator<String> sign) {
        if (!given.get(option).isEmpty() || filled.stream().map(sign).noneMatch(value::equals)) {
            return false;
        }
        Map.Entry<String, String> first = shown.computeIfAbsent(option, unused -> Map.entry(value, path));
        if (!first.getKey().equals(value)) {
            notes.add(Text.show(path) + " is read as text, since its " + option + " is " + value + ", and that of "
                    + Text.show(first.getValue()) + " is " + first.getKey() + ".");
        }
        return !first.getKey().equals(value);
    }

    private void noteIfMostlyNumbers(String path, List<String> filled, Dialect dialect) {
        int allowed = filled.size() / 10;
        List<String> others = filled.stream()
                .filter(text -> canonical(DataType.DOUBLE, text, dialect) == null)
                .limit(allowed + 1L)
                .toList();
        if (others.size() <= allowed) {
            notes.add(Text.show(path) + " is mostly numbers, but is read as text because of values such as "
                    + Text.show(others.get(0)) + ".");
        }
    }

    /** An option as it is given, or else as most values that show it have it, or else as an earlier field had it. */
    private String agreed(String option, List<String> filled, UnaryOperator<String> sign, String usual) {
        return !given.get(option).isEmpty()
                ? given.get(option)
                : filled.stream()
                        .map(sign)
                        .filter(each -> !each.isEmpty())
                        .collect(Collectors.groupingBy(each -> each, TreeMap::new, Collectors.counting()))
                        .entrySet()
                        .stream()
                        .max(Map.Entry.comparingByValue())
                        .map(Map.Entry::getKey)
                        .orElse(options.getOrDefault(option, usual));
    }

    /** Counts since 1970 under a name that says so. All of an input's must have one unit. */
    private boolean isEpoch(String path, List<String> filled) {
        DoubleSummaryStatistics range = filled.stream()
                .map(Numbers::plain)
                .mapToDouble(number -> number == null ? 0 : number)
                .summaryStatistics();
        for (Map.Entry<String, Double> unit :
                Map.of("seconds", 1.0, "millis", 1e3, "micros", 1e6).entrySet()) {
            if (Leaf.isNamed(path, TIME_WORDS)
                    && range.getMin() >= 6e8 * unit.getValue()
                    && range.getMax() <= 4.1e9 * unit.getValue()) {
                return options.computeIfAbsent(
                                Dialect.EPOCH,
                                unused -> given.get(Dialect.EPOCH).isEmpty() ? unit.getKey() : given.get(Dialect.EPOCH))
                        .equals(unit.getKey());
            }
        }
        return false;
    }

    /** Amounts have the same size as a spreadsheet's count of days, so the user must say that they are dates. */
    private boolean isSpreadsheetDate(String path, List<String> filled) {
        boolean likely = Leaf.isNamed(path, TIME_WORDS) && filled.stream().allMatch(Times::looksLikeSpreadsheetDay);
        if (likely && given.get(Dialect.EPOCH).isEmpty()) {
            notes.add(
                    Text.show(path) + " is read as a number. If it is a spreadsheet's date, give --epoch spreadsheet.");
        }
        return likely && given.get(Dialect.EPOCH).equals("spreadsheet");
    }

    private static boolean fits(DataType<?> type, List<String> filled, Dialect dialect) {
        long allowed = Math.max(filled.size() < FEW_VALUES ? 0 : 1, (long) (MOST_MISFITS * filled.size()));
        return filled.stream()
                        .filter(text -> canonical(type, text, dialect) == null)
                        .limit(allowed + 1)
                        .count()
                <= allowed;
    }

    private static @Nullable String canonical(DataType<?> type, String text, Dialect dialect) {
        try {
            Object value = type.equals(DataType.DOUBLE)
                            && text.indexOf(',') < 0
                            && !dialect.get(Dialect.DECIMAL).equals("comma")
                    ? Numbers.plain(text)
                    : null;
            value = value != null ? value : Spellings.parse(type, text, dialect);
            return value == null ? null : value.toString();
        } catch (MillraceException e) {
            return null;
        }
    }

    boolean isNoValue(String text) {
        return given.nullValues().contains(text)
                || JsonReaders.NO_VALUE.contains(text)
                || (!Character.isDigit(text.charAt(text.length() - 1))
                        && NO_VALUE.matcher(text).matches());
    }

    private static @Nullable String textOf(@Nullable Object value) {
        if (value instanceof byte[] bytes) {
            return new String(bytes, UTF_8);
        }
        return value instanceof Number number && Double.isNaN(number.doubleValue()) ? null : Labels.textOf(value);
    }
}
