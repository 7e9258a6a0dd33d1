package dev.millrace.internal.commands.input;

import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.operators.ReadReport;
import dev.millrace.internal.engine.operators.RecordPosition;
import dev.millrace.internal.engine.plan.Drop;
import dev.millrace.internal.io.BoundedInput;
import org.jspecify.annotations.Nullable;

/**
 * A command's rules, for one side of a holdout.
 *
 * @param firstRecords for each split, how many records lie before it; null unless records go by their number
 */
record HoldoutRules(InputRules rules, Holdout.Side side, boolean byPlace, long @Nullable [] firstRecords)
        implements ReadPolicy {
    static HoldoutRules of(InputRules rules, Holdout.Side side, boolean byPlace, BoundedInput input) {
        return new HoldoutRules(
                rules,
                side,
                byPlace,
                byPlace && side.holdout().goesByNumber() ? input.countRecordsBeforeSplits() : null);
    }

    @Override
    public @Nullable Drop passesOver(ParsedRecord record, long recordsBefore) {
        RecordPosition place = record.place();
        RecordPosition drawn =
                firstRecords == null ? place : new RecordPosition(0, firstRecords[place.split()] + recordsBefore);
        boolean taken = side.takes(record, byPlace ? drawn : null);
        return taken ? null : new Drop(side.others(), "");
    }

    @Override
    public boolean toleratesRejects() {
        return rules.toleratesRejects();
    }

    @Override
    public boolean accepts(ReadReport report) {
        return rules.accepts(report);
    }

    @Override
    public @Nullable String optionalField() {
        // A holdout by key cannot do without the key.
        return side.holdout().by() == null ? null : rules.optionalField();
    }

    @Override
    public @Nullable String classColumn() {
        return rules.classColumn();
    }

    @Override
    public int mostClasses() {
        return rules.mostClasses();
    }
}
