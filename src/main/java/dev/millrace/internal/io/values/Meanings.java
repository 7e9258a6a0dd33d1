package dev.millrace.internal.io.values;

import com.google.common.base.Strings;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the values of a model's training input meant. They are the defaults wherever the model reads values. What belongs to one file,
 * such as its encoding, is not among them. The components are saved by name.
 *
 * @param nullValues empty if the user has said that there are none
 * @param decimal "comma" if training read decimal commas. Another input may have points, so this only makes 1.234 doubtful
 * @param events the array that holds grouped events, whose fields were those of the input; null if there was no grouping
 */
public record Meanings(
        @Nullable String epoch,
        @Nullable String units,
        @Nullable String dateOrder,
        @Nullable List<String> nullValues,
        @Nullable String decimal,
        @Nullable String events)
        implements Serializable {
    /** A date order counts only if it was given, or if all the files that show one agree. */
    public static Meanings of(Dialect given, Stream<Dialect> ofFiles) {
        List<Dialect> all = Stream.concat(Stream.of(given), ofFiles).toList();
        Meanings before = given.remembered();
        boolean commas = all.stream().anyMatch(each -> each.get(Dialect.DECIMAL).equals("comma"));
        List<String> orders = all.stream()
                .map(each -> each.get(Dialect.DATE_ORDER))
                .filter(order -> !order.isEmpty())
                .distinct()
                .toList();
        String order = orders.size() == 1 ? orders.get(0) : null;
        List<String> nullValues =
                given.namedNulls() == null && given.nullValues().isEmpty()
                        ? null
                        : given.nullValues().stream().sorted().toList();
        String rememberedDecimal = before == null || given.isGiven(Dialect.DECIMAL) ? null : before.decimal();
        return new Meanings(
                Strings.emptyToNull(given.get(Dialect.EPOCH)),
                Strings.emptyToNull(given.get(Dialect.UNITS)),
                order,
                nullValues,
                commas ? "comma" : rememberedDecimal,
                null);
    }

    public Meanings withoutNullValues() {
        return new Meanings(epoch, units, dateOrder, null, decimal, events);
    }

    public Meanings groupedInto(@Nullable String array) {
        return new Meanings(epoch, units, dateOrder, nullValues, decimal, array);
    }

    /** Null if nothing is remembered for that option of a {@link Dialect}. */
    @Nullable
    String get(String option) {
        return switch (option) {
            case Dialect.EPOCH -> epoch;
            case Dialect.UNITS -> units;
            case Dialect.DECIMAL -> decimal == null ? null : Dialect.EITHER_MARK;
            case Dialect.DATE_ORDER -> dateOrder;
            default -> null;
        };
    }
}
