package dev.millrace.internal.serving.core;

import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.Store;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.util.function.Consumer;
import org.apache.flink.api.common.JobID;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * What is needed to score messages with the models that a store names, and to follow the store's changes. The scoring jar holds this
 * class, so it must not refer to Flink's runtime.
 *
 * @param storePoll the time between two looks at the store
 * @param trialTimeout how long a canary or a shadow may take over a batch of messages
 */
public record ScoringCore<M, R>(
        Store store, JobSchemas schemas, MessageFormat<M, R> format, Duration storePoll, Duration trialTimeout)
        implements Serializable {

    public static final Duration USUAL_TRIAL_TIMEOUT = Duration.ofSeconds(10);

    /** An object store charges for each look. */
    public static Duration usualPoll(Store store) {
        return Duration.ofMillis("file".equals(store.root().toUri().getScheme()) ? 500 : 5000);
    }

    /** Hears from the tasks. */
    public interface Listener extends Serializable {
        /** Counts that were checkpointed under another name start again at zero. */
        String runName();

        void warn(String text);

        /** What scores within the job, in words that stay the same when the job is started again. */
        default String part() {
            return runName();
        }

        /** In front of the name of each accumulator. */
        default String accumulatorPrefix() {
            return "";
        }

        /** Where copies of the models are kept for checkpoints. Without such a folder, each checkpoint holds the models. */
        default @Nullable Path modelFolder(JobID job) {
            return null;
        }

        /** Where a copy that an earlier run has made is now. */
        default Path locate(Path copy) {
            return copy;
        }

        /** The job's tasks have been deployed. */
        default void started() throws IOException {}

        /** The live model is loaded. */
        default void ready() throws IOException {}
    }

    /** Describes the versions in service. Fails if the live one cannot be served, and reports a canary or a shadow that cannot. */
    public String check(Consumer<String> refusals) {
        ServedModels served = store.withLive(live -> ServedModels.admit(this, live, refusals));
        return "version " + served.live().version()
                + (served.canary() == null
                        ? ""
                        : ", and canary " + served.canary().version())
                + (served.shadow() == null
                        ? ""
                        : ", and shadow " + served.shadow().version());
    }
}
