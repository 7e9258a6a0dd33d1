package dev.millrace.internal.learning;

import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.Lineage;
import java.util.Optional;

/** Why a learner must go on from a live version that it has not promoted itself. */
enum OutsideChange {
    /** The learner is new. */
    FIRST_LOOK,

    PROMOTION,
    PROMOTION_BY_ANOTHER_LEARNER,
    ROLLBACK,
    RESUMPTION;

    /** The entry is the last in the store's history that set the live version and was not the learner's own. */
    static OutsideChange of(HistoryEntry entry, Lineage learner) {
        if (learner.after() == 0) {
            return FIRST_LOOK;
        }
        return switch (entry.action()) {
            case ROLLBACK -> ROLLBACK;
            case RESUME -> RESUMPTION;
            default -> entry.learner() == null ? PROMOTION : PROMOTION_BY_ANOTHER_LEARNER;
        };
    }

    /** Whether a person has said that the labels so far are not to be trusted. */
    boolean disownsLabels() {
        return this == ROLLBACK || this == RESUMPTION;
    }

    /** The warning for a learner that goes on from this version, at this position among its labels. */
    Optional<String> warning(int version, long position) {
        String madeLive = "version " + version + " has been made live by ";
        String goesOn = ", so learning goes on from there";
        return switch (this) {
            case FIRST_LOOK -> Optional.empty();
            case PROMOTION -> Optional.of(madeLive + "a person" + goesOn);
            case PROMOTION_BY_ANOTHER_LEARNER -> Optional.of(madeLive + "another learner" + goesOn);
            case ROLLBACK ->
                Optional.of(
                        madeLive + "a rollback" + goesOn + ". No new version goes live until `millrace models resume`");
            case RESUMPTION ->
                Optional.of("a person has resumed learning at label " + position + ", so it goes on from version "
                        + version);
        };
    }
}
