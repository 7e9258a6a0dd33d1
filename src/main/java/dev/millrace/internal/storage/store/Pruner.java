package dev.millrace.internal.storage.store;

import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.internal.storage.saved.SavedFiles;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.flink.core.fs.Path;

/**
 * Removes old versions from a store, while others add, promote and prune versions. A version goes only if, after its removal was
 * claimed, it is seen to be needed by no claim, not in service, and the base of no version. Those are looked at in that order,
 * since a claim turns into an entry or a version. Whoever comes to need the version later cancels the removal.
 */
public final class Pruner {
    private final Store store;
    private final VersionFolders folders;
    private final Consumer<String> warnings;

    /** The trained version that a version was learned from; 0 for none. A version never changes. */
    private final Map<Integer, Integer> bases = new HashMap<>();

    /** The warnings are about versions that stay for a reason which the user may not expect. */
    public Pruner(Store store, Consumer<String> warnings) {
        this.store = store;
        this.warnings = warnings;
        folders = new VersionFolders(store);
    }

    /**
     * Removes all versions but the newest {@code keep}, those in service, and those that any version which stays was learned
     * from. Returns their numbers, ascending.
     */
    public List<Integer> prune(int keep) {
        if (keep < 0) {
            throw new MillraceException("the number of versions to keep must be at least 0, but was " + keep);
        }
        store.requireExists();
        return prune(store.versions(), keep);
    }

    /** The same among some versions, which ascend. */
    public List<Integer> prune(List<Integer> versions, int keep) {
        try {
            for (Claim claim : claims()) {
                if (claim.isAbandoned()) {
                    claim.cancel();
                }
            }
            List<Claim> claims = claims();
            Set<Integer> standIns = new RefusedVersions(store).standIns();
            List<Integer> removed = new ArrayList<>();
            // A learned version has a higher number than its base, and must go first.
            for (int version : Lists.reverse(versions.subList(0, Math.max(0, versions.size() - keep)))) {
                if (standIns.contains(version)) {
                    warnings.accept("version " + version
                            + " stays, since a job that has refused the live version may still be serving it");
                } else if (!isHeld(version, claims)
                        && !isInUse(version)
                        && holdsOnlyItsOwnFiles(version)
                        && remove(version)) {
                    removed.add(version);
                }
            }
            folders.deleteRemoved();
            deleteRefusals();
            forgetEntries();
            return List.copyOf(Lists.reverse(removed));
        } catch (IOException e) {
            throw store.fault("cannot be written", e);
        }
    }

    private boolean remove(int version) throws IOException {
        try (Claim removal = Claim.make(folders.parent(), Claim.Kind.REMOVAL, version, 0, Claim.MARK)) {
            if (isHeld(version, claims()) || isInUse(version) || !folders.has(version)) {
                return false;
            }
            // Another pruner may have finished the removal, and deleted the mark, before the commit has checked it.
            return removal.commit(folders.removalMark(version), Claim.MARK_FILE) || !folders.has(version);
        }
    }

    /** A number that a new version may try must stay taken, or it would be used twice. */
    private boolean isHeld(int version, List<Claim> claims) {
        boolean held = claims.stream()
                .anyMatch(claim ->
                        claim.needs() == version || (claim.kind() == Claim.Kind.VERSION && claim.number() <= version));
        if (held) {
            warnings.accept("version " + version + " stays for now, since another command is changing the store");
        }
        return held;
    }

    private List<Claim> claims() throws IOException {
        List<Claim> claims = new ArrayList<>(store.history().claims());
        claims.addAll(Claim.in(folders.parent()));
        return claims;
    }

    private boolean isInUse(int version) throws IOException {
        if (store.live().stream().flatMap(HistoryEntry::versions).anyMatch(each -> each == version)) {
            return true;
        } else if (baseOf(version) == 0) {
            for (int other : store.versions()) {
                if (other > version && baseOf(other) == version) {
                    return true;
                }
            }
        }
        return false;
    }

    /** A version that cannot be read for now stops the prune, since its base is unknown. A damaged one needs no base. */
    private int baseOf(int version) throws IOException {
        Integer base = bases.get(version);
        if (base == null) {
            try {
                Lineage lineage = store.readLineage(version);
                base = lineage == null ? 0 : lineage.baseVersion();
            } catch (FileNotFoundException | MillraceException e) {
                base = 0;
            }
            bases.put(version, base);
        }
        return base;
    }

    private boolean holdsOnlyItsOwnFiles(int version) throws IOException {
        String reason;
        try {
            Path folder = store.folder(Store.VERSIONS, version);
            // HDFS moves a claim that has lost the race for this number in here.
            for (Claim lost : Claim.in(folder)) {
                lost.cancel();
            }
            String foreign = SavedFiles.firstForeignIn(folder);
            if (foreign == null) {
                return true;
            }
            reason = "it holds \"" + foreign + "\", which is no part of a saved model";
        } catch (IOException e) {
            reason = "it cannot be read: " + e.getMessage();
        }
        if (folders.has(version)) {
            warnings.accept(store.pathOf(version) + " stays, since " + reason);
        }
        return false;
    }

    /** Also those that a job has recorded after their version had gone. */
    private void deleteRefusals() throws IOException {
        for (int version : store.numbers(Store.REFUSALS)) {
            if (!folders.has(version)) {
                new RefusedVersions(store).removeAll(version);
            }
        }
    }

    /** A learner's entries go with the versions that they name. A number that a writer has claimed must stay taken. */
    private void forgetEntries() throws IOException {
        List<HistoryEntry> history = store.history().entries();
        Set<Integer> kept = new HashSet<>(store.versions());
        List<Claim> claims = store.history().claims();
        for (HistoryEntry change : history.subList(0, Math.max(0, history.size() - 1))) {
            if (change.learner() != null
                    && !kept.contains(change.version())
                    && claims.stream().noneMatch(claim -> claim.number() == change.sequence())) {
                store.history().forget(change);
            }
        }
    }
}
