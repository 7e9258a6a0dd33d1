package dev.millrace.internal.io.values;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The texts that stand for no value. One that spells a number, such as -999, also stands for that number in any form. */
public final class NullWords {
    private final Set<String> words;
    private final double[] numbers;

    public NullWords(Set<String> words) {
        this.words = words;
        numbers = words.stream()
                .map(Numbers::plain)
                .filter(number -> number != null && !number.isNaN())
                .mapToDouble(Double::doubleValue)
                .toArray();
    }

    public boolean isEmpty() {
        return words.isEmpty();
    }

    public boolean hasNumbers() {
        return numbers.length > 0;
    }

    /** Whether a text or a number stands for no value. */
    public boolean covers(@Nullable Object value) {
        if (value instanceof Number number) {
            for (double each : numbers) {
                if (value instanceof Float ? (float) each == number.floatValue() : each == number.doubleValue()) {
                    return true;
                }
            }
            return false;
        }
        return !words.isEmpty()
                && value instanceof CharSequence text
                && words.contains(Spellings.trim(text.toString()));
    }
}
