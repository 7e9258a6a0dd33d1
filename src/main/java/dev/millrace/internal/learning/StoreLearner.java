package dev.millrace.internal.learning;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Build;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.learning.model.FtrlState;
import dev.millrace.internal.learning.model.GatedLearner;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Learns from examples, adds versions to a store, and follows what people do there. {@link LearnerState} has its states and the moves between them.
 *
 * <p>Invariant: the learner promotes only as the successor of the newest entry of the history that it has seen, so it never overrides a person.
 * A version is added at once, not when a checkpoint completes, and records how many labels the learner had been given. After a restore, the learner
 * goes through some labels again, and adds nothing until it has passed that position.
 *
 * <p>One thread calls it. The thread of Flink's metrics only reads, and may see a state that is a moment old.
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

    /** What is being learned, and the version whose stages are in front of it. */
    private record Work(LoadedVersion release, ExamplePlan examples, ExampleLearner learner) {}

    /** What has been learned, apart from any version. */
    private record Learned(GatedLearner.Saved gated, LateLabels.@Nullable Saved late) {}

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
    private LearnerState state = LearnerState.STARTING;

    /** Null while it is starting or skipping. */
    private @Nullable Work work;

    private @Nullable HistoryEntry entry;
    private int live;
    private long knownUpTo;
    private boolean unpublished;

    /** When yielding ends. */
    private long graceEnd;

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
        graceEnd = from.graceEnd();
        follow(newest -> start(newest, from));
        if (policy.missingLabel() == null) {
            feed.retire();
        }
    }

    /** Takes the examples in the order of their time. */
    public void learn(Example example) {
        if (policy.missingLabel() != null) {
            feed.add(
                    example,
                    () -> work == null || example.base() != lineage.base()
                            ? 0
                            : work.learner().chance(example));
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
        if (work == null || example.features() == null || example.base() != lineage.base()) {
            listener.count(SKIPPED, 1);
            return;
        }
        listener.count(example.outcome() == Outcome.CORRECTED ? CORRECTED : LEARNED, 1);
        if (position <= knownUpTo) {
            return;
        }
        ExampleLearner own = work.learner();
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
        String what = "the labels have gone on contradicting the live version, and are now believed";
        if (own.gated().isAlarmed()) {
            what =
                    "the labels contradict the live version, which stays live until they agree with it again, or go on for "
                            + Text.count(policy.patience(), "label");
        } else if (undone > 0) {
            what = "the labels agree with the live version again, so the last " + Text.count(undone, "label")
                    + " are undone";
        }
        listener.warn("at label " + position + ": " + what);
    }

    /** Follows any change that a person has made. While the store cannot be read, learning goes on. */
    public void lookAtStore() {
        guarded(this::follow);
    }

    /** Adds a version if anything has been learned since the last, and promotes it unless something speaks against that. */
    public void publish() {
        guarded(() -> {
            follow();
            if (unpublished && work != null) {
                publish(work, requireNonNull(entry));
            }
        });
    }

    private void publish(Work like, HistoryEntry last) {
        GatedLearner own = like.learner().gated();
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
        Work own = work;
        if (own == null) {
            return "the live version cannot learn";
        }
        LearnerState now = state();
        if (now == LearnerState.ROLLED_BACK) {
            return "a person has rolled back. Once the labels are sound, let the learner go on with `millrace models resume`";
        } else if (!policy.promote()) {
            return "--no-promote is given";
        }
        return now == LearnerState.YIELDING
                ? "a person has just promoted a version"
                : own.learner().gated().objection();
    }

    LearnerState state() {
        return state == LearnerState.YIELDING && clock.getAsLong() >= graceEnd ? LearnerState.PROMOTING : state;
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
        Work own = work;
        return own == null ? 0 : own.learner().waitingLateLabels();
    }

    public Saved save() {
        Learned learned = learned();
        return new Saved(
                FORMAT,
                atPosition(),
                learned == null ? null : learned.gated(),
                live,
                knownUpTo,
                unpublished,
                state == LearnerState.ROLLED_BACK,
                graceEnd,
                learned == null ? null : learned.late(),
                feed.save(),
                feed.held());
    }

    private Lineage atPosition() {
        return new Lineage(lineage.learner(), lineage.baseVersion(), lineage.base(), lineage.after(), position);
    }

    private @Nullable Learned learned() {
        return work == null
                ? null
                : new Learned(work.learner().gated().save(), work.learner().saveLateLabels());
    }

    private void follow() {
        follow(this::look);
    }

    /** The action gets the newest entry of the history. It is called again if that entry's version is pruned meanwhile. */
    private void follow(Consumer<HistoryEntry> action) {
        entry = store.withLive(newest -> {
            action.accept(newest);
            return newest;
        });
        live = entry.version();
    }

    /** The move out of STARTING. */
    private void start(HistoryEntry newest, Saved saved) {
        long base = store.baseOf(newest.version());
        HistoryEntry theirs = lastByOthers(newest);
        Learned learned = saved.learner() == null ? null : new Learned(saved.learner(), saved.late());
        if (learned == null || isNews(base, theirs)) {
            adopt(newest.version(), base, theirs, learned);
            return;
        }
        LoadedVersion release = store.load(newest.version());
        ExamplePlan examples = examplesOf(release);
        work = workOn(
                release,
                examples,
                new Learned(
                        learned.gated().withRates(examples.pipeline().state().rates()), learned.late()));
        state = saved.rolledBack() ? LearnerState.ROLLED_BACK : LearnerState.YIELDING;
    }

    private void look(HistoryEntry newest) {
        long base = store.baseOf(newest.version());
        if (newest.equals(entry) && base == lineage.base()) {
            return;
        }
        HistoryEntry theirs = lastByOthers(newest);
        if (state == LearnerState.SKIPPING || isNews(base, theirs)) {
            adopt(newest.version(), base, theirs, learned());
        }
    }

    private boolean isNews(long base, HistoryEntry theirs) {
        return base != lineage.base() || theirs.sequence() != lineage.after();
    }

    /** The last entry that set the live version and is not this learner's. */
    private HistoryEntry lastByOthers(HistoryEntry newest) {
        return Lists.reverse(store.history().entries()).stream()
                .filter(each -> each.sequence() <= newest.sequence()
                        && each.setsTheLiveVersion()
                        && !lineage.learner().equals(each.learner()))
                .findFirst()
                .orElse(newest);
    }

    /** The move after an outside change: goes on from the version that is live now. */
    private void adopt(int version, long base, HistoryEntry theirs, @Nullable Learned before) {
        LoadedVersion verified = store.verify(version);
        Lineage found = verified.provenance().lineage();
        boolean own = found != null && found.learner().equals(lineage.learner());
        OutsideChange change = OutsideChange.of(theirs, lineage);
        if (change.disownsLabels()) {
            feed.startAnew(change == OutsideChange.RESUMPTION);
        }

        // A person who promotes what the learner has offered does not mean to drop the labels that have come since.
        boolean offered = base == lineage.base() && (version == live || (own && version > live));
        Learned kept = offered && !change.disownsLabels() ? before : null;
        if (found != null && own && found.position() > position) {
            knownUpTo = found.position();
        } else if (kept == null) {
            knownUpTo = 0;
        }
        if (own && knownUpTo > position) {
            // The version is from a run whose state is lost, and has learned more.
            kept = null;
        }
        unpublished &= kept != null;
        versions.forget();
        lineage = new Lineage(
                lineage.learner(), found == null ? version : found.baseVersion(), base, theirs.sequence(), 0);

        try {
            LoadedVersion release = store.load(version, verified.files());
            ExamplePlan examples = examplesOf(release);
            work = workOn(release, examples, goingOn(examples.pipeline().state(), kept));
        } catch (MillraceException e) {
            work = null;
            state = LearnerState.SKIPPING;
            listener.warn("labels are skipped until another version is live: " + e.getMessage());
            return;
        }
        state = stateAfter(change, kept != null && version == live);
        graceEnd = state == LearnerState.YIELDING
                ? clock.getAsLong() + policy.grace().toMillis()
                : 0;
        change.warning(version, position).ifPresent(listener::warn);
    }

    private LearnerState stateAfter(OutsideChange change, boolean sameModel) {
        if (change == OutsideChange.ROLLBACK) {
            return LearnerState.ROLLED_BACK;
        }
        boolean atOnce = state == LearnerState.STARTING || change == OutsideChange.RESUMPTION || sameModel;
        return atOnce ? LearnerState.PROMOTING : LearnerState.YIELDING;
    }

    private static Learned goingOn(FtrlState nowLive, @Nullable Learned kept) {
        return kept == null
                ? new Learned(GatedLearner.Saved.of(nowLive), null)
                : new Learned(kept.gated().withRates(nowLive.rates()).withLive(nowLive), kept.late());
    }

    private Work workOn(LoadedVersion release, ExamplePlan examples, Learned learned) {
        recent = new RecentLabels(examples.positive());
        var gated = new GatedLearner(learned.gated(), policy.patience());
        return new Work(release, examples, new ExampleLearner(gated, examples.missing(), learned.late(), recent));
    }

    private ExamplePlan examplesOf(LoadedVersion release) {
        if (!Objects.equals(release.provenance().label(), label)) {
            throw new MillraceException("version " + release.version() + " predicts \""
                    + release.provenance().label() + "\", not \"" + label + "\". Start the learner again");
        }
        return new ExamplePlan(release, policy);
    }

    private void guarded(Runnable action) {
        try {
            action.run();
        } catch (MillraceException e) {
            listener.warn("learning goes on, but no version can be added for now: " + e.getMessage());
        }
    }
}
