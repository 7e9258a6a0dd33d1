package dev.millrace.internal.serving.core;

import dev.millrace.internal.engine.plan.SuspectValues;
import dev.millrace.internal.insight.Drift;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.accumulators.IntMaximum;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.Histogram;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.metrics.DescriptiveStatisticsHistogram;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The scoring operator's Flink metrics, and the accumulators from which the client prints its status line.
 *
 * <p>Only the task's thread writes. Flink reads the gauges and the accumulators from other threads, without a lock, so
 * a figure may lag, and the two counts of the shadow's agreement may be of different moments. A drift reading is
 * immutable and is replaced whole. No prediction depends on these figures.
 */
public final class ScoreMetrics {
    public static final String GROUP = "millrace";
    public static final String SCORED = "scored";

    public static final String TOMBSTONES = "tombstones";

    public static final String VERSION = "liveVersion";

    static final String SUSPECTS = "suspectValues";

    /** Accumulators: the highest figure, in percent, of any window that has drifted. */
    static final String UNSEEN = "unseenFeatureShare";

    static final String SHIFT = "classShift";

    private static final int MOST_CLASSES = 100;
    private static final int LATENCY_WINDOW = 1024;

    private final MetricGroup group;
    private final RunCounts counts;
    private final Map<Object, Counter> classes = new HashMap<>();
    private final IntMaximum version = new IntMaximum();
    private final RunCounts.Count scored;
    private final Histogram latency;
    private final SuspectCounts suspects = new SuspectCounts();
    private final IntMaximum worstUnseen = new IntMaximum(0);
    private final IntMaximum worstShift = new IntMaximum(0);
    private volatile Drift.Reading reading = Drift.Reading.NONE;
    private long compared;
    private long agreed;

    /** The prefix keeps the accumulators of several operators apart. */
    ScoreMetrics(RuntimeContext runtime, String prefix, Gauge<Long> pausedTrials) {
        counts = new RunCounts(runtime, prefix).withDeadLetters();
        group = counts.group();
        scored = counts.of(SCORED);
        var unused = counts.of(TOMBSTONES);
        runtime.addAccumulator(prefix + SUSPECTS, suspects);
        group.gauge("unseenValues", () -> suspects.total(SuspectValues.Kind.UNSEEN));
        group.gauge("missingValues", () -> suspects.total(SuspectValues.Kind.MISSING));
        group.gauge("pausedTrials", pausedTrials);
        runtime.addAccumulator(prefix + VERSION, version);
        latency = group.histogram("latencyMillis", new DescriptiveStatisticsHistogram(LATENCY_WINDOW));
        runtime.addAccumulator(prefix + UNSEEN, worstUnseen);
        runtime.addAccumulator(prefix + SHIFT, worstShift);
        group.gauge(UNSEEN, () -> reading.unseen());
        group.gauge("expectedUnseenFeatureShare", () -> reading.expectedUnseen());
        group.gauge(SHIFT, () -> reading.classShift());
        group.gauge("drifting", () -> reading.tooManyUnseen() || reading.classesShifted() ? 1 : 0);
        group.gauge(VERSION, version::getLocalValue);
        group.gauge("shadowAgreement", () -> (double) agreed / compared);
    }

    RunCounts counts() {
        return counts;
    }

    void count(String name) {
        counts.of(name).add(1);
    }

    /** A regressor's values are not classes, and a label with very many would flood the reporter. */
    void scored(@Nullable Object prediction, boolean isClass, long messageTime) {
        scored.add(1);
        if (isClass && prediction != null && (classes.size() < MOST_CLASSES || classes.containsKey(prediction))) {
            classes.computeIfAbsent(
                            prediction,
                            name -> group.addGroup("class", name.toString()).counter("predictions"))
                    .inc();
        }
        if (messageTime > 0) {
            latency.update(System.currentTimeMillis() - messageTime);
        }
    }

    void decoded() {
        suspects.countMessage();
    }

    /** A warning goes to the log when a drift starts, not for each window of it. */
    void drift(Drift.Reading next) {
        if ((next.tooManyUnseen() && !reading.tooManyUnseen())
                || (next.classesShifted() && !reading.classesShifted())) {
            LoggerFactory.getLogger(ScoreMetrics.class).warn("The input has drifted from the training data: {}", next);
        }
        worstUnseen.add(next.tooManyUnseen() ? (int) Math.round(100 * next.unseen()) : 0);
        worstShift.add(next.classesShifted() ? (int) Math.round(100 * next.classShift()) : 0);
        reading = next;
    }

    void compare(Object live, Object shadow) {
        compared++;
        agreed += live.equals(shadow) ? 1 : 0;
    }

    void serving(int liveVersion, SuspectValues counts) {
        suspects.add(counts);
        reading = Drift.Reading.NONE;
        worstUnseen.resetLocal();
        worstShift.resetLocal();
        version.resetLocal();
        version.add(liveVersion);
    }

    /** Agreement is about one pair of models. */
    void restartAgreement() {
        compared = 0;
        agreed = 0;
    }
}
