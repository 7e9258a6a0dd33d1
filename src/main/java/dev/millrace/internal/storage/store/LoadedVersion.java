package dev.millrace.internal.storage.store;

import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.internal.storage.saved.SavedFiles;
import dev.millrace.pipeline.PipelineModel;
import org.jspecify.annotations.Nullable;

/** A version of a store, loaded. */
public record LoadedVersion(int version, SavedFiles files, PipelineModel model, Provenance provenance) {
    static final String PROVENANCE = SavedFiles.PROVENANCE;

    /** What the values of its training input meant; null if it does not know. */
    public @Nullable Meanings meanings() {
        return Stages.meaningsOf(model);
    }
}
