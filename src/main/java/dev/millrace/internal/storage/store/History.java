package dev.millrace.internal.storage.store;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Build;
import dev.millrace.internal.base.Json;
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

/** Which versions of a store have been live or on trial. Each change is a new entry, and the newest entry says what holds now. */
public final class History {
    private static final String HISTORY = "history";
    private static final String ENTRY = "entry.json";

    private final Store store;

    History(Store store) {
        this.store = store;
    }

    /** The number of the newest entry of the history, sound or not; 0 if there is none. */
    public int lastEntry() {
        return store.numbers(HISTORY).stream().max(Integer::compare).orElse(0);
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
                LoggerFactory.getLogger(History.class).warn("Passing over an entry", e);
            }
        }
        return entries;
    }

    /** Makes a version live. The caller has verified it. */
    public HistoryEntry promote(int version) {
        return append(Action.PROMOTE, history -> version, same -> same);
    }

    /** A learner's promotion. Empty, with nothing changed, if anybody has added an entry after the given one. */
    public Optional<HistoryEntry> promoteAfter(HistoryEntry last, int version, String learner) {
        var change = new HistoryEntry(
                last.sequence() + 1, Action.PROMOTE, version, last.candidates().without(version), Text.now(), learner);
        try {
            return lastEntry() == last.sequence() && add(change) ? Optional.of(change) : Optional.empty();
        } catch (IOException e) {
            throw store.fault("cannot be written", e);
        }
    }

    /** Undoes the last promotion that has not been undone, or else goes back to the given version. */
    public HistoryEntry rollBack(@Nullable Integer version) {
        Set<Integer> verified = new HashSet<>();
        return append(
                Action.ROLLBACK,
                history -> {
                    int target = version != null ? version : previous(history);
                    return verified.add(target) ? store.verify(target).version() : target;
                },
                same -> same);
    }

    /** Lets a verified version serve a share of the keys; version 0 ends that. */
    public HistoryEntry canary(int version, double share) {
        return trial(Action.CANARY, version, now -> new Candidates(version, share, now.shadow()));
    }

    /** Lets a verified version score everything to a second topic; version 0 ends that. */
    public HistoryEntry shadow(int version) {
        return trial(Action.SHADOW, version, now -> new Candidates(now.canary(), now.share(), version));
    }

    /** For an entry that is not the newest. */
    void forget(HistoryEntry change) {
        try {
            Storage.delete(store.folder(HISTORY, change.sequence()));
        } catch (IOException e) {
            throw store.fault("cannot be written", e);
        }
    }

    private HistoryEntry trial(Action action, int version, UnaryOperator<Candidates> candidates) {
        if (store.requireLive().version() == version) {
            throw new MillraceException(store + ": version " + version + " is live, so it cannot also be on trial");
        }
        return append(action, history -> history.get(history.size() - 1).version(), candidates);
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

    private HistoryEntry append(
            Action action, ToIntFunction<List<HistoryEntry>> choose, UnaryOperator<Candidates> candidates) {
        try {
            while (true) {
                int sequence = 1 + lastEntry();
                List<HistoryEntry> history = entries();
                int live = choose.applyAsInt(history);
                Candidates before = history.isEmpty()
                        ? Candidates.NONE
                        : history.get(history.size() - 1).candidates();
                HistoryEntry change = new HistoryEntry(
                        sequence, action, live, candidates.apply(before).without(live), Text.now(), null);
                if (add(change) && !isOvertaken(change)) {
                    return change;
                }
            }
        } catch (IOException e) {
            throw store.fault("cannot be written", e);
        }
    }

    private boolean add(HistoryEntry change) throws IOException {
        return Storage.createFolder(store.folder(HISTORY, change.sequence()), Map.of(ENTRY, change.toJson()));
    }

    /** A quick learner may have taken the number, and pruned it, while a slow writer was deciding. */
    private boolean isOvertaken(HistoryEntry change) {
        return lastEntry() > change.sequence()
                && requireNonNull(Iterables.getLast(entries())).learner() != null;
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
