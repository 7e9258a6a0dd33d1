package dev.millrace.internal.storage.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Json;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An entry of a store's history: the whole state from that entry on.
 *
 * @param sequence its number, from 1
 * @param version the live version
 * @param learner the id of the learner that has made the entry; null if a person has
 */
public record HistoryEntry(
        int sequence,
        Action action,
        int version,
        Candidates candidates,
        String time,
        @Nullable String learner) {
    private static final int FORMAT = 1;

    /** What was asked for. */
    public enum Action {
        PROMOTE,
        ROLLBACK,
        CANARY,
        SHADOW,
        /** A learner may go on from the live version, which stays live. */
        RESUME
    }

    /** The versions on trial beside the live one; 0 means none. The canary serves a share of the keys. */
    public record Candidates(int canary, double share, int shadow) {
        static final Candidates NONE = new Candidates(0, 0, 0);

        /** A version that goes live is no longer on trial. */
        Candidates without(int live) {
            int otherShadow = shadow == live ? 0 : shadow;
            return canary == live ? new Candidates(0, 0, otherShadow) : new Candidates(canary, share, otherShadow);
        }
    }

    /** What is on trial, as an entry has it. */
    public record Trials(
            @Nullable Integer canary,
            @Nullable Double canaryShare,
            @Nullable Integer shadow) {}

    private record Entry(
            int format,
            String action,
            String time,
            int live,
            @JsonUnwrapped Trials trials,
            @Nullable String learner) {}

    /** The live version, and any canary and shadow. */
    public Stream<Integer> versions() {
        return Stream.of(version, candidates.canary(), candidates.shadow()).filter(each -> each > 0);
    }

    /** The version that it was made for; 0 if it ends a trial. */
    int putsIntoService() {
        return switch (action) {
            case PROMOTE, ROLLBACK, RESUME -> version;
            case CANARY -> candidates.canary();
            case SHADOW -> candidates.shadow();
        };
    }

    public boolean setsTheLiveVersion() {
        return action != Action.CANARY && action != Action.SHADOW;
    }

    public Trials trials() {
        boolean canary = candidates.canary() > 0;
        Integer shadow = candidates.shadow() > 0 ? candidates.shadow() : null;
        return canary ? new Trials(candidates.canary(), candidates.share(), shadow) : new Trials(null, null, shadow);
    }

    byte[] toJson() {
        return Json.pretty(new Entry(FORMAT, action.name().toLowerCase(Locale.ROOT), time, version, trials(), learner))
                .getBytes(UTF_8);
    }

    static boolean isFromANewerRelease(Json.Members entry) {
        return entry.number("format") > FORMAT;
    }

    static HistoryEntry parse(int sequence, Json.Members entry) {
        Action action = Arrays.stream(Action.values())
                .filter(each -> each.name().equalsIgnoreCase(entry.text("action")))
                .findFirst()
                .orElse(Action.PROMOTE);
        int canary = entry.has("canary") ? (int) entry.number("canary") : 0;
        double share = entry.map().get("canaryShare") instanceof Number given ? given.doubleValue() : 0;
        int shadow = entry.has("shadow") ? (int) entry.number("shadow") : 0;
        Candidates candidates = new Candidates(canary, share, shadow);
        if (entry.number("live") < 1 || entry.number("live") > Integer.MAX_VALUE) {
            throw new MillraceException("\"live\" is not a version");
        }
        return new HistoryEntry(
                sequence,
                action,
                (int) entry.number("live"),
                candidates,
                entry.text("time"),
                entry.optionalText("learner"));
    }
}
