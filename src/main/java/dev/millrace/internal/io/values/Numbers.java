package dev.millrace.internal.io.values;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.CharMatcher;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers as people write them. */
public final class Numbers {
    private static final int LONGEST = DecimalScanner.LONGEST;
    private static final String EXPONENT = "([eE][+-]?\\d{1,4})?";
    private static final Pattern PLAIN = Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)" + EXPONENT);
    private static final Pattern POINT =
            Pattern.compile("[+-]?[1-9]\\d{0,2}([, '\u2019\u00a0\u202f]\\d{3}){1,6}(\\.\\d+)?");
    private static final Pattern COMMA =
            Pattern.compile("[+-]?([1-9]\\d{0,2}([. \u00a0\u202f]\\d{3}){1,6}|\\d+)(,\\d+)?" + EXPONENT);

    /** What a spreadsheet makes of a long number: six digits, and the rest lost. */
    private static final Pattern ROUNDED = Pattern.compile("[+-]?\\d[.,]\\d{1,5}E\\+(1[1-9]|[2-9]\\d)");

    private static final String CURRENCY = "[A-Z]{0,2}\\p{Sc}";
    private static final Pattern AMOUNT = Pattern.compile("(?U)(?<sign>[+-]?)(?:(?<before>" + CURRENCY
            + ")\\s?)?(?<number>[+-]?[\\d.,](?:[\\d.,'\u2019\\s]*\\d)?)(?:\\s?(?<after>%|" + CURRENCY + "))?");

    /** A number with a currency sign or a percent sign. */
    private record Amount(String number, String unit) {
        /** Accountants put a negative amount in brackets. */
        static @Nullable Amount of(String text) {
            String signed = text.startsWith("(") && text.endsWith(")")
                    ? "-" + text.substring(1, text.length() - 1)
                    : text.replace('\u2212', '-');
            Matcher parts = AMOUNT.matcher(signed);
            if (text.length() > LONGEST
                    || !parts.matches()
                    || (parts.group("before") == null) == (parts.group("after") == null)) {
                return null;
            }
            return new Amount(
                    parts.group("sign") + parts.group("number"),
                    Objects.requireNonNullElse(parts.group("before"), parts.group("after")));
        }
    }

    private Numbers() {}

    /** The currency sign or percent sign of an amount; empty if the text is none. */
    public static String unitOf(String text) {
        Amount amount = Amount.of(text);
        return amount == null ? "" : amount.unit();
    }

    static String withoutUnit(String text) {
        Amount amount = Amount.of(text);
        return amount == null ? text : amount.number();
    }

    /** A number as programs write it, or null. */
    public static @Nullable Double plain(String text) {
        byte[] bytes = text.getBytes(ISO_8859_1);
        DecimalScanner scanner = new DecimalScanner();
        double simple = scanner.scan(bytes, 0, bytes.length);
        if (!Double.isNaN(simple) && scanner.end() == bytes.length) {
            return simple;
        } else if (text.length() <= LONGEST && PLAIN.matcher(text).matches()) {
            return Double.valueOf(text);
        }
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "nan" -> Double.valueOf(Double.NaN);
            case "inf", "+inf", "infinity", "+infinity" -> Double.valueOf(Double.POSITIVE_INFINITY);
            case "-inf", "-infinity" -> Double.valueOf(Double.NEGATIVE_INFINITY);
            default -> null;
        };
    }

    static @Nullable Double real(String text, Dialect dialect) {
        String number = normalize(text, dialect);
        if (number != null) {
            return Double.valueOf(number);
        }
        return Character.isDigit(text.charAt(text.length() - 1)) ? null : plain(text);
    }

    static @Nullable BigDecimal exact(String text, Dialect dialect) {
        if (ROUNDED.matcher(text).matches()) {
            throw new MillraceException(Text.show(text)
                    + " has been rounded, as a spreadsheet does to long numbers; export the column as text");
        }
        String number = normalize(text, dialect);
        return number == null ? null : new BigDecimal(number);
    }

    static @Nullable Long whole(String text, Dialect dialect) {
        BigDecimal number = exact(text, dialect);
        try {
            return number == null ? null : number.longValueExact();
        } catch (ArithmeticException e) {
            return null;
        }
    }

    /** The decimal mark that alone can explain a text; empty if both or neither can. */
    public static String markOf(String text) {
        String number = withoutUnit(text);
        boolean point = withPoint(number) != null;
        if (point == (withComma(number) != null)) {
            return "";
        }
        return point ? "point" : "comma";
    }

    /** The number with a decimal point and no groups; null if it is none. Throws if it could be two numbers. */
    private static @Nullable String normalize(String raw, Dialect dialect) {
        String text = raw.replace('\u2212', '-');
        String mark = dialect.get(Dialect.DECIMAL);
        if (mark.equals("comma")) {
            return withComma(text);
        }
        String point = withPoint(text);
        if (mark.equals("point") || (mark.isEmpty() && text.indexOf(',') < 0)) {
            return point != null || mark.equals("point") ? point : withComma(text);
        }
        String comma = withComma(text);
        if (point != null && comma != null && !point.equals(comma)) {
            throw new MillraceException(
                    Text.show(text) + " may be " + comma + " or " + point + Dialect.advice(Dialect.DECIMAL));
        }
        return point != null ? point : comma;
    }

    private static @Nullable String withPoint(String text) {
        if (text.length() > LONGEST) {
            return null;
        }
        if (PLAIN.matcher(text).matches()) {
            return text;
        }
        return POINT.matcher(text).matches()
                ? CharMatcher.anyOf("0123456789.+-").retainFrom(text)
                : null;
    }

    private static @Nullable String withComma(String text) {
        return text.length() <= LONGEST && COMMA.matcher(text).matches()
                ? CharMatcher.anyOf("0123456789,eE+-").retainFrom(text).replace(',', '.')
                : null;
    }
}
