package dev.millrace.internal.serving.core;

import dev.millrace.internal.base.Text;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Warns when a new live version makes {@code positive_probability} about another class. That can happen only where neither a
 * threshold nor a named class holds it. For one thread at a time.
 */
final class PositiveClassChanges {
    private final JobSchemas schemas;
    private final Consumer<String> warnings;
    private @Nullable String last;

    PositiveClassChanges(JobSchemas schemas, Consumer<String> warnings) {
        this.schemas = schemas;
        this.warnings = warnings;
    }

    void serving(LoadedVersion release) {
        String now = schemas.rememberedPositiveClass(release);
        if (now == null) {
            return;
        }
        if (last != null && Text.indexIn(List.of(last), now) < 0) {
            warnings.accept(
                    "positive_probability was about the class " + Text.show(last) + ", and is about " + Text.show(now)
                            + " from version " + release.version() + " on. Name the positive class to keep it");
        }
        last = now;
    }
}
