package dev.millrace.internal.learning;

import dev.millrace.internal.base.VectorEntries;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * An event as the learner gets it. Savepoints hold these components by name.
 *
 * @param time when the outcome became known
 * @param base the {@code Lineage#base} of the stages that have made the features
 * @param features null if those stages cannot learn, or if the label is only announced
 */
public record Example(
        Outcome outcome,
        long time,
        long eventTime,
        long base,
        @Nullable Vector features,
        int label,
        double weight) implements LabelFeed.Entry {
    public static Example announcing(long time, long eventTime) {
        return new Example(Outcome.ANNOUNCED, time, eventTime, 0, null, 0, 0);
    }

    @Override
    public long bytes() {
        return 150 + (features == null ? 0 : 12L * VectorEntries.stored(features).length);
    }
}
