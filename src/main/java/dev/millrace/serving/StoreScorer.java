package dev.millrace.serving;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.serving.core.ScoringCore;
import dev.millrace.internal.serving.objects.ScoringOptions;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.store.ModelStore;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The settings that all ways of scoring from a store share. */
abstract class StoreScorer<S extends StoreScorer<S>> {
    Store store;

    @Nullable
    String key;

    int explain;
    ScoringOptions options = ScoringOptions.NONE;
    Duration storePoll;
    Duration trialTimeout = ScoringCore.USUAL_TRIAL_TIMEOUT;

    StoreScorer(ModelStore models) {
        store = Store.at(models.location());
        storePoll = ScoringCore.usualPoll(store);
    }

    /**
     * Names the field that is copied to each prediction, and that decides which records a canary gets. The default is
     * the key of the live version. Returns this scorer.
     */
    public S setKey(String value) {
        key = value;
        return self();
    }

    /**
     * Adds the field {@code explanation}, which names this many of the inputs that mattered most. The default, 0, adds
     * no field. Returns this scorer.
     *
     * @throws MillraceException if the value is negative
     */
    public S setExplain(int value) {
        if (value < 0) {
            throw new MillraceException("the number of inputs to explain must be at least 0, but was " + value);
        }
        explain = value;
        return self();
    }

    /**
     * Predicts the positive class from this probability of that class up, in place of each version's own decision.
     * Returns this scorer.
     *
     * <p>The positive class is the option {@code positive-class}, or else the class that the live version remembers, or
     * else its class 1. The job keeps that class by name, and refuses a version that does not give the probabilities of
     * that class and one other.
     *
     * @throws MillraceException if the value is not from 0 to 1
     */
    public S setThreshold(double value) {
        return setOption(ScoringOptions.THRESHOLD, Double.toString(value));
    }

    /**
     * Says what values mean, in place of what each version remembers from its training. The names and values are those
     * of the commands' flags: {@code epoch}, {@code units}, {@code date-order}, {@code decimal}, {@code null-values},
     * {@code positive-class} and {@code threshold}. Returns this scorer.
     *
     * @throws MillraceException if the name or the value is unknown
     */
    public S setOption(String name, String value) {
        options = options.with(name, value);
        return self();
    }

    /**
     * Sets how often the job looks for a new model. The default is 500 ms for a local store, and else 5 s. Returns this
     * scorer.
     *
     * @throws MillraceException if the time is under 10 ms, or a day or more
     */
    public S setStorePoll(Duration value) {
        storePoll = patience("storePoll", value);
        return self();
    }

    /**
     * Sets how long a canary or a shadow may take over a batch before it is paused. The default is 10 s. Returns this
     * scorer.
     *
     * @throws MillraceException if the time is under 10 ms, or a day or more
     */
    public S setTrialTimeout(Duration value) {
        trialTimeout = patience("trialTimeout", value);
        return self();
    }

    /**
     * Sets whether versions with Python stages, which can run any code, are loaded. The default is false. Returns this
     * scorer.
     */
    public S setAllowPython(boolean value) {
        store = store.allowingPython(value);
        return self();
    }

    /** What is not given is as the live version has it. That includes the grouping of events. */
    final JobSchemas schemas(@Nullable Schema schema, @Nullable Schema outputSchema) {
        Provenance live = store.liveProvenance();
        Schema input = schema != null ? schema : live.schema();
        String own = live.key();
        String usual = own != null && input.has(own) ? own : null;
        String used = key != null ? input.field(key).name() : usual;
        Map<?, ?> written = live.group();
        Grouping grouping = used != null && written != null ? Grouping.ofWritten(used, written) : null;
        return new JobSchemas(
                input, used, live.label(), outputSchema, grouping, explain, options.byClass(), options.decision());
    }

    private static Duration patience(String name, Duration span) {
        if (span.toMillis() < 10 || span.toDays() > 0) {
            throw new MillraceException(name + " must be from 10 ms to under a day, but was " + span);
        }
        return span;
    }

    @SuppressWarnings("unchecked") // S is this class.
    private S self() {
        return (S) this;
    }
}
