package dev.millrace.internal.serving.quality;

import static java.util.Objects.requireNonNull;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.insight.quality.Outcomes;
import dev.millrace.internal.insight.quality.QualityLog;
import dev.millrace.internal.insight.quality.TwoClassOutcomes;
import dev.millrace.internal.learning.LabelFeed;
import dev.millrace.internal.learning.Outcome;
import dev.millrace.internal.serving.core.RunCounts;
import dev.millrace.internal.serving.core.ServedAnswer;
import dev.millrace.internal.serving.kafka.OutputMessage;
import dev.millrace.internal.serving.labels.LabelCounts;
import dev.millrace.internal.serving.labels.LabelSettings;
import dev.millrace.internal.serving.labels.LastOperator;
import dev.millrace.internal.serving.labels.Pair;
import dev.millrace.internal.serving.state.RunListener;
import dev.millrace.internal.storage.store.Store;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.jspecify.annotations.Nullable;

/**
 * Takes {@link Pair} rows of predictions, and keeps the quality log, its metrics, and its copy in the store.
 *
 * <p>Only the task's thread touches the log. The gauges of quality run in another thread, and read only
 * {@code lastHour}, which holds copies that no longer change. The store's copy is replaced whole at a snapshot, so a
 * restore counts no prediction twice.
 */
public final class QualityOperator extends LastOperator {
    public static final String JUDGED = "judgedPredictions";
    public static final String UNJUDGED = "unjudgedPredictions";

    /** Flink cannot take a metric back. */
    private static final int MOST_SERIES = 300;

    private final Store store;
    private final String topic;
    private final LabelSettings labels;
    private final @Nullable String missingLabel;
    private final @Nullable String positiveClass;
    private final @Nullable String liveClass;
    private final Set<QualityLog.Series> reported = new HashSet<>();

    @SuppressWarnings("NullAway.Init") // Flink calls initializeState first.
    private transient ListState<byte[]> state;

    @SuppressWarnings("NullAway.Init")
    private transient QualityLog log;

    @SuppressWarnings("NullAway.Init")
    private transient LoadingCache<Integer, Optional<Judge>> judges;

    @SuppressWarnings("NullAway.Init")
    private transient WatchedPairs watched;

    private transient boolean unwritten;

    /** For the metrics' thread. These are copies, which do not change once they are here. */
    private transient volatile @Nullable Map<QualityLog.Series, Outcomes> lastHour;

    /**
     * @param positiveClass the one that the user has named
     * @param liveClass the positive class of the live version, which versions that name none share
     */
    public QualityOperator(
            Store store,
            String topic,
            LabelSettings labels,
            @Nullable String missingLabel,
            @Nullable String positiveClass,
            @Nullable String liveClass,
            RunListener listener,
            long drainTime) {
        super(listener, drainTime, labels.waitingTime());
        this.labels = labels;
        this.missingLabel = missingLabel;
        this.store = store;
        this.topic = topic;
        this.positiveClass = positiveClass;
        this.liveClass = liveClass;
    }

    @Override
    protected void declare(RunCounts counters) {
        Stream.of(JUDGED, UNJUDGED, LabelCounts.UNKNOWN, LabelCounts.CORRECTED, LabelFeed.SKIPPED)
                .forEach(counters::of);
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        super.initializeState(context);
        state = context.getOperatorStateStore()
                .getListState(new ListStateDescriptor<>("log", BytePrimitiveArraySerializer.INSTANCE));
        log = new QualityLog();
        state.get().forEach(log::addJson);
        unwritten = context.isRestored();
        // The version that is live at a restart may have its classes in another order.
        String usual = Optional.ofNullable(log.positiveClass()).orElse(liveClass);
        // A store that is made anew uses the numbers again, and one that could not be read may come back.
        judges = CacheBuilder.newBuilder()
                .expireAfterWrite(Duration.ofMinutes(5))
                .build(CacheLoader.from(version -> judgeOf(version, usual)));
        watched = new WatchedPairs(
                context.getOperatorStateStore(),
                labels,
                missingLabel,
                this::chanceOf,
                new LabelFeed.Receiver<>(
                        this::judge, () -> counts.of(LabelFeed.SKIPPED).add(1), listener::warn));
        if (missingLabel == null) {
            watched.releaseUpTo(Long.MAX_VALUE);
            watched.feed().retire();
        }
        counts.group().gauge(LabelFeed.STOPPED, () -> watched.feed().isStopped() ? 1 : 0);
    }

    private Optional<Judge> judgeOf(int version, @Nullable String usual) {
        try {
            Judge judge = new Judge(store.verify(version), positiveClass, usual);
            String objection = positiveClass == null ? null : judge.objectionTo(positiveClass);
            if (objection != null) {
                listener.warn(
                        "version " + version + " is judged without the positive class that is named: " + objection);
            }
            return Optional.of(judge);
        } catch (MillraceException e) {
            listener.warn("the predictions of version " + version + " cannot be judged: " + e.getMessage());
            return Optional.empty();
        }
    }

    @Override
    protected void take(Row row) {
        if (missingLabel == null) {
            judge(new Pair(row));
        } else {
            watched.add(row);
        }
    }

    @Override
    protected void advance(long watermark) {
        watched.releaseUpTo(watermark);
    }

    @Override
    protected void flush() {
        watched.feed().flush();
    }

    private double chanceOf(Pair pair) {
        ServedAnswer answer = ServedAnswer.decode(pair.event().last(OutputMessage.ANSWER));
        return answer == null || missingLabel == null
                ? 0
                : judges.getUnchecked(answer.baseVersion())
                        .map(judge -> judge.chanceOfAnother(answer, missingLabel))
                        .orElse(0.0);
    }

    private void judge(Pair pair) {
        ServedAnswer answer = ServedAnswer.decode(pair.event().last(OutputMessage.ANSWER));
        Judge judge = answer == null
                ? null
                : judges.getUnchecked(answer.baseVersion()).orElse(null);
        boolean corrects = pair.outcome() == Outcome.CORRECTED;
        if (answer == null || judge == null) {
            counts.of(UNJUDGED).add(corrects ? 0 : 1);
            return;
        } else if (!judge.canUse(pair.label())) {
            counts.of(LabelCounts.UNKNOWN).add(1);
            return;
        }
        boolean learned = answer.role() == ServedAnswer.Role.LIVE && answer.version() != answer.baseVersion();
        Outcomes outcomes = log.at(
                new QualityLog.Series(
                        Text.word(answer.role()), learned ? answer.baseVersion() : answer.version(), learned),
                pair.event().time());
        if (corrects && missingLabel != null && judge.canUse(missingLabel)) {
            var unused = judge.add(outcomes, answer, missingLabel, -1);
        }
        if (!judge.add(outcomes, answer, pair.label(), 1)) {
            counts.of(LabelCounts.UNKNOWN).add(1);
        }
        counts.of(corrects ? LabelCounts.CORRECTED : JUDGED).add(1);
        unwritten = true;
    }

    @Override
    protected String status() {
        Map<QualityLog.Series, Outcomes> now = log.lastHour();
        now.values().forEach(outcomes -> outcomes.turnTo(positiveClass));
        lastHour = now;
        List<String> lines = new ArrayList<>();
        now.forEach((series, outcomes) -> {
            if (reported.size() < MOST_SERIES && reported.add(series)) {
                addMetrics(series);
            }
            lines.add("  " + series.describe() + ": " + String.join("\n    ", outcomes.describe()));
        });
        return (String.join("\n", lines) + watched.feed().status()).replaceFirst("^\n", "");
    }

    private void addMetrics(QualityLog.Series series) {
        MetricGroup group = counts.group()
                .addGroup("role", series.role())
                .addGroup("version", series.version() + (series.learned() ? "-learned" : ""));
        Supplier<Outcomes> outcomes = () -> requireNonNull(lastHour).getOrDefault(series, Outcomes.none());
        group.gauge("labels", () -> outcomes.get().labels());
        group.gauge(
                "positives",
                () -> Optional.ofNullable(outcomes.get().twoClasses())
                        .map(TwoClassOutcomes::positives)
                        .orElse(0L));
        Stream.concat(Outcomes.METRICS.stream(), TwoClassTally.METRICS.stream())
                .distinct()
                .forEach(name ->
                        group.gauge(name, () -> outcomes.get().allMetrics().getOrDefault(name, Double.NaN)));
    }

    /** The store's copy is replaced whole, so a restore counts nothing twice. */
    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        super.snapshotState(context);
        watched.snapshot();
        if (unwritten) {
            byte[] json = log.toJson();
            state.update(List.of(json));
            try {
                QualityLog.write(store.root(), topic, json);
                unwritten = false;
            } catch (IOException e) {
                listener.warn("the quality log cannot be written to " + store + " for now: "
                        + e.getClass().getSimpleName());
            }
        }
    }
}
