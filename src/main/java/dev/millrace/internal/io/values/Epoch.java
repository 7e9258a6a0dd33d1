package dev.millrace.internal.io.values;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;

/**
 * How a number stands for a time.
 *
 * @param unit empty if it is not known, so that a number is milliseconds unless it looks like a time in another unit
 * @param assumed whether the unit is only that of training. It then gives way to a number that can only be milliseconds
 */
public record Epoch(String unit, boolean assumed) implements Serializable {
    /** In seconds, the years 1989 to 2100. As milliseconds, these would all be in the first weeks of 1970. */
    private static final long FIRST_SECOND = 600_000_000L;

    private static final long LAST_SECOND = 4_102_444_800L;
    private static final double MILLIS_TO_YEAR_10000 = 253_402_300_800_000.0;
    private static final double MILLIS_PER_YEAR = 366 * 86_400_000.0;
    private static final long SPREADSHEET_DAYS_BEFORE_1970 = 25_569;

    public Instant timeOf(long count) {
        if (unit.isEmpty() && (looksLikeSeconds((double) count) || count >= FIRST_SECOND * 1_000_000)) {
            throw doubtful(count);
        }
        return unit.isEmpty() || unit.equals("millis")
                ? Instant.ofEpochMilli(count)
                : timeOf(BigDecimal.valueOf(count));
    }

    public Instant timeOf(BigDecimal count) {
        double size = count.doubleValue();
        if (unit.isEmpty() && count.stripTrailingZeros().scale() <= 0) {
            return timeOf(count.longValueExact());
        } else if (unit.isEmpty() && size <= LAST_SECOND) {
            throw doubtful(count);
        }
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
        boolean tooLate = !unit.isEmpty() && !unit.equals("millis") && millis.doubleValue() >= MILLIS_TO_YEAR_10000;
        boolean tooEarly =
                assumed && unit.equals("micros") && (looksLikeSeconds(size) || looksLikeSeconds(size / 1000));
        if (assumed && (tooLate || tooEarly) && size > LAST_SECOND && size < FIRST_SECOND * 1e6) {
            return rounded(count);
        } else if (tooLate || tooEarly || (assumed && unit.equals("seconds") && isUnlikely(millis.doubleValue()))) {
            throw new MillraceException(count.toPlainString() + " does not look like a time in the unit " + unit
                    + (assumed ? ", which the model was trained with" : "") + Dialect.advice(Dialect.EPOCH));
        }
        return rounded(millis);
    }

    /** As seconds, the milliseconds of the years around 1970 lie centuries away. The year 9999 often stands for "never". */
    private static boolean isUnlikely(double millis) {
        return Math.abs(millis) > 230 * MILLIS_PER_YEAR && millis < MILLIS_TO_YEAR_10000 - MILLIS_PER_YEAR;
    }

    private static boolean looksLikeSeconds(double count) {
        return count >= FIRST_SECOND && count <= LAST_SECOND;
    }

    private static Instant rounded(BigDecimal millis) {
        return Instant.ofEpochMilli(millis.setScale(0, RoundingMode.HALF_UP).longValueExact());
    }

    static MillraceException doubtful(Object count) {
        return new MillraceException(count + " does not look like epoch milliseconds" + Dialect.advice(Dialect.EPOCH));
    }
}
