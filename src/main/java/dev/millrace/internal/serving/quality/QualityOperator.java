package dev.millrace.internal.serving.quality;

import static java.util.Objects.requireNonNull;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.primitives.Doubles;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.insight.quality.Outcomes;
import dev.millrace.internal.insight.quality.QualityLog;
import dev.millrace.internal.serving.core.RunCounts;
import dev.millrace.internal.serving.core.ServedAnswer;
import dev.millrace.internal.serving.kafka.OutputMessage;
import dev.millrace.internal.serving.labels.LabelCounts;
import dev.millrace.internal.serving.labels.LastOperator;
import dev.millrace.internal.serving.labels.Pair;
import dev.millrace.internal.serving.state.RunListener;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.jspecify.annotations.Nullable;

/** Takes {@link Pair} rows of predictions, and keeps the quality log, its metrics, and its copy in the store. */
public final class QualityOperator extends LastOperator {
    public static final String JUDGED = "judgedPredictions";
    public static final String UNJUDGED = "unjudgedPredictions";

    /** Flink cannot take a metric back. */
    private static final int MOST_SERIES = 300;

    private final Store store;
    private final String topic;
    private final Set<QualityLog.Series> reported = new HashSet<>();

    @SuppressWarnings("NullAway.Init") // Flink calls initializeState first.
    private transient ListState<byte[]> state;

    @SuppressWarnings("NullAway.Init")
    private transient QualityLog log;

    @SuppressWarnings("NullAway.Init")
    private transient LoadingCache<Integer, Optional<Judge>> judges;

    private transient boolean unwritten;

    /** For the metrics' thread. */
    private transient volatile @Nullable Map<QualityLog.Series, Outcomes> lastHour;

    /** What is needed of a trained version. */
    private record Judge(boolean classifies, ClassNames classes) {}

    public QualityOperator(Store store, String topic, RunListener listener, long drainTime) {
        super(listener, drainTime, java.time.Duration.ZERO);
        this.store = store;
        this.topic = topic;
    }

    @Override
    protected void declare(RunCounts counters) {
        Stream.of(JUDGED, UNJUDGED, LabelCounts.UNKNOWN).forEach(counters::of);
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        super.initializeState(context);
        state = context.getOperatorStateStore()
                .getListState(new ListStateDescriptor<>("log", BytePrimitiveArraySerializer.INSTANCE));
        log = new QualityLog();
        state.get().forEach(log::addJson);
        unwritten = context.isRestored();
        // A store that is made anew uses the numbers again, and one that could not be read may come back.
        judges = CacheBuilder.newBuilder()
                .expireAfterWrite(Duration.ofMinutes(5))
                .build(CacheLoader.from(this::judgeOf));
    }

    private Optional<Judge> judgeOf(int version) {
        try {
            LoadedVersion release = store.verify(version);
            return Optional.of(new Judge(PredictionColumns.of(release.model()).classifies(), new ClassNames(release)));
        } catch (MillraceException e) {
            listener.warn("the predictions of version " + version + " cannot be judged: " + e.getMessage());
            return Optional.empty();
        }
    }

    @Override
    protected void flush() {}

    @Override
    protected void take(Row row) {
        Pair pair = new Pair(row);
        ServedAnswer answer = ServedAnswer.decode(pair.event().last(OutputMessage.ANSWER));
        Judge judge = answer == null
                ? null
                : judges.getUnchecked(answer.baseVersion()).orElse(null);
        Double number = judge == null || judge.classifies() ? null : Doubles.tryParse(pair.label());
        if (answer == null || judge == null) {
            counts.of(UNJUDGED).add(1);
            return;
        } else if (!judge.classifies() && (number == null || !Double.isFinite(number))) {
            counts.of(LabelCounts.UNKNOWN).add(1);
            return;
        }
        boolean learned = answer.role() == ServedAnswer.Role.LIVE && answer.version() != answer.baseVersion();
        Outcomes outcomes = log.at(
                new QualityLog.Series(
                        Text.word(answer.role()), learned ? answer.baseVersion() : answer.version(), learned),
                pair.event().time());
        if (number != null) {
            outcomes.addError(answer.prediction() - number);
        } else {
            addClass(outcomes, answer, judge.classes(), pair.label());
        }
        counts.of(JUDGED).add(1);
        unwritten = true;
    }

    /** An unknown label counts as wrong, as it does in {@code evaluate}. */
    private void addClass(Outcomes outcomes, ServedAnswer answer, ClassNames classes, String label) {
        Double number = classes.isEmpty() ? Doubles.tryParse(label) : null;
        int index = number != null ? number.intValue() : classes.indexOf(label);
        counts.of(LabelCounts.UNKNOWN).add(index < 0 ? 1 : 0);
        float[] all = answer.probabilities();
        outcomes.addClass(
                index == answer.prediction(),
                answer.confidence(),
                all.length == 0 ? Double.NaN : index >= 0 && index < all.length ? all[index] : 0);
    }

    @Override
    protected String status() {
        Map<QualityLog.Series, Outcomes> now = log.lastHour();
        lastHour = now;
        StringJoiner lines = new StringJoiner("\n");
        now.forEach((series, outcomes) -> {
            if (reported.size() < MOST_SERIES && reported.add(series)) {
                addMetrics(series);
            }
            StringBuilder line =
                    new StringBuilder("  " + series.describe() + ": " + Text.count(outcomes.labels(), "label"));
            outcomes.metrics()
                    .forEach((name, value) -> line.append(String.format(Locale.ROOT, ", %s %.4f", name, value)));
            lines.add(line);
        });
        return lines.toString();
    }

    private void addMetrics(QualityLog.Series series) {
        MetricGroup group = counts.group()
                .addGroup("role", series.role())
                .addGroup("version", series.version() + (series.learned() ? "-learned" : ""));
        Supplier<Outcomes> outcomes = () -> requireNonNull(lastHour).getOrDefault(series, Outcomes.none());
        group.gauge("labels", () -> outcomes.get().labels());
        Outcomes.METRICS.forEach(name ->
                group.gauge(name, () -> outcomes.get().metrics().getOrDefault(name, Double.NaN)));
    }

    /** The store's copy is replaced whole, so a restore counts nothing twice. */
    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        super.snapshotState(context);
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
