package dev.millrace.internal.io.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.io.values.DecimalScanner;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.NullWords;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads a record straight from its bytes, if it has a cell for each column, and no quote but those around a whole cell.
 * Numbers with a simple spelling become neither text nor objects. Any other cell goes to its lenient reader, and any
 * doubtful record to {@link Cells}, so the results are the same. For one thread at a time.
 */
final class QuickCells {
    /** The field that a column's cells go to. Its {@code number} is null unless it is numeric. */
    record Target(int index, Row.@Nullable Unboxed number, Function<String, @Nullable Object> lenient) {}

    private final DecimalScanner decimals = new DecimalScanner();
    private final Schema schema;
    private final @Nullable Target[] targets;

    /** The values of a row whose cells are all simple numbers. Such rows share the array. */
    private final @Nullable Object[] usual;

    private final CellSyntax syntax;
    private final byte separator;
    private final boolean simpleNumbers;
    private final byte[] firstName;
    private final byte[] lastName;
    private final Runnable startRecord;

    /** The text of the last cell that {@link #endOfCell} has passed over, without its quotes. */
    private int textFrom;

    private int textTo;

    /**
     * Prepares for a table.
     *
     * @param targets for each column; null if nothing reads it
     * @param absent the values of the fields that no column fills
     */
    QuickCells(
            Schema schema,
            @Nullable Target[] targets,
            @Nullable Object[] absent,
            CellSyntax syntax,
            Dialect dialect,
            List<String> header,
            Runnable startRecord) {
        this.schema = schema;
        this.targets = targets;
        this.syntax = syntax;
        this.startRecord = startRecord;
        firstName = header.get(0).getBytes(UTF_8);
        lastName = header.get(header.size() - 1).getBytes(UTF_8);
        separator = (byte) syntax.separator();
        simpleNumbers = Set.of("", "point").contains(dialect.get(Dialect.DECIMAL))
                && "0123456789.+-eE".indexOf(separator) < 0
                && !new NullWords(dialect.nullValues()).hasNumbers();
        usual = absent;
        Arrays.stream(targets).filter(Objects::nonNull).forEach(target -> usual[target.index()] = target.number());
    }

    /** Null if the record needs the lenient reader. */
    @Nullable
    Row read(byte[] bytes, int from, int to) {
        if (mayBeTheHeader(bytes, from, to)) {
            return null;
        }
        @Nullable Object[] values = usual;
        double[] numbers = new double[values.length];
        boolean blank = true;
        startRecord.run();
        int end = from - 1;
        for (Target target : targets) {
            int start = end + 1;
            while (syntax.spaced() && start < to && bytes[start] == ' ') {
                start++;
            }
            if (start > to) {
                return null;
            }
            if (target != null
                    && readNumber(target, bytes, start, to, numbers)
                    && (decimals.end() == to || bytes[decimals.end()] == separator)) {
                end = decimals.end();
                blank = false;
                continue;
            }
            end = endOfCell(bytes, start, to);
            if (end < 0) {
                return null;
            }
            blank &= textTo == textFrom || bytes[textFrom] <= ' ';
            if (target != null && !(readNumber(target, bytes, textFrom, textTo, numbers) && decimals.end() == textTo)) {
                values = values == usual ? usual.clone() : values;
                try {
                    values[target.index()] =
                            target.lenient().apply(new String(bytes, textFrom, textTo - textFrom, UTF_8));
                } catch (MillraceException e) {
                    return null;
                }
            }
        }
        return blank || end != to ? null : Row.wrap(schema, values, numbers);
    }

    private boolean readNumber(Target target, byte[] bytes, int from, int limit, double[] numbers) {
        Row.Unboxed type = target.number();
        if (type == null || !simpleNumbers) {
            return false;
        }
        double number = decimals.scan(bytes, from, limit);
        if (type == Row.Unboxed.DOUBLE || type == Row.Unboxed.FLOAT) {
            numbers[target.index()] = type == Row.Unboxed.DOUBLE ? number : (float) number;
            return !Double.isNaN(number);
        }
        numbers[target.index()] = number + 0.0;
        return !Double.isNaN(number) && decimals.isWhole() && (type == Row.Unboxed.LONG || number == (int) number);
    }

    /** The index of the cell's separator, or the end of the record; -1 if the cell needs the lenient reader. */
    private int endOfCell(byte[] bytes, int start, int to) {
        boolean quoted = start < to && bytes[start] == '"' && syntax.quoting() == CellSyntax.Quoting.DOUBLE;
        byte last = quoted ? (byte) '"' : separator;
        textFrom = quoted ? start + 1 : start;
        int at = textFrom;
        int all = 0;
        for (; at < to && bytes[at] != last && bytes[at] != '"'; at++) {
            all |= bytes[at];
        }
        textTo = at;
        int end = quoted ? at + 1 : at;
        boolean sound = (end == to || (end < to && bytes[end] == separator))
                && (all >= 0 || Utf8.isWellFormed(bytes, textFrom, at - textFrom))
                // Among spaces, other kinds of white space are stripped too.
                && !(syntax.spaced() && at > textFrom && bytes[textFrom] <= ' ');
        return sound ? end : -1;
    }

    /** Files that were joined repeat their header. */
    private boolean mayBeTheHeader(byte[] bytes, int from, int to) {
        int start = from;
        int end = to;
        while (start < end && (bytes[start] == '"' || (bytes[start] == ' ' && syntax.spaced()))) {
            start++;
        }
        end -= end > start && bytes[end - 1] == '"' ? 1 : 0;
        return end - start >= Math.max(firstName.length, lastName.length)
                && Arrays.equals(bytes, start, start + firstName.length, firstName, 0, firstName.length)
                && Arrays.equals(bytes, end - lastName.length, end, lastName, 0, lastName.length);
    }
}
