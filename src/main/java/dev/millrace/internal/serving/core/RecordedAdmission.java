package dev.millrace.internal.serving.core;

import dev.millrace.internal.base.Faults;
import dev.millrace.internal.storage.store.HistoryEntry;
import java.util.Optional;
import java.util.function.Consumer;

/** Admits the versions that a store names, and records there which of them this job refuses. */
record RecordedAdmission(ScoringCore<?, ?> core, JobRefusals records) implements StoreChanges.Admission {
    @Override
    public ServedModels admit(HistoryEntry change, Consumer<String> refusals) {
        records.lookAt(change.versions().toList());
        return ServedModels.of(change, this::admitVersion, refusals);
    }

    private ServedModels.Version admitVersion(int number, boolean isShadow) {
        try {
            ServedModels.Version version = ServedModels.admit(core, number, isShadow);
            records.record(number, Optional.empty());
            return version;
        } catch (RuntimeException | LinkageError | OutOfMemoryError | StackOverflowError e) {
            records.record(number, Optional.of(Faults.describe(e)));
            throw e;
        }
    }
}
