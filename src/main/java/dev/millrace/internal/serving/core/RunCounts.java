package dev.millrace.internal.serving.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Maps;
import dev.millrace.internal.base.Json;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;

/**
 * An operator's counters, each as a Flink metric and as an accumulator from which the client prints its status line.
 *
 * <p>Only the task's thread calls it. Flink's threads read the single counters without a lock, and may see an old
 * value. What {@link #save} returns is exact, since the task's thread reads it.
 */
public final class RunCounts {
    public static final String DEAD = "deadLettered";
    static final String REASONS = "deadLetterReasons";

    /** One counter. */
    public record Count(Counter metric, LongCounter total) {
        public void add(long amount) {
            metric.inc(amount);
            total.add(amount);
        }
    }

    private final RuntimeContext runtime;
    private final String prefix;
    private final MetricGroup group;
    private final Map<String, Count> counts = new HashMap<>();
    private final Set<String> levels = new HashSet<>();
    private final DeadLetterReasons reasons = new DeadLetterReasons();

    /** The prefix keeps the accumulators of several operators apart. */
    public RunCounts(RuntimeContext runtime, String prefix) {
        this.runtime = runtime;
        this.prefix = prefix;
        group = runtime.getMetricGroup().addGroup(ScoreMetrics.GROUP);
    }

    public MetricGroup group() {
        return group;
    }

    public Count of(String name) {
        return counts.computeIfAbsent(
                name, unused -> new Count(group.counter(name), runtime.getLongCounter(prefix + name)));
    }

    /** A count of things that are in state, which a new run does not set back. Ask for it before {@link #restore}. */
    public Count level(String name) {
        levels.add(name);
        return of(name);
    }

    /** For the one operator of a job that counts its dead letters. */
    public RunCounts withDeadLetters() {
        runtime.addAccumulator(prefix + REASONS, reasons);
        var unused = of(DEAD);
        return this;
    }

    public void deadLettered(String reason) {
        of(DEAD).add(1);
        reasons.add(new DeadLetterReasons.Count(reason, 1));
    }

    /** The client's counts, which Flink would set back to zero at a restart. */
    public String save(String run) {
        Map<String, Object> letters = new HashMap<>();
        reasons.counts().forEach(count -> letters.put(count.example(), count.letters()));
        return Json.line(Map.of(
                "run",
                run,
                "counts",
                Maps.transformValues(counts, count -> count.total().getLocalValue()),
                "reasons",
                letters));
    }

    /** Each run counts from zero. */
    public void restore(String run, String saved) {
        Json.Members totals = Json.parse(saved.getBytes(UTF_8));
        boolean same = totals.text("run").equals(run);
        totals.object("counts").map().forEach((name, count) -> {
            if (levels.contains(name)) {
                of(name).add((long) count);
            } else if (same) {
                of(name).total().add((long) count);
            }
        });
        if (same) {
            totals.object("reasons")
                    .map()
                    .forEach((example, count) -> reasons.add(new DeadLetterReasons.Count(example, (long) count)));
        }
    }
}
