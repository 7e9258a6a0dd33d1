package dev.millrace.support;

import dev.millrace.internal.storage.store.RefusedVersions;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.serving.LiveScorer;
import dev.millrace.store.ModelStore;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Runs with nothing but the scoring jar, changes a store, and prints each version that a scorer goes over to. */
public final class FollowingProbe {
    private FollowingProbe() {}

    /** The arguments are a store whose version 1 is live, and a version of it that does not fit. */
    public static void main(String[] args) throws Exception {
        ModelStore store = ModelStore.open(args[0]);
        int unfit = Integer.parseInt(args[1]);
        try (LiveScorer scorer =
                LiveScorer.builder(store).setStorePoll(Duration.ofMillis(10)).start()) {
            promote(store, 2, scorer);
            promote(store, 1, scorer);
            store.promote(unfit);
            waitUntil(() -> !new RefusedVersions(Store.at(args[0])).of(unfit).isEmpty());
            System.out.println("refused");
            promote(store, 2, scorer);
            promote(store, store.publish(store.load(1)), scorer);
        }
    }

    private static void promote(ModelStore store, int version, LiveScorer scorer) throws InterruptedException {
        store.promote(version);
        waitUntil(() -> scorer.version() == version);
        System.out.println(version);
    }

    /** The tests' own library for waiting is not on this class path. */
    private static void waitUntil(BooleanSupplier condition) throws InterruptedException {
        Instant end = Instant.now().plus(Duration.ofMinutes(1));
        while (!condition.getAsBoolean()) {
            if (Instant.now().isAfter(end)) {
                throw new IllegalStateException("the scorer has not followed the store");
            }
            TimeUnit.MILLISECONDS.sleep(10);
        }
    }
}
