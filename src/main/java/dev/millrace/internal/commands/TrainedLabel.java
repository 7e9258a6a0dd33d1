package dev.millrace.internal.commands;

import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.io.values.Spellings;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.records.Labels;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.List;

/** Gives a classifier's label the type that a version was trained with. An indexer goes by text, so it would not know 1.0 as its class 1. */
final class TrainedLabel {
    private TrainedLabel() {}

    /** No step if the types agree. A value that the version's type cannot hold becomes null, which is no class. */
    static List<Step> steps(Schema schema, LoadedVersion release) {
        String label = JobSchemas.inputLabel(release);
        Field then = label == null ? null : Labels.find(release.provenance().schema(), label);
        Field now = label == null ? null : Labels.find(schema, label);
        if (label == null
                || then == null
                || now == null
                || then.type().equals(now.type())
                || !PredictionColumns.of(release.model()).classifies()) {
            return List.of();
        }
        DataType<?> type = then.type();
        List<String> classes = ClassNames.of(release);
        return List.of(Step.of("the label", binder -> {
            Input<Object> input = binder.input(label);
            Output<Object> output = binder.overwrite(new Field(label, type, true, then.metadata()));
            return row -> {
                String text = String.valueOf(input.get(row));
                int index = Text.indexIn(classes, text);
                String name = index < 0 ? text : classes.get(index);
                output.set(row, type.equals(DataType.STRING) ? name : Spellings.parse(type, name));
            };
        }));
    }
}
