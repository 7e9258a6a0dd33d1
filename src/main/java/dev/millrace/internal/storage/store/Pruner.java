package dev.millrace.internal.storage.store;

import dev.millrace.internal.base.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.core.fs.Path;

/** Removes old versions from a store, while others may be adding and promoting versions. */
public record Pruner(Store store) {
    /** Removes all versions but the newest {@code keep} and those in service, and returns their numbers. */
    public List<Integer> prune(int keep) {
        return prune(store.versions(), keep);
    }

    /** The same among some versions, which ascend. A learner's entries go with the versions that they name. */
    public List<Integer> prune(List<Integer> versions, int keep) {
        List<Integer> removed = new ArrayList<>();
        for (int version : versions.subList(0, Math.max(0, versions.size() - keep))) {
            if (!isInService(version) && remove(version)) {
                removed.add(version);
            }
        }
        List<HistoryEntry> history =
                removed.isEmpty() ? List.of() : store.history().entries();
        Set<Integer> kept = new HashSet<>(store.versions());
        for (HistoryEntry change : history.subList(0, Math.max(0, history.size() - 1))) {
            if (change.learner() != null && !kept.contains(change.version())) {
                store.history().forget(change);
            }
        }
        return removed;
    }

    private boolean isInService(int version) {
        return store.live().stream().flatMap(HistoryEntry::versions).anyMatch(each -> each == version);
    }

    /** A version goes in one step, and comes back if it has been promoted meanwhile. */
    private boolean remove(int version) {
        Path folder = store.folder(Store.VERSIONS, version);
        Path hidden = Storage.scratchBeside(folder);
        try {
            if (store.versions().stream().noneMatch(other -> other > version)) {
                Storage.write(new Path(store.folder(Store.PRUNED, version), "mark"), new byte[0]);
            }
            if (!folder.getFileSystem().rename(folder, hidden)) {
                return false;
            } else if (isInService(version)) {
                return !folder.getFileSystem().rename(hidden, folder);
            }
            Storage.delete(hidden);
            return true;
        } catch (IOException e) {
            throw store.fault("cannot be written", e);
        }
    }
}
