package dev.millrace.internal.cli;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.internal.storage.saved.SavedFiles;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.RefusedVersions;
import dev.millrace.internal.storage.store.Store;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** What the models command prints. */
record StoreReport(Store store, Console console, boolean json) {

    private record Inspected(int version, boolean live, String path) {}

    private record Changed(
            int version, boolean live, @JsonUnwrapped HistoryEntry.Trials trials) {}

    void list() {
        List<VersionList.Listed> rows = new VersionList(store, console).read(this::current);
        (json ? rows.stream().map(Json::line) : new VersionTable(rows).lines()).forEachOrdered(console::print);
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
