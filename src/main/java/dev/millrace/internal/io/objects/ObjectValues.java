package dev.millrace.internal.io.objects;

import dev.millrace.data.DataType;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Epoch;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.internal.io.values.NullWords;
import dev.millrace.internal.io.values.Spellings;
import java.math.BigDecimal;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a model makes of a program's own values: numbers that stand for times, texts that spell something, and words for no value. */
public final class ObjectValues {
    /** For rows to train on, whose values are what they are. */
    static final ObjectValues PLAIN = new ObjectValues(Dialect.OWN, false);

    private final Dialect dialect;
    private final boolean readsText;
    private final Epoch epoch;
    private final NullWords nullWords;

    ObjectValues(Dialect dialect, boolean readsText) {
        this.dialect = dialect;
        this.readsText = readsText;
        epoch = dialect.epoch();
        nullWords = new NullWords(dialect.nullValues());
    }

    /** The user's options over a model's defaults. For a model that remembers nothing, any long is epoch milliseconds. */
    public static Dialect dialect(Dialect given, @Nullable Meanings meanings) {
        return meanings == null && !given.isGiven(Dialect.EPOCH)
                ? given.with(Dialect.EPOCH, "millis")
                : given.remembering(meanings);
    }

    /** Whether a column of one scalar type can stand for one of another, because of what its values are known to mean. */
    public static boolean standsFor(DataType<?> given, DataType<?> trained, Dialect dialect) {
        boolean counts = !Set.of("", "millis").contains(dialect.get(Dialect.EPOCH));
        boolean hasWords = !dialect.nullValues().isEmpty();
        if (!given.equals(DataType.STRING)) {
            return trained.equals(DataType.TIMESTAMP) && (given.equals(DataType.LONG) || (given.isNumeric() && counts));
        } else if (trained.equals(DataType.TIMESTAMP)) {
            return counts || hasWords || !dialect.get(Dialect.DATE_ORDER).isEmpty();
        }
        return trained.isNumeric()
                ? hasWords || dialect.get(Dialect.UNITS).equals("ignore") || dialect.isGiven(Dialect.DECIMAL)
                : hasWords && trained.equals(DataType.BOOLEAN);
    }

    boolean hasNullWords() {
        return !nullWords.isEmpty();
    }

    /** Whether the fields with this in front of their names were those of the input's own records. */
    boolean isTop(String prefix) {
        return prefix.isEmpty() || (dialect.groupedEvents() != null && prefix.equals(dialect.groupedEvents() + "."));
    }

    /** Within a nested value, a word for no value counts only where a text would be wrong. */
    boolean isNoValue(@Nullable Object value, DataType<?> type, boolean atTop) {
        if (value instanceof CharSequence text && !type.equals(DataType.STRING)) {
            return readsText && (nullWords.covers(text) || text.toString().isBlank());
        }
        return atTop && nullWords.covers(value instanceof Enum<?> constant ? constant.name() : value);
    }

    /** Null unless the value spells or counts one of the type. Throws if it could mean two. */
    @Nullable
    Object meant(Object value, DataType<?> type) {
        if (value instanceof CharSequence text) {
            return readsText && !type.equals(DataType.BYTES) ? Spellings.parse(type, text.toString(), dialect) : null;
        } else if (!type.equals(DataType.TIMESTAMP)) {
            return null;
        }
        if (value instanceof Long count) {
            return epoch.timeOf(count);
        }
        return value instanceof Number count
                        && readsText
                        && Double.isFinite(count.doubleValue())
                        && standsFor(DataType.DOUBLE, type, dialect)
                ? epoch.timeOf(new BigDecimal(count.toString()))
                : null;
    }
}
