package dev.millrace.internal.engine.plan;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import java.util.Collection;
import java.util.List;
import java.util.function.BiConsumer;

/** Counts the input rows that lack a value for each field that a function needs. */
public final class MissingFields {
    private final Column[] fields;
    private final SuspectValues.Tally[] tallies;

    MissingFields(List<Column> needed, SuspectValues counts) {
        fields = needed.toArray(Column[]::new);
        tallies = needed.stream()
                .map(field -> counts.tally(SuspectValues.Kind.MISSING, field.name()))
                .toArray(SuspectValues.Tally[]::new);
    }

    /** Tells {@code sampled} of the 1st, 2nd, 4th, 8th and so on row that lacks a field, so that it can look for the cause. */
    public <T> void count(Row input, T origin, BiConsumer<SuspectValues.Tally, T> sampled) {
        for (int i = 0; i < fields.length; i++) {
            if (!fields[i].isPresentIn(input)) {
                tallies[i].count();
                if (Long.bitCount(tallies[i].rows()) == 1) {
                    sampled.accept(tallies[i], origin);
                }
            }
        }
    }

    /** Among the fields that a record really has, finds one that looks like a misspelling of a path or of its start. */
    public static void noteLookalike(SuspectValues.Tally missing, Collection<String> found, Schema schema) {
        Binder known = new Binder(schema, List.of());
        List<String> unknown = found.stream().filter(name -> !known.has(name)).toList();
        for (String path = missing.column();
                !path.isEmpty() && !found.contains(path);
                path = path.replaceFirst("\\.?[^.]*$", "")) {
            String wanted = path;
            String similar = Text.nearest(wanted, unknown);
            if (similar != null) {
                missing.example(
                        similar,
                        () -> "the input has " + Text.show(similar) + " where the schema has " + Text.show(wanted));
                return;
            }
        }
    }
}
