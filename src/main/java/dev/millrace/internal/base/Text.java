package dev.millrace.internal.base;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Iterables;
import com.google.common.primitives.Doubles;
import dev.millrace.MillraceException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.jspecify.annotations.Nullable;

/** Wording shared by error messages. */
public final class Text {
    private static final int LONGEST_VALUE = 80;

    private static final CharMatcher SEPARATORS = CharMatcher.whitespace().or(CharMatcher.anyOf("_-\"'"));

    private Text() {}

    /** A value as a message shows it: text in quotes, on one line, and cut short if long. */
    public static String show(@Nullable Object value) {
        return value instanceof CharSequence ? '"' + brief(value) + '"' : brief(value);
    }

    /** The same without quotes. */
    public static String brief(@Nullable Object value) {
        String text = String.valueOf(value);
        return (text.length() > LONGEST_VALUE ? text.substring(0, LONGEST_VALUE) + "..." : text)
                .replaceAll("\\p{Cntrl}", " ");
    }

    /** A sentence that offers the nearest valid name, or else lists them all. */
    public static String suggest(String wrong, Collection<String> valid) {
        String nearest = nearest(wrong, valid);
        if (nearest != null) {
            return "Did you mean \"" + nearest + "\"?";
        }
        return valid.isEmpty() ? "There are none." : "Choose from: " + String.join(", ", valid) + ".";
    }

    /** The text that differs least from a wrong one, if any is close. The same number, or the same letters and digits, is closest. */
    public static @Nullable String nearest(String wrong, Iterable<String> valid) {
        String nearest = null;
        int best = Math.max(2, wrong.length() / 3) + 1;
        for (String name : valid) {
            int distance = distance(wrong.toLowerCase(Locale.ROOT), name.toLowerCase(Locale.ROOT), best);
            if (distance > 0 && isSameNumber(wrong, name)) {
                return name;
            } else if (distance > 1 && !essence(name).isEmpty() && essence(name).equals(essence(wrong))) {
                distance = 1;
            } else if (distance >= name.length()) {
                continue;
            }
            if (distance < best) {
                best = distance;
                nearest = name;
            }
        }
        return nearest;
    }

    /** As "1" and "1.0" are. */
    public static boolean isSameNumber(String a, String b) {
        Double number = Doubles.tryParse(a.strip());
        return number != null && number.equals(Doubles.tryParse(b.strip()));
    }

    /** The place of a name, which may be a number that is spelled in another way; -1 if it is not there. */
    public static int indexIn(List<String> names, String name) {
        return names.contains(name) ? names.indexOf(name) : Iterables.indexOf(names, each -> isSameNumber(each, name));
    }

    private static String essence(String text) {
        return SEPARATORS.removeFrom(text).toLowerCase(Locale.ROOT);
    }

    /** "1 row", "2,594 rows". */
    public static String count(long number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }

    /** The message of a fault of ours, or the class and message of any other. */
    public static String describe(Throwable fault) {
        return fault instanceof MillraceException ? String.valueOf(fault.getMessage()) : fault.toString();
    }

    /** The edit distance, or {@code limit} if the lengths alone show that it is no less. */
    private static int distance(String a, String b, int limit) {
        if (Math.abs(a.length() - b.length()) >= limit || a.length() > 4 * LONGEST_VALUE) {
            return limit;
        }
        return LevenshteinDistance.getDefaultInstance().apply(a, b);
    }

    /** A constant as a user writes it, such as "at-least-once". */
    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** The time, to the second. */
    public static String now() {
        return Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
    }
}
