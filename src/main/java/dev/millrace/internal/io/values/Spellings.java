package dev.millrace.internal.io.values;

import com.google.common.base.CharMatcher;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.internal.base.Text;
import java.util.Base64;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The ways in which people write single values as text. */
public final class Spellings {
    private static final CharMatcher SPACE = CharMatcher.whitespace();

    private Spellings() {}

    /** The value of a scalar type that a program's text spells, or null. */
    public static @Nullable Object parse(DataType<?> type, String raw) {
        return parse(type, raw, Dialect.OWN);
    }

    /** Null if the text spells no such value. Throws if it could spell two. */
    public static @Nullable Object parse(DataType<?> type, String raw, Dialect dialect) {
        if (type.equals(DataType.STRING)) {
            return raw;
        }
        String text = type.isNumeric() && dialect.get(Dialect.UNITS).equals("ignore")
                ? Numbers.withoutUnit(trim(raw))
                : trim(raw);
        if (text.isEmpty()) {
            return type.equals(DataType.BYTES) ? new byte[0] : null;
        }
        return switch (type.kind()) {
            case BOOLEAN -> bool(text);
            case INT -> {
                Long whole = Numbers.whole(text, dialect);
                yield whole != null && whole == whole.intValue() ? Integer.valueOf(whole.intValue()) : null;
            }
            case LONG -> Numbers.whole(text, dialect);
            case FLOAT -> {
                Double real = Numbers.real(text, dialect);
                yield real == null ? null : Float.valueOf(real.floatValue());
            }
            case DOUBLE -> Numbers.real(text, dialect);
            case TIMESTAMP -> Times.parse(text, dialect);
            case BYTES -> base64(text);
            case STRING, VECTOR, ARRAY, RECORD -> null;
        };
    }

    /** The value of a table's cell, where a spreadsheet may have put TRUE for 1, or a count of days for a date. */
    public static Object cell(DataType<?> type, String cell, Dialect dialect) {
        if (type.equals(DataType.TIMESTAMP)
                && !dialect.isGiven(Dialect.EPOCH)
                && !dialect.get(Dialect.EPOCH).equals("spreadsheet")
                && Times.looksLikeSpreadsheetDay(trim(cell))) {
            throw Epoch.doubtful(trim(cell));
        }
        Object value = parse(type, cell, dialect);
        if (value == null
                && type.isNumeric()
                && trim(cell).length() > 1
                && !Character.isDigit(trim(cell).charAt(0))) {
            Boolean flag = bool(trim(cell));
            if (flag != null) {
                value = parse(type, flag ? "1" : "0");
            }
        }
        if (value == null) {
            boolean hasUnit = type.isNumeric()
                    && !dialect.get(Dialect.UNITS).equals("ignore")
                    && !Numbers.unitOf(trim(cell)).isEmpty();
            throw new MillraceException("expected " + expected(type) + ", got " + Text.show(cell)
                    + (hasUnit ? "; give --units ignore to read it without its unit" : ""));
        }
        return value;
    }

    /** Without white space at its ends, of the non-breaking kind too. */
    public static String trim(String text) {
        return SPACE.trimFrom(text);
    }

    /** What a type takes, in words that complete "expected ...". */
    public static String expected(DataType<?> type) {
        return switch (type.kind()) {
            case STRING -> "a string";
            case BOOLEAN -> "true or false";
            case INT -> "a whole number of 32 bits";
            case LONG -> "a whole number";
            case FLOAT, DOUBLE -> "a number";
            case TIMESTAMP -> "epoch milliseconds or an ISO date";
            case BYTES -> "Base64 text";
            case VECTOR -> "an array of numbers or {size, indices, values}";
            case ARRAY -> "an array";
            case RECORD -> "an object";
        };
    }

    private static @Nullable Boolean bool(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "t", "yes", "y", "on", "1", "1.0", "wahr", "vrai", "verdadero", "истина", "да" -> Boolean.TRUE;
            case "false", "f", "no", "n", "off", "0", "0.0", "falsch", "faux", "falso", "ложь", "нет" -> Boolean.FALSE;
            default -> null;
        };
    }

    private static byte @Nullable [] base64(String text) {
        try {
            return Base64.getDecoder().decode(text);
        } catch (IllegalArgumentException e) {
            return null;
        }
    }
}
