package dev.millrace.internal.cli;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.common.collect.ListMultimap;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.insight.quality.QualityLog;
import dev.millrace.internal.insight.quality.RecordedQuality;
import dev.millrace.internal.insight.quality.ServedQuality;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.LivePeriod;
import dev.millrace.internal.storage.store.MissingVersion;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.RefusedVersions;
import dev.millrace.internal.storage.store.Store;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads what `models list` shows. Damage to one part of a store is a warning, and hides nothing else. */
record VersionList(Store store, Reporter reporter) {
    record Roles(int version, boolean live, boolean canary, boolean shadow) {
        static Roles of(int version, HistoryEntry entry) {
            HistoryEntry.Candidates trial = entry.candidates();
            return new Roles(version, version == entry.version(), version == trial.canary(), version == trial.shadow());
        }

        String name() {
            if (live) {
                return "live";
            } else if (canary) {
                return "canary";
            }
            return shadow ? "shadow" : "";
        }
    }

    record Listed(
            @JsonUnwrapped Roles roles,
            @Nullable String created,
            @Nullable String label,
            @Nullable Object rows,
            @Nullable Object objective,
            @Nullable String error,
            @Nullable List<RefusedVersions.Refusal> refused,
            @Nullable RecordedQuality quality,
            @Nullable List<LivePeriod> livePeriods,
            @Nullable List<ServedQuality.Measured> served) {}

    /** What a version's own files say. A damaged version has nothing but the error. */
    private record Stored(
            Roles roles,
            @Nullable String created,
            @Nullable String label,
            @Nullable Object rows,
            @Nullable Object objective,
            @Nullable String error,
            @Nullable RecordedQuality quality,
            @Nullable Lineage lineage) {}

    /** The versions in service are read first, so that a learner's pruning cannot leave the list without them. */
    List<Listed> read(Supplier<Optional<HistoryEntry>> current) {
        Map<Integer, Stored> versions = new TreeMap<>();
        Optional<HistoryEntry> now;
        do {
            versions.clear();
            now = current.get();
            now.ifPresent(entry -> entry.versions()
                    .forEach(version -> versions.computeIfAbsent(version, unused -> stored(Roles.of(version, entry)))));
        } while (now.filter(store::isOutdated).isPresent());
        ListMultimap<Integer, LivePeriod> live = livePeriods(now.orElse(null));
        for (int version : store.versions()) {
            versions.computeIfAbsent(version, unused -> stored(new Roles(version, false, false, false)));
        }
        ServedQuality served = new ServedQuality(QualityLog.readOrWarn(store, "the list", reporter));
        return versions.values().stream()
                .map(each -> listed(each, live, served))
                .toList();
    }

    /** Null if the history cannot be read. */
    private @Nullable ListMultimap<Integer, LivePeriod> livePeriods(@Nullable HistoryEntry current) {
        try {
            return LivePeriod.byVersion(store.history().entries(), current);
        } catch (MillraceException e) {
            reporter.warn("the list lacks the times at which versions were live: " + Text.describe(e));
            return null;
        }
    }

    /** Null if the version has been pruned. */
    private @Nullable Stored stored(Roles roles) {
        try {
            Provenance known = store.provenance(roles.version());
            Map<String, Object> fit = known.training();
            return new Stored(
                    roles,
                    known.created(),
                    known.label(),
                    fit.get("rows"),
                    fit.get("objective"),
                    null,
                    RecordedQuality.of(known),
                    known.lineage());
        } catch (MissingVersion e) {
            return null;
        } catch (MillraceException e) {
            reporter.warn(Text.describe(e));
            return new Stored(roles, null, null, null, null, Text.describe(e), null, null);
        }
    }

    private Listed listed(Stored stored, @Nullable ListMultimap<Integer, LivePeriod> live, ServedQuality served) {
        int version = stored.roles().version();
        List<RefusedVersions.Refusal> refused = new RefusedVersions(store).of(version);
        List<LivePeriod> periods = live == null ? null : live.get(version);
        List<ServedQuality.Measured> measured =
                served.of(version, stored.lineage(), periods == null ? List.of() : periods);
        return new Listed(
                stored.roles(),
                stored.created(),
                stored.label(),
                stored.rows(),
                stored.objective(),
                stored.error(),
                refused.isEmpty() ? null : refused,
                stored.quality(),
                periods,
                measured.isEmpty() ? null : measured);
    }
}
