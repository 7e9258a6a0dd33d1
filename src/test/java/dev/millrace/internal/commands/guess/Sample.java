package dev.millrace.internal.commands.guess;

import dev.millrace.internal.io.UntypedSample;
import dev.millrace.internal.io.values.Dialect;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** Builds a synthetic sample column by column, and guesses from it. The column {@code y} is the label. */
final class Sample {
    private final List<Map<String, Object>> records;
    private final List<String> columns = new ArrayList<>();
    private long estimate;

    private Sample(int rows) {
        records = Stream.<Map<String, Object>>generate(LinkedHashMap::new)
                .limit(rows)
                .toList();
        estimate = rows;
    }

    /** Starts with a label that is "yes" in a third of the rows, and with the number {@code x}, which says nothing of the label. */
    static Sample of(int rows) {
        return labelOnly(rows).with("x", i -> i % 7 + 0.5);
    }

    static Sample labelOnly(int rows) {
        return new Sample(rows).with("y", i -> i % 3 == 0 ? "yes" : "no");
    }

    /** Adds or replaces a column, whose values are a function of the row's number. */
    Sample with(String name, IntFunction<Object> values) {
        for (int i = 0; i < records.size(); i++) {
            records.get(i).put(name, values.apply(i));
        }
        return this;
    }

    /** Makes it the sample of a table with this header, rather than of JSON. */
    Sample underHeader(String... names) {
        columns.addAll(List.of(names));
        return this;
    }

    Sample takenFrom(long rows) {
        estimate = rows;
        return this;
    }

    UntypedSample untyped() {
        return new UntypedSample(records, estimate, null, columns, List.of(), null);
    }

    SchemaGuess types() {
        return new SchemaGuess(untyped(), Dialect.UNKNOWN);
    }

    FieldRoles roles(String... kept) {
        SchemaGuess guess = types();
        Leaf label = guess.leaves.stream()
                .filter(leaf -> leaf.path().equals("y"))
                .findFirst()
                .orElseThrow();
        return new FieldRoles(guess, label, null, null, List.of(kept));
    }

    JobText job() {
        return new JobText(untyped(), Dialect.UNKNOWN, "y", null, null, List.of());
    }

    static String sentence(int row) {
        return "this is what customer number " + row + " had to say about the product";
    }
}
