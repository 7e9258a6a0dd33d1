package dev.millrace.internal.io.values;

import com.google.common.base.Strings;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the values of a model's training input meant. They are the defaults wherever the model reads values. What belongs to one file,
 * such as its encoding or its decimal mark, is not among them. The components are saved by name.
 *
 * @param events the array that holds grouped events, whose fields were those of the input; null if there was no grouping
 */
public record Meanings(
        @Nullable String epoch,
        @Nullable String units,
        @Nullable String dateOrder,
        @Nullable List<String> nullValues,
        @Nullable String events)
        implements Serializable {
    /** A date order counts only if it was given, or if all the files that show one agree. */
    public static Meanings of(Dialect given, Stream<Dialect> ofFiles) {
        List<String> orders = Stream.concat(Stream.of(given), ofFiles)
                .map(each -> each.get(Dialect.DATE_ORDER))
                .filter(order -> !order.isEmpty())
                .distinct()
                .toList();
        return new Meanings(
                Strings.emptyToNull(given.get(Dialect.EPOCH)),
                Strings.emptyToNull(given.get(Dialect.UNITS)),
                orders.size() == 1 ? orders.get(0) : null,
                given.nullValues().isEmpty()
                        ? null
                        : given.nullValues().stream().sorted().toList(),
                null);
    }

    public Meanings groupedInto(@Nullable String array) {
        return new Meanings(epoch, units, dateOrder, nullValues, array);
    }

    /** Null if nothing is remembered for that option of a {@link Dialect}. */
    @Nullable
    String get(String option) {
        return switch (option) {
            case Dialect.EPOCH -> epoch;
            case Dialect.UNITS -> units;
            case Dialect.DATE_ORDER -> dateOrder;
            default -> null;
        };
    }
}
