package dev.millrace.internal.serving.core;

import static java.util.Objects.requireNonNull;

import dev.millrace.EngineException;
import dev.millrace.data.DataType;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Faults;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.storage.saved.SavedFiles;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The models in service, as they are broadcast and checkpointed: each in its saved form, which every later release
 * reads.
 *
 * @param sequence the entry of the store's history that put them there
 */
record ServedModels(
        int sequence,
        Version live,
        @Nullable Version canary,
        double share,
        @Nullable Version shadow) {
    /** Savepoints hold rows of this schema, so it must not change. A canary's role ends in its share. */
    static final Schema SCHEMA = Schema.parse(
            "sequence int, models array<struct<role: string, version: int, files: array<struct<name: string, content: bytes>>>>");

    private static final Schema MODEL =
            SCHEMA.field("models").type().elementType().schema();
    private static final Schema FILE = MODEL.field("files").type().elementType().schema();
    private static final String LIVE = "live";
    private static final String CANARY = "canary ";
    private static final String SHADOW = "shadow";

    /** A version of the store, not yet loaded. */
    record Version(int version, SavedFiles files) {
        /** A store that is trained anew gives other models the same numbers. */
        static boolean same(@Nullable Version a, @Nullable Version b) {
            if (a == null || b == null) {
                return a == null && b == null;
            }
            return a.version == b.version && a.files.hasSameFilesAs(b.files);
        }
    }

    /** Fails if the live version's files are damaged. A damaged candidate is left out. */
    static ServedModels read(Store store, HistoryEntry change, Consumer<String> refusals) {
        return of(change, (number, isShadow) -> new Version(number, store.files(number)), refusals);
    }

    /** Fails if the live version cannot serve. A candidate that cannot is left out, so that it does not hold up the live one. */
    static ServedModels admit(ScoringCore<?, ?> core, HistoryEntry change, Consumer<String> refusals) {
        return of(change, (number, isShadow) -> admit(core, number, isShadow), refusals);
    }

    /** Checks all that serving a version needs. */
    static Version admit(ScoringCore<?, ?> core, int number, boolean isShadow) {
        LoadedVersion release = core.store().load(number);
        MessageFormat<?, ?> format = core.format().forVersion(release);
        Plan plan = core.schemas().plan(release);
        try {
            var unused = format.bind(plan.input(), plan.reads(), plan.schema(), isShadow);
        } catch (EngineException e) {
            throw new EngineException("version " + number + " cannot be served: " + e.getMessage(), e);
        }
        return new Version(number, release.files());
    }

    static ServedModels of(HistoryEntry change, BiFunction<Integer, Boolean, Version> load, Consumer<String> refusals) {
        BiFunction<Integer, Boolean, @Nullable Version> candidate = (number, isShadow) -> {
            try {
                return number == 0 ? null : load.apply(number, isShadow);
            } catch (RuntimeException | LinkageError e) {
                refusals.accept(
                        "the " + (isShadow ? "shadow" : "canary") + " is left out for now: " + Faults.describe(e));
                return null;
            }
        };
        HistoryEntry.Candidates candidates = change.candidates();
        return new ServedModels(
                change.sequence(),
                load.apply(change.version(), false),
                candidate.apply(candidates.canary(), false),
                candidates.share(),
                candidate.apply(candidates.shadow(), true));
    }

    static ServedModels of(Row row) {
        Map<String, Version> byRole = new HashMap<>();
        for (Row model : row.getList("models", DataType.recordOf(MODEL))) {
            Map<String, byte[]> files = new HashMap<>();
            model.getList("files", DataType.recordOf(FILE))
                    .forEach(file -> files.put(file.getString("name"), file.get("content", DataType.BYTES)));
            byRole.put(model.getString("role"), new Version(model.getInt("version"), new SavedFiles(files)));
        }
        String canary = byRole.keySet().stream()
                .filter(role -> role.startsWith(CANARY))
                .findFirst()
                .orElse(CANARY + 0);
        return new ServedModels(
                row.getInt("sequence"),
                requireNonNull(byRole.get(LIVE)),
                byRole.get(canary),
                Double.parseDouble(canary.substring(CANARY.length())),
                byRole.get(SHADOW));
    }

    ServedModels withFiles(UnaryOperator<SavedFiles> change) {
        UnaryOperator<Version> changed = model -> new Version(model.version(), change.apply(model.files()));
        return new ServedModels(
                sequence,
                changed.apply(live),
                canary == null ? null : changed.apply(canary),
                share,
                shadow == null ? null : changed.apply(shadow));
    }

    Row toRow() {
        return SCHEMA.row(
                sequence,
                Stream.of(model(LIVE, live), model(CANARY + share, canary), model(SHADOW, shadow))
                        .filter(Objects::nonNull)
                        .toList());
    }

    private static @Nullable Row model(String role, @Nullable Version release) {
        return release == null
                ? null
                : MODEL.row(
                        role,
                        release.version(),
                        release.files().files().entrySet().stream()
                                .map(file -> FILE.row(file.getKey(), file.getValue()))
                                .toList());
    }
}
