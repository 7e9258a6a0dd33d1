package dev.millrace.internal.learning;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.internal.learning.model.FtrlState;
import dev.millrace.internal.learning.model.GatedLearner;
import dev.millrace.internal.base.Build;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongSupplier;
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
    public static final String CORRECTED = "correctedLabels";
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
     * @param late null in format 1; so are the feed and what it holds
     */
    public record Saved(
            int format,
            Lineage lineage,
            GatedLearner.@Nullable Saved learner,
            int live,
            long knownUpTo,
            boolean unpublished,
            boolean rolledBack,
            long graceEnd,
            LateLabels.@Nullable Saved late,
            LabelFeed.@Nullable Saved feed,
            @Nullable List<Example> held) {}

    private static final int FORMAT = 2;

    /** A version with the stages in front, and its pipeline. */
    private record Template(LoadedVersion release, ExamplePlan examples) {}

    private final Store store;
    private final LearningPolicy policy;
    private final @Nullable String label;
    private final Listener listener;
    private final LongSupplier clock;
    private final LearnedVersions versions;
    private final LabelFeed<Example> feed;
    private RecentLabels recent = new RecentLabels(-1);

    /** Its position is not kept up. */
    private Lineage lineage;

    private long position;
    private @Nullable ExampleLearner learner;
    private @Nullable Template template;
    private @Nullable HistoryEntry entry;
    private int live;
    private long knownUpTo;
    private boolean unpublished;
    private boolean rolledBack;
    private long graceEnd;
    private boolean started;

    /** A new learner with this id, or a saved one with its own. It learns only for versions that predict this label. The source says where labels come from. */
    public StoreLearner(
            Store store,
            LearningPolicy policy,
            @Nullable String label,
            String source,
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
        Saved from = saved != null
                ? saved
                : new Saved(FORMAT, new Lineage(id, 0, 0, 0, 0), null, 0, 0, false, false, 0, null, null, null);
        if (from.format() > FORMAT) {
            throw new MillraceException("the learner's state has format " + from.format()
                    + ", from a newer Millrace than " + Build.version());
        }
        lineage = from.lineage();
        position = lineage.position();
        // The classes are known once the live version has been loaded.
        learner = from.learner() == null
                ? null
                : new ExampleLearner(new GatedLearner(from.learner(), policy.patience()), -1, from.late(), null);
        feed = new LabelFeed<>(
                source,
                policy.patience(),
                requireNonNullElse(from.feed(), LabelFeed.Saved.NEW),
                requireNonNullElse(from.held(), List.of()),
                new LabelFeed.Receiver<>(
                        this::learnBelieved, () -> listener.count(LabelFeed.SKIPPED, 1), listener::warn));
        live = from.live();
        knownUpTo = from.knownUpTo();
        unpublished = from.unpublished();
        rolledBack = from.rolledBack();
        graceEnd = from.graceEnd();
        follow();
        started = true;
        if (policy.missingLabel() == null) {
            feed.retire();
        }
    }

    /** Takes the examples in the order of their time. */
    public void learn(Example example) {
        if (policy.missingLabel() != null) {
            feed.add(example, () -> learner == null || example.base() != lineage.base() ? 0 : learner.chance(example));
        } else if (example.outcome() != Outcome.ANNOUNCED) {
            learnBelieved(example);
        }
    }

    /** No more examples are coming for now. */
    public void flush() {
        feed.flush();
    }

    private void learnBelieved(Example example) {
        if (example.base() != lineage.base()) {
            lookAtStore();
        }
        position++;
        ExampleLearner own = learner;
        if (own == null || example.features() == null || example.base() != lineage.base()) {
            listener.count(SKIPPED, 1);
            return;
        }
        listener.count(example.outcome() == Outcome.CORRECTED ? CORRECTED : LEARNED, 1);
        if (position <= knownUpTo) {
            return;
        }
        boolean alarmed = own.gated().isAlarmed();
        own.learn(example);
        unpublished = true;
        if (alarmed != own.gated().isAlarmed()) {
            reportAlarm(own);
        }
        if (policy.everyLabels() > 0 && position % policy.everyLabels() == 0) {
            publish();
        }
    }

    private void reportAlarm(ExampleLearner own) {
        long undone = own.takeUndone();
        listener.count(UNDONE, undone);
        listener.warn("at label " + position + ": "
                + (own.gated().isAlarmed()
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
                publish(learner.gated(), requireNonNull(template), requireNonNull(entry));
            }
        });
    }

    private void publish(GatedLearner own, Template like, HistoryEntry last) {
        String objection = objection();
        LearnedVersions.Learned newest = versions.newestLike(lineage).orElse(null);
        long reached = newest == null ? -1 : newest.lineage().position();
        int version = newest != null && position <= reached
                ? newest.version()
                : versions.add(like.release(), like.examples(), own.state(), atPosition(), recent.figures(), objection);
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
                        ? "a person has rolled back. Once the labels are sound, let the learner go on with `millrace models resume`"
                        : !policy.promote()
                                ? "--no-promote is given"
                                : clock.getAsLong() < graceEnd
                                        ? "a person has just promoted a version"
                                        : learner.gated().objection();
    }

    public int liveVersion() {
        return live;
    }

    /** As {@link RecentLabels#figures}. */
    public Map<String, Number> recent() {
        return recent.figures();
    }

    public LabelFeed<?> feed() {
        return feed;
    }

    /** Those that wait to be learned at the pace of the events. */
    public long waitingLateLabels() {
        return learner == null ? 0 : learner.waitingLateLabels();
    }

    public Saved save() {
        return new Saved(
                FORMAT,
                atPosition(),
                learner == null ? null : learner.gated().save(),
                live,
                knownUpTo,
                unpublished,
                rolledBack,
                graceEnd,
                learner == null ? null : learner.saveLateLabels(),
                feed.save(),
                feed.held());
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
            learner = learnerFor(
                    template.examples(),
                    learner.gated()
                            .save()
                            .withRates(template.examples().pipeline().state().rates()),
                    learner.saveLateLabels());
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
        boolean resumed = change.action() == HistoryEntry.Action.RESUME;
        if (!first && (back || resumed)) {
            feed.startAnew(resumed);
        }

        // A person who promotes what the learner has offered does not mean to drop the labels that have come since.
        ExampleLearner kept =
                !back && !resumed && base == lineage.base() && (version == live || (own && version > live))
                        ? learner
                        : null;
        knownUpTo =
                own && found != null && found.position() > position ? found.position() : kept != null ? knownUpTo : 0;
        kept = own && knownUpTo > position ? null : kept;
        versions.forget();
        lineage = new Lineage(
                lineage.learner(), found == null ? version : found.baseVersion(), base, change.sequence(), 0);
        rolledBack = back && !first;
        graceEnd = started && !resumed && (kept == null || version != live)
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
        FtrlState state = template.examples().pipeline().state();
        learner = kept == null
                ? learnerFor(template.examples(), GatedLearner.Saved.of(state), null)
                : learnerFor(
                        template.examples(),
                        kept.gated().save().withRates(state.rates()).withLive(state),
                        kept.saveLateLabels());
        if (!first && resumed) {
            listener.warn(
                    "a person has resumed learning at label " + position + ", so it goes on from version " + version);
        } else if (!first) {
            listener.warn("version " + version + " has been made live by "
                    + (change.learner() != null ? "another learner" : back ? "a rollback" : "a person")
                    + ", so learning goes on from there"
                    + (back ? ". No new version goes live until `millrace models resume`" : ""));
        }
    }

    private ExampleLearner learnerFor(ExamplePlan examples, GatedLearner.Saved gated, LateLabels.@Nullable Saved late) {
        recent = new RecentLabels(examples.positive());
        return new ExampleLearner(new GatedLearner(gated, policy.patience()), examples.missing(), late, recent);
    }

    private Template templateOf(LoadedVersion release) {
        if (!Objects.equals(release.provenance().label(), label)) {
            throw new MillraceException("version " + release.version() + " predicts \""
                    + release.provenance().label() + "\", not \"" + label + "\". Start the learner again");
        }
        return new Template(release, new ExamplePlan(release, policy));
    }

    private void guarded(Runnable action) {
        try {
            action.run();
        } catch (MillraceException e) {
            listener.warn("learning goes on, but no version can be added for now: " + e.getMessage());
        }
    }
}
