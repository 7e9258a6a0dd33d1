package dev.millrace.internal.cli;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.internal.storage.saved.SavedFiles;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.MissingVersion;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.RefusedVersions;
import dev.millrace.internal.storage.store.Store;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What the models command prints. */
record StoreReport(Store store, Console console, boolean json) {

    private record Roles(int version, boolean live, boolean canary, boolean shadow) {
        static Roles of(int version, HistoryEntry entry) {
            HistoryEntry.Candidates trial = entry.candidates();
            return new Roles(version, version == entry.version(), version == trial.canary(), version == trial.shadow());
        }

        String name() {
            return live ? "live" : canary ? "canary" : shadow ? "shadow" : "";
        }
    }

    private record Listed(
            @JsonUnwrapped Roles roles,
            @Nullable String created,
            @Nullable String label,
            @Nullable Object rows,
            @Nullable Object objective,
            @Nullable String error,
            @Nullable List<RefusedVersions.Refusal> refused) {}

    private record Inspected(int version, boolean live, String path) {}

    private record Changed(
            int version, boolean live, @JsonUnwrapped HistoryEntry.Trials trials) {}

    void list() {
        if (!json) {
            console.print(line("VERSION", "ROLE", "CREATED", "LABEL", "ROWS", "OBJECTIVE"));
        }
        for (Listed row : rows()) {
            Roles roles = row.roles();
            String created = Objects.toString(row.created(), "damaged");
            console.print(
                    json
                            ? Json.line(row)
                            : line(roles.version(), roles.name(), created, row.label(), row.rows(), row.objective()));
            if (!json && row.refused() != null) {
                row.refused().forEach(refusal -> console.print("  " + refusal.describe(roles.version())));
            }
        }
    }

    /** The versions in service are read first, so that a learner's pruning cannot leave the list without them. */
    private Collection<Listed> rows() {
        Map<Integer, Listed> rows = new TreeMap<>();
        Optional<HistoryEntry> now;
        do {
            rows.clear();
            now = current();
            now.ifPresent(entry -> entry.versions()
                    .forEach(version -> rows.computeIfAbsent(version, unused -> listed(Roles.of(version, entry)))));
        } while (now.filter(store::isOutdated).isPresent());
        for (int version : store.versions()) {
            rows.computeIfAbsent(version, unused -> listed(new Roles(version, false, false, false)));
        }
        return rows.values();
    }

    private static String line(@Nullable Object... cells) {
        Object[] shown = Arrays.stream(cells).map(Console::show).toArray();
        return String.format(Locale.ROOT, "%-8s %-6s %-21s %-12s %10s %10s", shown);
    }

    /** Null if the version has been pruned. */
    private @Nullable Listed listed(Roles roles) {
        List<RefusedVersions.Refusal> all = new RefusedVersions(store).of(roles.version());
        List<RefusedVersions.Refusal> refused = all.isEmpty() ? null : all;
        try {
            Provenance known = store.provenance(roles.version());
            Map<String, Object> fit = known.training();
            return new Listed(
                    roles, known.created(), known.label(), fit.get("rows"), fit.get("objective"), null, refused);
        } catch (MissingVersion e) {
            return null;
        } catch (MillraceException e) {
            console.warn(Text.describe(e));
            return new Listed(roles, null, null, null, null, Text.describe(e), refused);
        }
    }

    void inspect(LoadedVersion release) {
        int version = release.version();
        Map<String, Object> facts = new LinkedHashMap<>(
                Json.members(new Inspected(version, version == liveVersion(), store.pathOf(version)))
                        .map());
        facts.putAll(release.provenance().members().map());
        Json.Members pipeline =
                Json.parse(release.files().file(SavedFiles.MODEL)).object("stage");
        Meanings meanings = release.meanings();
        if (meanings != null && !Json.members(meanings).map().isEmpty()) {
            facts.put("meanings", Json.members(meanings).map());
        }
        if (json) {
            facts.put("stages", pipeline.list("stages"));
            console.print(facts, true);
            return;
        }
        facts.remove("training");
        facts.putAll(release.provenance().training());
        console.print(facts, false);
        printStages(pipeline, "");
    }

    void changed(HistoryEntry change) {
        HistoryEntry.Candidates trial = change.candidates();
        String canary = "; version " + trial.canary() + " is the canary for " + trial.share() + " of the keys";
        String shadow = "; version " + trial.shadow() + " is the shadow";
        String text = "version " + change.version() + " is live" + (trial.canary() == 0 ? "" : canary)
                + (trial.shadow() == 0 ? "" : shadow);
        console.print(json ? Json.line(new Changed(change.version(), true, change.trials())) : text);
        change.versions()
                .forEach(version -> new RefusedVersions(store)
                        .of(version)
                        .forEach(refusal -> console.warn(refusal.describe(version))));
    }

    private void printStages(Json.Members parent, String indent) {
        for (Object each : parent.list("stages")) {
            Json.Members stage = Json.Members.of(each);
            console.print("\n" + indent + stage.text("id") + ": "
                    + stage.text("class").replaceFirst("^dev\\.millrace\\.\\w+\\.", ""));
            Map<String, String> lines = new TreeMap<>();
            stage.object("defaults").map().forEach((name, value) -> lines.put(name, value + " (default)"));
            stage.object("params").map().forEach((name, value) -> lines.put(name, value.toString()));
            // The stages inside these are listed by themselves.
            lines.values().removeIf(value -> value.contains("$stage"));
            lines.forEach((name, value) -> console.print(indent + "  " + name + " = " + value));
            stage.object("dependencies")
                    .map()
                    .forEach((name, value) -> console.print(indent + "  " + name + ": " + value));
            printStages(stage, indent + "  ");
        }
    }

    private int liveVersion() {
        return current().map(HistoryEntry::version).orElse(0);
    }

    /** A damaged history must not hide the versions. */
    private Optional<HistoryEntry> current() {
        try {
            return store.live();
        } catch (MillraceException e) {
            console.warn(Text.describe(e));
            return Optional.empty();
        }
    }
}
