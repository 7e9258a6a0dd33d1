package dev.millrace.internal.learning;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.millrace.MillraceException;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.insight.Profile;
import dev.millrace.internal.learning.model.FtrlState;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.MissingVersion;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.Pruner;
import dev.millrace.internal.storage.store.Store;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Adds a learner's versions to the store, and removes its old ones. */
final class LearnedVersions {
    /** What a learned version takes over from the record of its training. */
    private static final Set<String> INHERITED = Set.of("job", "numFeatures", "positiveClass");

    /** A version, and where it comes from. */
    record Learned(int version, Lineage lineage) {}

    private record Recorded(
            @JsonAnyGetter Map<String, Object> inherited,
            long rows,
            Lineage learning,
            @Nullable Map<String, Object> recent,
            @Nullable String refused) {}

    private final Store store;

    /** Of the versions that are in the store. A version never changes. */
    private final Map<Integer, Optional<Lineage>> lineages = new HashMap<>();

    LearnedVersions(Store store) {
        this.store = store;
    }

    /** A model with the stages in front of {@code like}. Its profile gains the features that have been learned since. */
    int add(
            LoadedVersion like,
            ExamplePlan examples,
            FtrlState state,
            Lineage lineage,
            Map<String, Number> recent,
            @Nullable String refused) {
        Provenance from = like.provenance();
        Map<String, Object> figures = new LinkedHashMap<>(recent);
        if (examples.positive() >= 0) {
            figures.put("positiveClass", examples.classes().nameOf(examples.positive()));
        }
        var recorded = new Recorded(
                Maps.filterKeys(from.training(), INHERITED::contains),
                state.labels(),
                lineage,
                recent.isEmpty() ? null : figures,
                refused);
        Profile profile = Profile.in(like.files().files());
        return store.publish(
                Stages.remembering(examples.pipeline().with(state), from.schema(), like.meanings()),
                Provenance.of(from.label(), from.key(), from.schema(), recorded),
                profile == null
                        ? Map.of()
                        : Map.of(
                                Profile.FILE,
                                profile.havingLearned(state.features()).toJson()));
    }

    /** The newest version that a learner has made since the same change by a person. */
    Optional<Learned> newestLike(Lineage own) {
        return Lists.reverse(all()).stream()
                .filter(each -> each.lineage().learner().equals(own.learner())
                        && each.lineage().base() == own.base()
                        && each.lineage().after() == own.after())
                .findFirst();
    }

    /** Versions that people have added stay. */
    void prune(int keep) {
        var unused = new Pruner(store, LoggerFactory.getLogger(LearnedVersions.class)::debug)
                .prune(all().stream().map(Learned::version).toList(), keep);
    }

    /** For a store that may have been made anew. */
    void forget() {
        lineages.clear();
    }

    private List<Learned> all() {
        List<Integer> versions = store.versions();
        lineages.keySet().retainAll(new HashSet<>(versions));
        return versions.stream()
                .flatMap(
                        version -> lineages
                                .computeIfAbsent(version, this::lineageOf)
                                .map(lineage -> new Learned(version, lineage))
                                .stream())
                .toList();
    }

    private Optional<Lineage> lineageOf(int version) {
        try {
            return Optional.ofNullable(store.lineage(version));
        } catch (MissingVersion e) {
            return Optional.empty();
        } catch (MillraceException e) {
            LoggerFactory.getLogger(LearnedVersions.class).warn("Leaving a damaged version alone", e);
            return Optional.empty();
        }
    }
}
