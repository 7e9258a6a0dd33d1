package dev.millrace.internal.storage.store;

import com.google.common.collect.Streams;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.storage.saved.SavedFiles;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * How versions come and go. A version is in the store from the rename that creates its folder until the rename that creates
 * its removal mark. Its folder goes after that, and the mark last.
 */
record VersionFolders(Store store) {
    private static final String REMOVED = ".removed-";

    /** A writer that keeps losing the next number skips more and more, to get ahead of a learner that is quicker. */
    private static final int LOSSES_BEFORE_SKIPPING = 40;

    Path parent() {
        return new Path(store.root(), Store.VERSIONS);
    }

    List<Integer> list() throws IOException {
        List<FileStatus> entries = Storage.list(parent());
        Set<Integer> removed = Set.copyOf(Storage.numbersAmong(entries, REMOVED));
        return Storage.numbersAmong(entries, "").stream()
                .filter(version -> !removed.contains(version))
                .toList();
    }

    /** It looks for the mark first, since that outlasts the folder. */
    boolean has(int version) throws IOException {
        return !Storage.exists(removalMark(version)) && Storage.exists(store.folder(Store.VERSIONS, version));
    }

    /** For the owner of a claim that needs the version. If this returns true, the version stays while that claim stands. */
    boolean secure(int version) throws IOException {
        for (Claim claim : Claim.in(parent())) {
            if (claim.kind() == Claim.Kind.REMOVAL && claim.number() == version) {
                claim.cancel();
            }
        }
        return has(version);
    }

    /** Adds a version under a number that none has had. */
    int add(SavedFiles files, @Nullable Lineage lineage) throws IOException {
        int base = lineage == null ? 0 : lineage.baseVersion();
        while (true) {
            int least = 1 + store.numbers(Store.VERSIONS).stream().reduce(0, Math::max);
            try (Claim claim = Claim.make(parent(), Claim.Kind.VERSION, least, base, files.withChecksums())) {
                if (lineage != null && !secure(base)) {
                    requireInService(lineage);
                }
                int version = Math.max(least, 1 + highestEver());
                for (int lost = 0; claim.stands(); lost++) {
                    if (claim.commit(store.folder(Store.VERSIONS, version), SavedFiles.CHECKSUMS)) {
                        return version;
                    }
                    version += Math.max(1, lost - LOSSES_BEFORE_SKIPPING);
                }
            }
        }
    }

    /** Earlier releases pruned the base of a live version. Learning from such a version goes on. */
    private void requireInService(Lineage lineage) {
        if (store.withLive(live -> store.baseOf(live.version())) != lineage.base()) {
            throw new MissingVersion(
                    lineage.baseVersion(),
                    store + ": version " + lineage.baseVersion() + ", which learning started from, has been pruned");
        }
    }

    /** A number that was once live is never reused, even if its folder has been deleted by hand. */
    private int highestEver() throws IOException {
        List<HistoryEntry> history = store.history().entries();
        List<FileStatus> entries = Storage.list(parent());
        return Streams.concat(
                        history.stream().flatMap(HistoryEntry::versions),
                        Storage.numbersAmong(entries, "").stream(),
                        Storage.numbersAmong(entries, REMOVED).stream(),
                        store.numbers(Store.PRUNED).stream())
                .reduce(0, Math::max);
    }

    Path removalMark(int version) {
        return new Path(parent(), REMOVED + version);
    }

    /** Deletes the folders of the versions that have a removal mark, whoever has set it. */
    void deleteRemoved() throws IOException {
        for (int version : Storage.numbersAmong(Storage.list(parent()), REMOVED)) {
            if (store.numbers(Store.VERSIONS).stream().noneMatch(other -> other > version)) {
                var unused = Storage.createFolder(store.folder(Store.PRUNED, version), Claim.MARK);
            }
            Claim.discard(store.folder(Store.VERSIONS, version));
            Claim.discard(removalMark(version));
        }
    }
}
