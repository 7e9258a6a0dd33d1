package dev.millrace.internal.commands.input;

import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.operators.ReadReport;
import dev.millrace.internal.engine.operators.RecordPosition;
import dev.millrace.internal.engine.plan.MissingFields;
import dev.millrace.internal.engine.plan.SuspectValues;
import dev.millrace.internal.io.BoundedInput;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds out why an input that has been read had no values for some fields. */
record AbsentFields(BoundedInput stored, ReadReport whole, boolean grouped) {
    private static final int MOST_LISTED = 40;

    /** Names the fields that no record has a value for, and what the input has instead. */
    String describe(@Nullable String label) {
        return "no record has a value for \"" + String.join("\" or \"", whole.missingFields()) + "\"" + lookalikes()
                + "." + describeFields() + nestedLabelAdvice(label);
    }

    /** Looks in the first records, and in some that lack a field, for a name that is nearly the field's. */
    void findLookalikes() {
        List<SuspectValues.Tally> missing = whole.suspects().tallies().stream()
                .filter(tally -> tally.kind() == SuspectValues.Kind.MISSING && tally.rows() > 0)
                .toList();
        if (missing.isEmpty()) {
            return;
        }
        SortedSet<RecordPosition> places = new TreeSet<>();
        missing.forEach(tally -> places.addAll(whole.placesLacking(tally.column())));
        Map<RecordPosition, Collection<String>> fieldsAt = grouped ? Map.of() : stored.fieldsAt(places);
        Collection<String> first = stored.fields();
        for (SuspectValues.Tally tally : missing) {
            MissingFields.noteLookalike(tally, first, stored.schema());
            whole.placesLacking(tally.column())
                    .forEach(place -> MissingFields.noteLookalike(
                            tally, fieldsAt.getOrDefault(place, List.of()), stored.schema()));
        }
    }

    /** A label with dots that the schema does not list is read as one name, as a table's column has it. */
    private String nestedLabelAdvice(@Nullable String label) {
        int dot = label == null ? -1 : label.indexOf('.');
        return label != null
                        && dot > 0
                        && whole.missingFields().contains(label)
                        && stored.schema().has(label)
                        && stored.fields().contains(label.substring(0, dot))
                ? " To read the label from within \"" + label.substring(0, dot) + "\", list that record in the schema."
                : "";
    }

    private String lookalikes() {
        return whole.missingFields().stream()
                .map(field -> whole.suspects()
                        .tally(SuspectValues.Kind.MISSING, field)
                        .examples())
                .filter(text -> !text.isEmpty())
                .map(text -> "; " + text)
                .collect(Collectors.joining());
    }

    /** Whether a needed field is not merely empty, as it may be in a few rows, but not there at all. */
    boolean lacksAField() {
        Collection<String> found = whole.missingFields().isEmpty() ? List.of() : stored.fields();
        return whole.missingFields().stream()
                .map(path -> grouped ? path.substring(path.indexOf('.') + 1) : path)
                .anyMatch(path -> {
                    String parent = path.replaceFirst("\\.?[^.]*$", "");
                    boolean seen = found.contains(path)
                            || (!parent.isEmpty()
                                    && found.contains(parent)
                                    && found.stream().noneMatch(name -> name.startsWith(parent + ".")));
                    return !seen;
                });
    }

    String describeFields() {
        List<String> names =
                stored.fields().stream().limit(MOST_LISTED).map(Text::brief).toList();
        if (names.isEmpty()) {
            return "";
        }
        return " Fields found: " + String.join(", ", names) + "."
                + (stored.advice().isEmpty() ? "" : " " + stored.advice());
    }
}
