package dev.millrace.internal.io.values;

import com.google.common.base.Strings;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.math.BigDecimal;
import java.math.RoundingMode;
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

    /** In seconds, the years 1989 to 2100. As milliseconds, these would all be in the first weeks of 1970. */
    private static final long FIRST_SECOND = 600_000_000L;

    private static final long LAST_SECOND = 4_102_444_800L;
    private static final long SPREADSHEET_DAYS_BEFORE_1970 = 25_569;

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
                return ofCount(count, dialect.get(Dialect.EPOCH));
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
        return !parts.matches() ? "" : number(parts, "d") > 12 ? "dmy" : number(parts, "mo") > 12 ? "mdy" : "";
    }

    /** With no unit given, milliseconds, unless the number looks like a time in another unit. */
    public static Instant ofCount(long count, String unit) {
        if (unit.isEmpty() && ((count >= FIRST_SECOND && count <= LAST_SECOND) || count >= FIRST_SECOND * 1_000_000)) {
            throw doubtful(count);
        }
        return unit.isEmpty() || unit.equals("millis")
                ? Instant.ofEpochMilli(count)
                : scaled(BigDecimal.valueOf(count), unit);
    }

    /** The days of the years 1954 to 2119, as a spreadsheet counts them. */
    public static boolean looksLikeSpreadsheetDay(String cell) {
        return cell.length() <= LONGEST && cell.matches("[2-7]\\d{4}([.,]\\d+)?");
    }

    static MillraceException doubtful(Object count) {
        return new MillraceException(count + " does not look like epoch milliseconds" + Dialect.advice(Dialect.EPOCH));
    }

    private static Instant ofCount(BigDecimal count, String unit) {
        if (count.stripTrailingZeros().scale() <= 0) {
            return ofCount(count.longValueExact(), unit);
        }
        if (unit.isEmpty() && count.doubleValue() <= LAST_SECOND) {
            throw doubtful(count);
        }
        return scaled(count, unit);
    }

    private static Instant scaled(BigDecimal count, String unit) {
        BigDecimal millis = switch (unit) {
            case "seconds" -> count.movePointRight(3);
            case "micros" -> count.movePointLeft(3);
            case "spreadsheet" ->
                count.subtract(BigDecimal.valueOf(SPREADSHEET_DAYS_BEFORE_1970))
                        .multiply(BigDecimal.valueOf(86_400_000));
            default -> count;
        };
        if (Math.abs(millis.doubleValue()) > 9e18) {
            throw new MillraceException(Text.show(count) + " is out of range for a time");
        }
        return Instant.ofEpochMilli(millis.setScale(0, RoundingMode.HALF_UP).longValueExact());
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
            hour = hour > 12 ? -1 : hour % 12 + (half.equalsIgnoreCase("PM") ? 12 : 0);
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
