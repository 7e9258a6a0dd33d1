package dev.millrace.internal.learning;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.internal.algorithms.online.FtrlState;
import dev.millrace.internal.algorithms.online.GatedLearner;
import dev.millrace.internal.base.Build;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.catalog.LearnablePipeline;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Learns from examples, adds versions to a store, and follows what people do there. For one thread at a time.
 *
 * <p>A version is added at once, not when a checkpoint completes. It records how many labels the learner had been given.
 * After a restore, the learner goes through some labels again, and adds nothing until it has passed that position.
 */
public final class StoreLearner {
    /** The names of the counts. */
    public static final String LEARNED = "learnedLabels";

    public static final String SKIPPED = "skippedLabels";
    public static final String UNDONE = "undoneLabels";
    public static final String ADDED = "addedVersions";
    public static final String PROMOTED = "promotedVersions";

    /** Hears what the learner does. */
    public interface Listener {
        void count(String name, long amount);

        void warn(String text);
    }

    /**
     * The learner in a checkpoint, which holds these components by name.
     *
     * @param learner null while the live version cannot learn
     * @param knownUpTo the position up to which the model has learned already, in a run whose state is lost
     */
    public record Saved(
            int format,
            Lineage lineage,
            GatedLearner.@Nullable Saved learner,
            int live,
            long knownUpTo,
            boolean unpublished,
            boolean rolledBack,
            long graceEnd) {}

    private static final int FORMAT = 1;

    /** A version with the stages in front, and its pipeline. */
    private record Template(LoadedVersion release, LearnablePipeline pipeline) {}

    private final Store store;
    private final LearningPolicy policy;
    private final @Nullable String label;
    private final Listener listener;
    private final LongSupplier clock;
    private final LearnedVersions versions;
    private final RecentLabels recent = new RecentLabels();

    /** Its position is not kept up. */
    private Lineage lineage;

    private long position;
    private @Nullable GatedLearner learner;
    private @Nullable Template template;
    private @Nullable HistoryEntry entry;
    private int live;
    private long knownUpTo;
    private boolean unpublished;
    private boolean rolledBack;
    private long graceEnd;
    private boolean started;

    /** A new learner with this id, or a saved one with its own. It learns only for versions that predict this label. */
    public StoreLearner(
            Store store,
            LearningPolicy policy,
            @Nullable String label,
            String id,
            @Nullable Saved saved,
            Listener listener,
            LongSupplier clock) {
        this.store = store;
        this.policy = policy;
        this.label = label;
        this.listener = listener;
        this.clock = clock;
        versions = new LearnedVersions(store);
        Saved from =
                saved != null ? saved : new Saved(FORMAT, new Lineage(id, 0, 0, 0, 0), null, 0, 0, false, false, 0);
        if (from.format() > FORMAT) {
            throw new MillraceException("the learner's state has format " + from.format()
                    + ", from a newer Millrace than " + Build.version());
        }
        lineage = from.lineage();
        position = lineage.position();
        learner = from.learner() == null ? null : new GatedLearner(from.learner(), policy.patience());
        live = from.live();
        knownUpTo = from.knownUpTo();
        unpublished = from.unpublished();
        rolledBack = from.rolledBack();
        graceEnd = from.graceEnd();
        follow();
        started = true;
    }

    /** Takes an example that was made by the stages of this {@link Lineage#base}. It has no features if those cannot learn. */
    public void learn(long base, @Nullable Vector features, int index, double weight) {
        if (base != lineage.base()) {
            lookAtStore();
        }
        position++;
        GatedLearner own = learner;
        if (own == null || features == null || base != lineage.base()) {
            listener.count(SKIPPED, 1);
            return;
        }
        listener.count(LEARNED, 1);
        if (position <= knownUpTo) {
            return;
        }
        boolean alarmed = own.isAlarmed();
        recent.add(own.learn(features, index, weight), index);
        unpublished = true;
        if (alarmed != own.isAlarmed()) {
            reportAlarm(own);
        }
        if (policy.everyLabels() > 0 && position % policy.everyLabels() == 0) {
            publish();
        }
    }

    private void reportAlarm(GatedLearner own) {
        long undone = own.takeUndone();
        listener.count(UNDONE, undone);
        listener.warn("at label " + position + ": "
                + (own.isAlarmed()
                        ? "the labels contradict the live version, which stays live until they agree with it again, or go on for "
                                + Text.count(policy.patience(), "label")
                        : undone > 0
                                ? "the labels agree with the live version again, so the last "
                                        + Text.count(undone, "label") + " are undone"
                                : "the labels have gone on contradicting the live version, and are now believed"));
    }

    /** Follows any change that a person has made. While the store cannot be read, learning goes on. */
    public void lookAtStore() {
        guarded(this::follow);
    }

    /** Adds a version if anything has been learned since the last, and promotes it unless something speaks against that. */
    public void publish() {
        guarded(() -> {
            follow();
            if (unpublished && learner != null) {
                publish(learner, requireNonNull(template), requireNonNull(entry));
            }
        });
    }

    private void publish(GatedLearner own, Template like, HistoryEntry last) {
        String objection = objection();
        LearnedVersions.Learned newest = versions.newestLike(lineage).orElse(null);
        long reached = newest == null ? -1 : newest.lineage().position();
        int version = newest != null && position <= reached
                ? newest.version()
                : versions.add(like.release(), like.pipeline(), own.state(), atPosition(), recent.figures(), objection);
        unpublished = false;
        listener.count(ADDED, 1);
        if (objection == null && position >= reached && version != last.version()) {
            // If a person has got in between, the next look finds out what they did.
            entry = store.history()
                    .promoteAfter(last, version, lineage.learner())
                    .orElse(null);
            unpublished = entry == null;
        }
        if (objection == null && entry != null) {
            live = entry.version();
            own.promote();
            listener.count(PROMOTED, 1);
        }
        // A person who has got in between may be going back to one of the older versions.
        if (entry != null) {
            versions.prune(policy.keep());
        }
    }

    /** Why a version that was added now would not go live; null if it would. */
    public @Nullable String objection() {
        return learner == null
                ? "the live version cannot learn"
                : rolledBack
                        ? "a person has rolled back. Let the learner go on with `millrace models promote`"
                        : !policy.promote()
                                ? "--no-promote is given"
                                : clock.getAsLong() < graceEnd
                                        ? "a person has just promoted a version"
                                        : learner.objection();
    }

    public int liveVersion() {
        return live;
    }

    public RecentLabels.Figures recent() {
        return recent.figures();
    }

    public Saved save() {
        return new Saved(
                FORMAT,
                atPosition(),
                learner == null ? null : learner.save(),
                live,
                knownUpTo,
                unpublished,
                rolledBack,
                graceEnd);
    }

    private Lineage atPosition() {
        return new Lineage(lineage.learner(), lineage.baseVersion(), lineage.base(), lineage.after(), position);
    }

    private void follow() {
        entry = store.withLive(this::follow);
        live = entry.version();
    }

    private HistoryEntry follow(HistoryEntry newest) {
        long base = store.baseOf(newest.version());
        boolean loaded = template != null || (started && learner == null);
        if (newest.equals(entry) && base == lineage.base() && loaded) {
            return newest;
        }
        HistoryEntry theirs = Lists.reverse(store.history().entries()).stream()
                .filter(each -> each.sequence() <= newest.sequence()
                        && each.setsTheLiveVersion()
                        && !lineage.learner().equals(each.learner()))
                .findFirst()
                .orElse(newest);
        if (base != lineage.base() || theirs.sequence() != lineage.after() || learner == null) {
            adopt(newest.version(), base, theirs);
        } else if (template == null) {
            template = templateOf(store.load(newest.version()));
            learner = new GatedLearner(
                    learner.save().withRates(template.pipeline().state().rates()), policy.patience());
        }
        return newest;
    }

    /** Goes on from the version that is live after a change that was not this learner's. */
    private void adopt(int version, long base, HistoryEntry change) {
        LoadedVersion release = store.verify(version);
        Lineage found = release.provenance().lineage();
        boolean own = found != null && found.learner().equals(lineage.learner());
        boolean first = lineage.after() == 0;
        boolean back = change.action() == HistoryEntry.Action.ROLLBACK;
        // A person who promotes what the learner has offered does not mean to drop the labels that have come since.
        GatedLearner kept =
                !back && base == lineage.base() && (version == live || (own && version > live)) ? learner : null;
        knownUpTo =
                own && found != null && found.position() > position ? found.position() : kept != null ? knownUpTo : 0;
        kept = own && knownUpTo > position ? null : kept;
        versions.forget();
        lineage = new Lineage(
                lineage.learner(), found == null ? version : found.baseVersion(), base, change.sequence(), 0);
        rolledBack = back && !first;
        graceEnd = started && (kept == null || version != live)
                ? clock.getAsLong() + policy.grace().toMillis()
                : 0;
        unpublished &= kept != null;
        try {
            template = templateOf(store.load(version, release.files()));
        } catch (MillraceException e) {
            template = null;
            learner = null;
            listener.warn("labels are skipped until another version is live: " + e.getMessage());
            return;
        }
        FtrlState state = template.pipeline().state();
        learner = new GatedLearner(
                kept == null
                        ? GatedLearner.Saved.of(state)
                        : kept.save().withRates(state.rates()).withLive(state),
                policy.patience());
        if (!first) {
            listener.warn("version " + version + " has been made live by "
                    + (change.learner() != null ? "another learner" : back ? "a rollback" : "a person")
                    + ", so learning goes on from there"
                    + (back ? ". No new version goes live until `millrace models promote`" : ""));
        }
    }

    private Template templateOf(LoadedVersion release) {
        if (!Objects.equals(release.provenance().label(), label)) {
            throw new MillraceException("version " + release.version() + " predicts \""
                    + release.provenance().label() + "\", not \"" + label + "\". Start the learner again");
        }
        return new Template(release, new ExamplePlan(release, policy).pipeline());
    }

    private void guarded(Runnable action) {
        try {
            action.run();
        } catch (MillraceException e) {
            listener.warn("learning goes on, but no version can be added for now: " + e.getMessage());
        }
    }
}
