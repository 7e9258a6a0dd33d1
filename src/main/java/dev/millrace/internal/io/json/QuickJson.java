package dev.millrace.internal.io.json;

import static dev.millrace.internal.io.values.Words.ONES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Utf8;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.values.ColumnNames;
import dev.millrace.internal.io.values.DecimalScanner;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Epoch;
import dev.millrace.internal.io.values.Words;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The fast path of {@link JsonDecoder}: reads a sound record of ordinary values straight from its bytes. It never
 * rejects one; it declines, and Jackson decides. For one thread at a time.
 */
final class QuickJson {
    private static final int LONGEST_NAME = 1000;
    private static final int LONGEST_NUMBER = 100;

    /** Thrown without a stack trace, so that it costs little. */
    private static final class Declined extends Exception {
        Declined() {
            super(null, null, false, false);
        }
    }

    /**
     * How to read a type.
     *
     * @param names of a record's fields, in UTF-8
     * @param parts an array's element, or a record's fields, with null for one that is passed over
     * @param demanded the fields that must have a value
     */
    private record Shape(
            DataType<?> type,
            DataType.Kind kind,
            byte[][] names,
            @Nullable Shape[] parts,
            int[] demanded) {}

    private final DecimalScanner decimals = new DecimalScanner();
    private final Shape root;
    private final Limits limits;
    private final Epoch epoch;
    private byte[] bytes = new byte[0];
    private int at;
    private int end;
    private int items;

    /** Whether the last string had only ASCII characters, and whether it had escapes. */
    private boolean ascii;

    private boolean escaped;

    QuickJson(Schema schema, FieldSelection reads, Dialect dialect) {
        root = shape(DataType.recordOf(schema), reads);
        limits = dialect.limits();
        epoch = dialect.epoch();
    }

    /** Whether the schema and the dialect hold nothing that only the general reader knows. */
    static boolean suits(Schema schema, Dialect dialect) {
        return dialect.nullValues().isEmpty() && !hasAliases(DataType.recordOf(schema));
    }

    private static boolean hasAliases(DataType<?> type) {
        return type.kind() == DataType.Kind.ARRAY
                ? hasAliases(type.elementType())
                : type.kind() == DataType.Kind.RECORD
                        && type.schema().fields().stream()
                                .anyMatch(field -> !field.metadata()
                                                .get(ColumnNames.ALIASES)
                                                .isEmpty()
                                        || hasAliases(field.type()));
    }

    private static Shape shape(DataType<?> type, FieldSelection reads) {
        if (type.kind() != DataType.Kind.RECORD) {
            return new Shape(
                    type,
                    type.kind(),
                    new byte[0][],
                    type.kind() == DataType.Kind.ARRAY ? new Shape[] {shape(type.elementType(), reads)} : new Shape[0],
                    new int[0]);
        }
        List<Field> fields = type.schema().fields();
        @Nullable Shape[] parts = new Shape[fields.size()];
        for (int i = 0; i < parts.length; i++) {
            FieldSelection part = reads.field(i);
            parts[i] = part == null ? null : shape(fields.get(i).type(), part);
        }
        return new Shape(
                type,
                type.kind(),
                fields.stream().map(field -> field.name().getBytes(UTF_8)).toArray(byte[][]::new),
                parts,
                IntStream.range(0, parts.length)
                        .filter(i -> parts[i] != null
                                && (!fields.get(i).nullable() || FieldDefaults.hasDefault(fields.get(i))))
                        .toArray());
    }

    /** Null if it declines. */
    @Nullable
    Row read(byte[] source, int from, int length) {
        bytes = source;
        at = from;
        end = from + length;
        items = 0;
        try {
            Row row = peek() == '{' ? record(root, 1) : null;
            while (at < end && isSpace(bytes[at])) {
                at++;
            }
            return at == end ? row : null;
        } catch (Declined | MillraceException e) {
            return null;
        }
    }

    private Row record(Shape shape, int depth) throws Declined {
        @Nullable Object[] values = new Object[shape.parts.length];
        int field = -1;
        for (boolean more = enter('}', depth); more; more = goesOn('}')) {
            field = name(shape.names, field + 1);
            Shape part = field < 0 ? null : shape.parts[field];
            if (part == null) {
                skip(depth);
            } else {
                require(values[field] == null);
                values[field] = value(part, depth);
            }
        }
        for (int demanded : shape.demanded) {
            require(values[demanded] != null);
        }
        return Row.wrap(shape.type.schema(), values);
    }

    private @Nullable Object value(Shape shape, int depth) throws Declined {
        byte first = peek();
        if (first == '"' && shape.kind == DataType.Kind.STRING) {
            int from = at + 1;
            skipString();
            if (escaped) {
                return unescape(from, at - 1);
            }
            return new String(bytes, from, at - 1 - from, ascii ? StandardCharsets.ISO_8859_1 : UTF_8);
        } else if (first == '{' && shape.kind == DataType.Kind.RECORD) {
            return record(shape, depth + 1);
        } else if (first == '[' && shape.kind == DataType.Kind.ARRAY) {
            Shape element = requireNonNull(shape.parts[0]);
            List<@Nullable Object> list = new ArrayList<>();
            for (boolean more = enter(']', depth + 1); more; more = goesOn(']')) {
                require(++items <= limits.items());
                list.add(value(element, depth + 1));
            }
            return list;
        }
        return scalar(shape.kind, first);
    }

    private @Nullable Object scalar(DataType.Kind kind, byte first) throws Declined {
        if (first == 'n') {
            word("null");
            return null;
        } else if (kind == DataType.Kind.BOOLEAN) {
            word(first == 't' ? "true" : "false");
            return first == 't';
        }
        int from = at;
        boolean whole = skipNumber();
        if (kind == DataType.Kind.DOUBLE && !whole) {
            double real = decimals.scan(bytes, from, at);
            require(decimals.end() == at);
            return real;
        }
        require(whole && at - from <= 18 && !(first == '-' && bytes[from + 1] == '0'));
        long number = 0;
        for (int i = first == '-' ? from + 1 : from; i < at; i++) {
            number = 10 * number + (bytes[i] - '0');
        }
        number = first == '-' ? -number : number;
        return switch (kind) {
            case LONG -> Long.valueOf(number);
            case DOUBLE -> Double.valueOf((double) number);
            case STRING -> Long.toString(number);
            case TIMESTAMP -> epoch.timeOf(number);
            default -> {
                require(kind == DataType.Kind.INT && number == (int) number);
                yield Integer.valueOf((int) number);
            }
        };
    }

    private void skip(int depth) throws Declined {
        byte first = peek();
        if (first == '"') {
            skipString();
        } else if (first == '{' || first == '[') {
            for (boolean more = enter(first + 2, depth + 1); more; more = goesOn(first + 2)) {
                if (first == '{') {
                    name(root.names, 0);
                }
                skip(depth + 1);
            }
        } else if (first == 'n') {
            word("null");
        } else if (first > '9') {
            word(first == 't' ? "true" : "false");
        } else {
            skipNumber();
        }
    }

    /** Reads a name and its colon, and gives its index, or -1. Fields mostly come in the schema's order. */
    private int name(byte[][] names, int likely) throws Declined {
        require(peek() == '"');
        int from = at + 1;
        skipString();
        int length = at - 1 - from;
        require(!escaped && length < LONGEST_NAME && peek() == ':');
        at++;
        for (int tried = 0, i = likely; tried < names.length; tried++, i++) {
            i = i == names.length ? 0 : i;
            if (names[i].length == length && isAt(names[i], from)) {
                return i;
            }
        }
        return -1;
    }

    private boolean isAt(byte[] name, int from) {
        int i = 0;
        while (i < name.length && name[i] == bytes[from + i]) {
            i++;
        }
        return i == name.length;
    }

    /** Passes an opening bracket. Returns false if the closing one follows, and passes that too. */
    private boolean enter(int closing, int depth) throws Declined {
        require(depth <= limits.nesting());
        at++;
        boolean empty = peek() == closing;
        at += empty ? 1 : 0;
        return !empty;
    }

    private boolean goesOn(int closing) throws Declined {
        byte next = peek();
        require(next == ',' || next == closing);
        at++;
        return next == ',';
    }

    private void skipString() throws Declined {
        byte[] text = bytes;
        int from = at + 1;
        ascii = true;
        escaped = false;
        for (int i = from; i < end; i++) {
            // Eight bytes at a time, up to a quote, a backslash, a control character or one that is not ASCII.
            for (; i + Long.BYTES < end; i += Long.BYTES) {
                long word = Words.at(text, i);
                long special =
                        (((word ^ ('"' * ONES)) - ONES) | ((word ^ ('\\' * ONES)) - ONES) | (word - ' ' * ONES) | word)
                                & Words.HIGH_BITS;
                if (special != 0) {
                    i += Long.numberOfTrailingZeros(special) >>> 3;
                    break;
                }
            }
            if (text[i] == '"') {
                require(ascii || Utf8.isWellFormed(text, from, i - from));
                at = i + 1;
                return;
            } else if (text[i] == '\\') {
                escaped = true;
                i += escapeLength(i) - 1;
            } else if (text[i] < ' ') {
                require(text[i] < 0);
                ascii = false;
            }
        }
        throw new Declined();
    }

    private int escapeLength(int backslash) throws Declined {
        require(backslash + 1 < end && "\"\\/bfnrtu".indexOf(bytes[backslash + 1]) >= 0);
        int length = bytes[backslash + 1] == 'u' ? 6 : 2;
        for (int i = 2; i < length; i++) {
            require(backslash + i < end && HexFormat.isHexDigit(bytes[backslash + i]));
        }
        return length;
    }

    private String unescape(int from, int to) {
        String raw = new String(bytes, from, to - from, UTF_8);
        StringBuilder text = new StringBuilder(raw.length());
        int done = 0;
        for (int backslash = raw.indexOf('\\'); backslash >= 0; backslash = raw.indexOf('\\', done)) {
            char letter = raw.charAt(backslash + 1);
            text.append(raw, done, backslash);
            done = backslash + (letter == 'u' ? 6 : 2);
            text.append(
                    letter == 'u'
                            ? (char) HexFormat.fromHexDigits(raw, backslash + 2, done)
                            : "\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(letter)));
        }
        return text.append(raw, done, raw.length()).toString();
    }

    /** Returns whether it is written as a whole number. */
    private boolean skipNumber() throws Declined {
        int from = at;
        at += bytes[at] == '-' ? 1 : 0;
        int first = at;
        digits();
        require(bytes[first] != '0' || at == first + 1);
        int wholeEnd = at;
        if (at < end && bytes[at] == '.') {
            at++;
            digits();
        }
        if (at + 1 < end && (bytes[at] == 'e' || bytes[at] == 'E')) {
            at += bytes[at + 1] == '+' || bytes[at + 1] == '-' ? 2 : 1;
            digits();
        }
        require(at - from < LONGEST_NUMBER);
        return at == wholeEnd;
    }

    private void digits() throws Declined {
        int i = at;
        while (i < end && bytes[i] >= '0' && bytes[i] <= '9') {
            i++;
        }
        require(i > at);
        at = i;
    }

    private void word(String word) throws Declined {
        for (int i = 0; i < word.length(); i++, at++) {
            require(at < end && bytes[at] == word.charAt(i));
        }
    }

    /** Moves to the next byte that is no white space. */
    private byte peek() throws Declined {
        return at < end && bytes[at] > ' ' ? bytes[at] : afterSpace();
    }

    private byte afterSpace() throws Declined {
        for (; at < end; at++) {
            if (!isSpace(bytes[at])) {
                return bytes[at];
            }
        }
        throw new Declined();
    }

    private static boolean isSpace(byte b) {
        return b == ' ' || b == '\n' || b == '\r' || b == '\t';
    }

    private static void require(boolean condition) throws Declined {
        if (!condition) {
            throw new Declined();
        }
    }
}
