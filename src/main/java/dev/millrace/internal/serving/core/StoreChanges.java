package dev.millrace.internal.serving.core;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Faults;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.Store;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds out, cheaply, when a store names other models. Most looks only ask whether the next entry of the history is
 * there. Every tenth also reads the newest entry and its versions' checksums, which shows a store that was made anew,
 * and tries again whatever has been refused.
 *
 * <p>It is for one thread at a time. Other processes may change the store during a look. A look that fails passes
 * nothing on, so the models in service stay, and its fault is not reported if the history has moved on meanwhile.
 */
final class StoreChanges {
    private static final int LOOKS_PER_FULL_LOOK = 10;

    /** Loads and checks the versions of an entry, and reports those that it leaves out. */
    interface Admission {
        ServedModels admit(HistoryEntry change, Consumer<String> refusals);
    }

    private record Seen(HistoryEntry change, List<String> fingerprints) {}

    private final Store store;
    private final Admission admission;
    private final Consumer<String> onRefusal;
    private final Set<String> refusals = new HashSet<>();
    private int looks;
    private int lastEntry;
    private @Nullable Seen seen;

    /** How many of the entry's versions have been passed on. */
    private long passedOn;

    StoreChanges(Store store, Admission admission, Consumer<String> onRefusal) {
        this.store = store;
        this.admission = admission;
        this.onRefusal = onRefusal;
    }

    /** The models to serve from now on; null if they stay as they are. */
    @Nullable
    ServedModels look() {
        try {
            return looks++ % LOOKS_PER_FULL_LOOK == 0 || store.history().hasEntry(lastEntry + 1) ? lookInFull() : null;
        } catch (RuntimeException | LinkageError | OutOfMemoryError | StackOverflowError e) {
            if (!hasMovedOn()) {
                refuse("the model in service stays: " + Faults.describe(e));
            }
            return null;
        }
    }

    private @Nullable ServedModels lookInFull() {
        lastEntry = store.history().lastEntry();
        HistoryEntry change =
                lastEntry == 0 ? store.requireLive() : store.history().entry(lastEntry);
        Seen now = new Seen(change, change.versions().map(store::fingerprint).toList());
        if (!now.equals(seen)) {
            seen = now;
            passedOn = 0;
            refusals.clear();
        } else if (passedOn == now.fingerprints().size()) {
            return null;
        }
        ServedModels served = admission.admit(change, reason -> {
            if (!store.isOutdated(change)) {
                refuse(reason);
            }
        });
        long admitted = Stream.of(served.live(), served.canary(), served.shadow())
                .filter(Objects::nonNull)
                .count();
        if (admitted <= passedOn) {
            return null;
        }
        passedOn = admitted;
        return served;
    }

    /** A learner may prune a version while it is being read. The next look then takes the newest. */
    private boolean hasMovedOn() {
        try {
            boolean moved = store.history().lastEntry() > lastEntry;
            looks = moved ? 0 : looks;
            return moved;
        } catch (MillraceException e) {
            return false;
        }
    }

    private void refuse(String reason) {
        if (refusals.add(reason)) {
            onRefusal.accept(reason);
        }
    }
}
