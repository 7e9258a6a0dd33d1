package dev.millrace.internal.storage.store;

import static dev.millrace.internal.storage.store.Store.HISTORY;

import com.google.common.io.Closer;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Build;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.OwnFiles;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.storage.store.HistoryEntry.Action;
import dev.millrace.internal.storage.store.HistoryEntry.Candidates;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Which versions of a store have been live or on trial. Each change is a new entry, and the newest entry says what
 * holds now.
 *
 * <p>Any number of processes may use a history at once, with no lock. A writer commits an entry's {@link Claim} only
 * under the number after the entry that it has read, so of two racing writers one wins. The loser reads the history
 * again, or gives up if it is a learner. The package's description has all the invariants.
 */
public final class History {
    private static final String ENTRY = "entry.json";

    private final Store store;

    History(Store store) {
        this.store = store;
    }

    /** The number of the newest entry of the history, sound or not; 0 if there is none. */
    public int lastEntry() {
        return store.numbers(HISTORY).stream().max(Integer::compare).orElse(0);
    }

    /** A learner may add a newer one, and prune this one, between the listing and the read. */
    Optional<HistoryEntry> newest() {
        int last = lastEntry();
        while (last > 0) {
            try {
                return Optional.of(entry(last));
            } catch (MillraceException e) {
                int before = last;
                last = lastEntry();
                if (last <= before) {
                    throw e;
                }
            }
        }
        return Optional.empty();
    }

    /** One request to the file system, however long the history is. */
    public boolean hasEntry(int sequence) {
        return store.reading(() -> Storage.exists(new Path(store.folder(HISTORY, sequence), ENTRY)));
    }

    /** Without any damaged entries, so that one of them cannot keep a promotion from mending the store. */
    public List<HistoryEntry> entries() {
        List<HistoryEntry> entries = new ArrayList<>();
        for (int sequence : store.numbers(HISTORY)) {
            try {
                entries.add(entry(sequence));
            } catch (DamagedEntry e) {
                if (store.reading(() -> Storage.exists(store.folder(HISTORY, sequence)))) {
                    LoggerFactory.getLogger(History.class).warn("Passing over an entry", e);
                }
            }
        }
        return entries;
    }

    /** Makes a version live. The caller has verified it. Fails if it has been pruned since. */
    public HistoryEntry promote(int version) {
        return append(Action.PROMOTE, history -> version, same -> same);
    }

    /**
     * A learner's promotion. Empty, with nothing changed, if anybody has added an entry after the given one, if a person is
     * waiting to do so, or if the version has been pruned.
     */
    public Optional<HistoryEntry> promoteAfter(HistoryEntry last, int version, String learner) {
        var change = new HistoryEntry(
                last.sequence() + 1, Action.PROMOTE, version, last.candidates().without(version), Text.now(), learner);
        try {
            return !isAPersonWaiting() && add(change) ? Optional.of(change) : Optional.empty();
        } catch (MissingVersion e) {
            return Optional.empty();
        } catch (IOException e) {
            throw store.fault("cannot be written", e);
        }
    }

    /** Undoes the last promotion that has not been undone, or else goes back to the given version. */
    public HistoryEntry rollBack(@Nullable Integer version) {
        Set<Integer> verified = new HashSet<>();
        ToIntFunction<List<HistoryEntry>> choose = history -> {
            int target = version != null ? version : previous(history);
            if (!verified.contains(target)) {
                verified.add(store.verify(target).version());
            }
            return target;
        };
        while (true) {
            try {
                return append(Action.ROLLBACK, choose, same -> same);
            } catch (MissingVersion e) {
                // Unless it was named, a version that has just been pruned is passed over like any other.
                if (version != null || store.versions().contains(e.version())) {
                    throw e;
                }
            }
        }
    }

    /** Lets a learner go on from the live version, and promote again after a rollback. */
    public HistoryEntry resume() {
        return append(Action.RESUME, history -> store.requireLive().version(), same -> same);
    }

    /** Lets a verified version serve a share of the keys; version 0 ends that. */
    public HistoryEntry canary(int version, double share) {
        return trial(Action.CANARY, version, now -> new Candidates(version, share, now.shadow()));
    }

    /** Lets a verified version score everything to a second topic; version 0 ends that. */
    public HistoryEntry shadow(int version) {
        return trial(Action.SHADOW, version, now -> new Candidates(now.canary(), now.share(), version));
    }

    /** For an entry that is not the newest. It stays if somebody has added a file to it. */
    void forget(HistoryEntry change) throws IOException {
        Path entry = store.folder(HISTORY, change.sequence());
        if (OwnFiles.firstForeign(entry, name -> name.equals(ENTRY) || Claim.isWithinOne(name)) == null) {
            Claim.discard(entry);
        }
    }

    List<Claim> claims() throws IOException {
        return Claim.in(folder());
    }

    private Path folder() {
        return new Path(store.root(), HISTORY);
    }

    private HistoryEntry trial(Action action, int version, UnaryOperator<Candidates> candidates) {
        return append(
                action,
                history -> {
                    int live = store.requireLive().version();
                    if (live == version) {
                        throw new MillraceException(
                                store + ": version " + version + " is live, so it cannot also be on trial");
                    }
                    return live;
                },
                candidates);
    }

    private int previous(List<HistoryEntry> history) {
        Deque<Integer> stack = new ArrayDeque<>();
        for (HistoryEntry change : history) {
            while (change.action() == Action.ROLLBACK
                    && stack.contains(change.version())
                    && stack.element() != change.version()) {
                stack.pop();
            }
            if (stack.isEmpty() || stack.element() != change.version()) {
                stack.push(change.version());
            }
        }
        if (stack.size() < 2) {
            throw new MillraceException(
                    store + ": no version was live before this one, so there is nothing to roll back to");
        }
        stack.pop();
        List<Integer> kept = store.versions();
        return stack.stream()
                .filter(kept::contains)
                .findFirst()
                .orElseThrow(
                        () -> new MillraceException(
                                store
                                        + ": the versions that were live before this one have been removed, so there is nothing to roll back to"));
    }

    /** After one lost race, learners are asked to stand back, since a quick one could win every time. */
    private HistoryEntry append(
            Action action, ToIntFunction<List<HistoryEntry>> choose, UnaryOperator<Candidates> candidates) {
        try (Closer waiting = Closer.create()) {
            while (true) {
                HistoryEntry change = next(action, choose, candidates);
                if (change != null && add(change)) {
                    return change;
                }
                waiting.register(Claim.make(folder(), Claim.Kind.WAITING, 0, 0, Claim.MARK));
            }
        } catch (IOException e) {
            throw store.fault("cannot be written", e);
        }
    }

    /** Null if the history has moved on while it was read, so that an objection may not hold. */
    private @Nullable HistoryEntry next(
            Action action, ToIntFunction<List<HistoryEntry>> choose, UnaryOperator<Candidates> candidates) {
        int last = lastEntry();
        List<HistoryEntry> history = entries();
        Candidates before = history.isEmpty()
                ? Candidates.NONE
                : history.get(history.size() - 1).candidates();
        try {
            int live = choose.applyAsInt(history);
            return new HistoryEntry(
                    last + 1, action, live, candidates.apply(before).without(live), Text.now(), null);
        } catch (MillraceException e) {
            if (lastEntry() == last) {
                throw e;
            }
            return null;
        }
    }

    /** False unless the entry now follows the one before it. The versions that it takes over from that one are safe already. */
    private boolean add(HistoryEntry change) throws IOException {
        int needed = change.putsIntoService();
        try (Claim claim =
                Claim.make(folder(), Claim.Kind.ENTRY, change.sequence(), needed, Map.of(ENTRY, change.toJson()))) {
            if (needed > 0 && !new VersionFolders(store).secure(needed)) {
                throw store.missing(needed);
            }
            return lastEntry() == change.sequence() - 1
                    && claim.commit(store.folder(HISTORY, change.sequence()), ENTRY);
        }
    }

    private boolean isAPersonWaiting() throws IOException {
        for (Claim claim : claims()) {
            if (claim.kind() == Claim.Kind.WAITING && !claim.isAbandoned()) {
                return true;
            }
        }
        return false;
    }

    public HistoryEntry entry(int sequence) {
        Path file = new Path(store.folder(HISTORY, sequence), ENTRY);
        try {
            Json.Members entry = Json.parse(Storage.read(file));
            if (!HistoryEntry.isFromANewerRelease(entry)) {
                return HistoryEntry.parse(sequence, entry);
            }
        } catch (FileNotFoundException | MillraceException e) {
            throw new DamagedEntry(Storage.show(file) + " is damaged: " + e.getMessage()
                    + ". Say which version is live with `millrace models promote`.");
        } catch (IOException e) {
            throw store.fault("cannot be read", e);
        }
        throw new MillraceException("cannot read " + Storage.show(file)
                + ": it has a format from a newer Millrace than " + Build.version());
    }

    private static final class DamagedEntry extends MillraceException {
        DamagedEntry(String message) {
            super(message);
        }
    }
}
