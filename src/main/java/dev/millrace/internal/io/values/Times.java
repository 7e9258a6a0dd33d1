package dev.millrace.internal.io.values;

import com.google.common.base.Strings;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Dates and times as people write them. One without an offset is in UTC. */
public final class Times {
    private static final int LONGEST = 80;
    private static final String CLOCK =
            "(?:(?:T|,? +)(?<h>\\d\\d?):(?<m>\\d\\d)(?::(?<s>\\d\\d)(?:[.,](?<f>\\d{1,9}))?)?(?: ?(?<half>[AP]M))?"
                    + " ?(?:Z|UTC|GMT)?(?<offset>[+-]\\d\\d(?::?\\d\\d)?)?)?";
    private static final String WEEKDAY = "(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? )?";
    private static final Pattern YEAR_FIRST = date("(?<y>\\d{4})[-/.](?<mo>\\d\\d?)[-/.](?<d>\\d\\d?)");
    private static final Pattern EITHER = date("(?<d>\\d\\d?)[-/](?<mo>\\d\\d?)[-/](?<y>\\d{4})");
    private static final List<Pattern> CLEAR = List.of(
            YEAR_FIRST,
            date("(?<d>\\d\\d?)\\.(?<mo>\\d\\d?)\\.(?<y>\\d{4})"),
            date(WEEKDAY + "(?<d>\\d\\d?)[ -](?<mo>[a-z]{3,9})\\.?[ -](?<y>\\d{4})"),
            date(WEEKDAY + "(?<mo>[a-z]{3,9})\\.? (?<d>\\d\\d?),? (?<y>\\d{4})"));

    private Times() {}

    private static Pattern date(String day) {
        return Pattern.compile(day + CLOCK, Pattern.CASE_INSENSITIVE);
    }

    static @Nullable Instant parse(String text, Dialect dialect) {
        if (text.length() > LONGEST) {
            return null;
        }
        try {
            BigDecimal count = Numbers.exact(text, dialect);
            if (count != null) {
                return dialect.epoch().timeOf(count);
            }
            for (Pattern pattern : CLEAR) {
                Matcher parts = pattern.matcher(text);
                if (parts.matches()) {
                    return of(parts, false);
                }
            }
            Matcher parts = EITHER.matcher(text);
            if (!parts.matches()) {
                return null;
            }
            String order = dialect.get(Dialect.DATE_ORDER).isEmpty() ? orderOf(text) : dialect.get(Dialect.DATE_ORDER);
            if (order.isEmpty() && number(parts, "d") != number(parts, "mo")) {
                throw new MillraceException("in " + Text.show(text) + ", the day or the month may be first"
                        + Dialect.advice(Dialect.DATE_ORDER));
            }
            return of(parts, order.equals("mdy"));
        } catch (DateTimeException | ArithmeticException e) {
            return null;
        }
    }

    /** The order that alone can explain a date; empty if there is no such one. */
    public static String orderOf(String text) {
        Matcher parts = EITHER.matcher(text);
        if (!parts.matches()) {
            return "";
        } else if (number(parts, "d") > 12) {
            return "dmy";
        }
        return number(parts, "mo") > 12 ? "mdy" : "";
    }

    /** The days of the years 1954 to 2119, as a spreadsheet counts them. */
    public static boolean looksLikeSpreadsheetDay(String cell) {
        return cell.length() <= LONGEST && cell.matches("[2-7]\\d{4}([.,]\\d+)?");
    }

    private static Instant of(Matcher parts, boolean swapped) {
        String name = parts.group("mo").toUpperCase(Locale.ROOT);
        int month = Character.isDigit(name.charAt(0))
                ? number(parts, "mo")
                : Arrays.stream(Month.values())
                        .filter(each -> each.name().startsWith(name))
                        .mapToInt(Month::getValue)
                        .findFirst()
                        .orElse(0);
        int day = number(parts, "d");
        int hour = number(parts, "h");
        String half = parts.group("half");
        if (half != null) {
            int start = half.equalsIgnoreCase("PM") ? 12 : 0;
            hour = hour > 12 ? -1 : start + hour % 12;
        }
        int nanos = Integer.parseInt(Strings.padEnd(Strings.nullToEmpty(parts.group("f")), 9, '0'));
        return LocalDateTime.of(
                        number(parts, "y"),
                        swapped ? day : month,
                        swapped ? month : day,
                        hour,
                        number(parts, "m"),
                        number(parts, "s"),
                        nanos)
                .toInstant(ZoneOffset.of(Objects.requireNonNullElse(parts.group("offset"), "Z")));
    }

    private static int number(Matcher parts, String group) {
        return parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
    }
}
