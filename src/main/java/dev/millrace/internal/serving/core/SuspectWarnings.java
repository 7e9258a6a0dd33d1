package dev.millrace.internal.serving.core;

import dev.millrace.internal.engine.plan.SuspectValues;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Decides when a scorer that has no client warns of missing and unseen values. It looks at the 1st, 10th and 100th message,
 * and then at every 1,000th. It warns of a column whose count has grown tenfold since its last warning, and of one that has
 * begun to be at fault in nearly every message. So a fault is reported soon however late it begins, and the log stays short.
 * For one thread at a time.
 */
final class SuspectWarnings {
    private static final int LONGEST_GAP = 1000;
    private static final double NEARLY_ALL = 0.9;
    private static final double RECOVERED = 0.5;

    private static final class Known {
        long atLastLook;
        long atLastWarning;
        boolean inNearlyAll;
    }

    private final SuspectValues values;
    private final Map<SuspectValues.Tally, Known> known = new HashMap<>();
    private long messages;
    private long lastLook;
    private long nextLook = 1;

    SuspectWarnings(SuspectValues values) {
        this.values = values;
    }

    /** Call it after each message has been scored. */
    void count(Consumer<String> warnings) {
        if (++messages == nextLook) {
            values.warnings(messages, "message", this::isDue).forEach(warnings);
            lastLook = messages;
            nextLook = messages < LONGEST_GAP ? messages * 10 : messages + LONGEST_GAP;
        }
    }

    private boolean isDue(SuspectValues.Tally tally) {
        Known before = known.computeIfAbsent(tally, unused -> new Known());
        double share = (double) (tally.rows() - before.atLastLook) / (messages - lastLook);
        boolean inNearlyAll = share >= (before.inNearlyAll ? RECOVERED : NEARLY_ALL);
        boolean due = tally.rows() >= 10 * before.atLastWarning || (inNearlyAll && !before.inNearlyAll);
        before.atLastLook = tally.rows();
        before.inNearlyAll = inNearlyAll;
        if (due) {
            before.atLastWarning = tally.rows();
        }
        return due;
    }
}
