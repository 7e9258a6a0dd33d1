package dev.millrace.internal.learning;

import java.io.Serializable;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a learner learns and publishes.
 *
 * @param rates params of {@code OnlineLogisticRegression} that override the live model's
 * @param missingLabel the class of an event that gets no label; null if such an event teaches nothing
 * @param positiveClass the class that the figures for two classes are about; null for the version's own
 * @param everyLabels adds a version after this many labels; 0 for never
 * @param everyTime adds one this often while there are new labels; zero for never
 * @param patience for how many labels a contradiction must last to be taken as a real change
 * @param keep how many learned versions stay in the store
 * @param grace how long a version stays live that a person has promoted while the learner ran
 */
public record LearningPolicy(
        Map<String, Double> rates,
        @Nullable String missingLabel,
        @Nullable String positiveClass,
        int everyLabels,
        Duration everyTime,
        int patience,
        int keep,
        Duration grace,
        boolean promote)
        implements Serializable {
    public static final LearningPolicy USUAL =
            new LearningPolicy(Map.of(), null, null, 0, Duration.ofSeconds(10), 3000, 10, Duration.ofSeconds(30), true);

    public static final String NO_GROUPS =
            "a model cannot go on learning from events that are grouped on the way. Send it whole records";

    /** The same, with these rates in place of any others of their names. */
    public LearningPolicy withRates(Map<String, Double> changed) {
        Map<String, Double> all = new HashMap<>(rates);
        all.putAll(changed);
        return new LearningPolicy(
                all, missingLabel, positiveClass, everyLabels, everyTime, patience, keep, grace, promote);
    }
}
