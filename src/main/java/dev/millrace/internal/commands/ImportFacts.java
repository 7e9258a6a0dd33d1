package dev.millrace.internal.commands;

import dev.millrace.data.Schema;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.storage.store.Provenance;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is said of a model that is added to a store, by the user or by the place that it comes from.
 *
 * @param whole whether the schema is the whole input, as a job file's is, so that a column that it lacks is a mistake
 */
public record ImportFacts(
        Schema schema,
        boolean whole,
        @Nullable String key,
        @Nullable String label,
        @Nullable String positiveClass,
        @Nullable Grouping grouping) {
    /** With the schema that a model was fitted on, unless these facts have a whole one. */
    ImportFacts knowing(Schema trained) {
        return whole
                ? this
                : new ImportFacts(
                        Schema.of(Stream.concat(
                                        trained.fields().stream(),
                                        schema.fields().stream().filter(field -> !trained.has(field.name())))
                                .toList()),
                        true,
                        key,
                        label,
                        positiveClass,
                        grouping);
    }

    /** With what a store has recorded of the model, wherever these facts say nothing. */
    ImportFacts knowing(Provenance stored) {
        Schema input = knowing(stored.schema()).schema;
        String own = stored.key();
        String storedKey = own != null && input.has(own) ? own : null;
        String usedKey = key != null ? key : storedKey;
        Map<?, ?> group = stored.group();
        String usedLabel = label != null ? label : stored.label();
        String usedClass = positiveClass != null ? positiveClass : stored.positiveClass();
        Grouping usedGrouping =
                whole || group == null || usedKey == null ? grouping : Grouping.ofWritten(usedKey, group);
        return new ImportFacts(input, true, usedKey, usedLabel, usedClass, usedGrouping);
    }
}
