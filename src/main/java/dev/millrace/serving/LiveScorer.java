package dev.millrace.serving;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Preconditions;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.serving.core.DirectScorer;
import dev.millrace.internal.serving.core.ScoringCore;
import dev.millrace.internal.serving.objects.Requests;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.store.ModelStore;
import java.util.Map;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.jspecify.annotations.Nullable;

/**
 * Scores records in this process with the live version of a store, and follows the store's changes. It gives the same record as {@code millrace score},
 * and needs only {@code millrace-scoring.jar}. Any number of threads may share one.
 *
 * <pre>{@code
 * try (LiveScorer scorer = LiveScorer.builder(ModelStore.open("models")).start()) {
 *     String prediction = scorer.scoreJson("{\"uid\": \"u1\", \"visits\": []}");
 * }
 * }</pre>
 *
 * <p>A version that does not fit is refused, with a warning in the log, and the one before it goes on serving. The scorer runs no canary and no shadow.
 */
public final class LiveScorer implements AutoCloseable {
    private final DirectScorer<Object, Requests.Answer> scorer;
    private volatile boolean closed;

    private LiveScorer(DirectScorer<Object, Requests.Answer> scorer) {
        this.scorer = scorer;
    }

    /** Returns the settings of a new scorer. The schema, key and label are those of the live version unless they are set. */
    public static Builder builder(ModelStore models) {
        return new Builder(models);
    }

    /** The settings of a {@link LiveScorer}. The time-out of trials has no effect, since it runs none. */
    public static final class Builder extends StoreScorer<Builder> {
        private @Nullable Schema schema;
        private @Nullable Schema outputSchema;

        private Builder(ModelStore models) {
            super(models);
        }

        /** Sets the fields of a record. Name here any field that a later version will need. */
        public Builder setSchema(Schema value) {
            schema = value;
            return this;
        }

        /** Sets the fields of a prediction: any of the usual ones, and any columns of the pipeline. */
        public Builder setOutputSchema(Schema value) {
            outputSchema = value;
            return this;
        }

        /**
         * Loads the live version, and returns a scorer that looks for changes in a thread of its own until it is closed.
         *
         * @throws MillraceException if no version is live, or the live one is damaged or does not fit these settings
         */
        public LiveScorer start() {
            LoadedVersion live = store.loadLive();
            JobSchemas schemas = schemas(schema, outputSchema).pinnedTo(live);
            if (schemas.decision() != null) {
                schemas.decision().warnIfAssumed(Reporter.LOG);
            }
            var unused = schemas.plan(live);
            return new LiveScorer(new DirectScorer<>(
                    new ScoringCore<>(
                            store, schemas, new Requests(schemas, options.dialect(), null), storePoll, trialTimeout),
                    new DirectScorer.Planned(live.version(), live.files(), true),
                    "a service",
                    new UnregisteredMetricsGroup() {
                        @Override
                        public Map<String, String> getAllVariables() {
                            return Map.of("<job_name>", LiveScorer.class.getSimpleName());
                        }
                    }));
        }
    }

    /**
     * Returns the prediction for a JSON object in UTF-8, as the bytes that {@code millrace score} would send.
     *
     * @throws MillraceException if the record is bad, or a stage refuses or drops it. The message is the reason that its dead letter would have
     * @throws IllegalStateException if the scorer is closed
     */
    public byte[] scoreJson(byte[] record) {
        return (byte[]) predictionFor(record);
    }

    /** Returns what {@link #scoreJson(byte[])} does, as text, and throws as that does. */
    public String scoreJson(String record) {
        return new String(scoreJson(record.getBytes(UTF_8)), UTF_8);
    }

    /**
     * Returns the prediction for a map, a POJO, a Java record or a {@link Row}, whose fields are found by name.
     *
     * @throws MillraceException if the record is bad, or a stage refuses or drops it
     * @throws IllegalStateException if the scorer is closed
     */
    public Row score(Object record) {
        if (record instanceof byte[] || record instanceof String) {
            throw new MillraceException("a record must have fields. For JSON, call scoreJson");
        }
        return (Row) predictionFor(record);
    }

    /** Returns the version that scores now. Each usual prediction names its own, in {@code model_version}. */
    public int version() {
        return scorer.version();
    }

    /** Stops following the store, and releases what stages have acquired. Calls that are under way still get their answer. */
    @Override
    public void close() {
        closed = true;
        scorer.close();
    }

    private Object predictionFor(Object record) {
        Preconditions.checkState(!closed, "the scorer is closed");
        Requests.Answer answer = scorer.score(record);
        if (answer.prediction() == null) {
            throw new MillraceException(answer.reason());
        }
        return answer.prediction();
    }
}
