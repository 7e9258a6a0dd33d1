package dev.millrace.serving;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.TopicLayout;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.learning.StoreLearner;
import dev.millrace.internal.learning.job.Learning;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.serving.KafkaSettings;
import dev.millrace.internal.serving.core.RunCounts;
import dev.millrace.internal.serving.core.RunTotals;
import dev.millrace.internal.serving.core.ScoringCore;
import dev.millrace.internal.serving.labels.LabelSettings;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.store.ModelStore;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The job of {@code millrace learn}, from Java: it goes on training a store's live logistic regression with labels from
 * Kafka, and adds versions to the store. The schema, key and label are those of the live version.
 *
 * <pre>{@code
 * new KafkaLearner(ModelStore.open("models"), "127.0.0.1:9092", "clicks", "state")
 *         .setLabels("labels", Duration.ofMinutes(10))
 *         .run(env);
 * }</pre>
 *
 * <p>Events and labels are joined by the timestamps of their messages, so the pairs do not depend on the order of
 * reading. A learned version goes live only if it passes a check of its quality, the gate, and never over a change that
 * a person made first. This object only holds settings, and is not thread-safe.
 */
public final class KafkaLearner {
    /**
     * How many labels a run has learned from, how many versions it has added and made live, and how many messages it
     * could not use.
     */
    public record Totals(long learnedLabels, long addedVersions, long promotedVersions, long deadLetters) {}

    private final KafkaInput kafka = new KafkaInput();
    private final String servers;
    private final String in;
    private final String state;
    private Store store;
    private @Nullable String labels;
    private Duration wait = LabelSettings.USUAL_WAIT;
    private @Nullable Duration lateWait;
    private @Nullable String key;
    private @Nullable String missingLabel;
    private int everyLabels = LearningPolicy.USUAL.everyLabels();
    private Duration everyTime = LearningPolicy.USUAL.everyTime();
    private int patience = LearningPolicy.USUAL.patience();
    private int keep = LearningPolicy.USUAL.keep();
    private TopicLayout layout = TopicLayout.UNSET;
    private boolean promote = true;
    private Dialect dialect = Dialect.UNKNOWN;

    /**
     * Takes the store, the brokers, and the topic of events. Nothing is contacted until the job is run.
     *
     * @param stateFolder where the job keeps its position and what it has learned. Each job needs a folder of its own.
     * @throws MillraceException if the topic's name is not one that Kafka allows
     */
    public KafkaLearner(ModelStore models, String bootstrapServers, String events, String stateFolder) {
        store = Store.at(models.location());
        servers = bootstrapServers;
        in = Topics.requireName(events);
        state = stateFolder;
    }

    /**
     * Names the topic of labels, and sets how long an event and its label wait for each other. Without this call, each
     * event must carry its own label. Returns this learner.
     *
     * @throws MillraceException if the topic's name is not one that Kafka allows, or the time is not from a second to
     *     ten years
     */
    public KafkaLearner setLabels(String topic, Duration waitingTime) {
        require(LabelSettings.isWait(waitingTime), "the waiting time must be from a second to ten years", waitingTime);
        labels = Topics.requireName(topic);
        wait = waitingTime;
        return this;
    }

    /**
     * Names the field that events and labels are joined by. The default is the live version's key, or else the Kafka
     * key. Returns this learner.
     */
    public KafkaLearner setKey(String value) {
        key = value;
        return this;
    }

    /**
     * Names the class of an event that gets no label. By default such an event teaches nothing. Returns this learner.
     */
    public KafkaLearner setMissingLabel(String value) {
        missingLabel = value;
        return this;
    }

    /**
     * Sets how much longer than the waiting time a label may take, and still replace the missing label. The default is
     * 100 waiting times, and at least a day. Returns this learner.
     *
     * @throws MillraceException unless the time is zero, or from a second to ten years
     */
    public KafkaLearner setLateLabelWait(Duration value) {
        require(
                LabelSettings.isLateWait(value),
                "the wait for late labels must be zero, or from a second to ten years",
                value);
        lateWait = value;
        return this;
    }

    /**
     * Adds a version after so many labels, and after so much time. Zero turns one of the two off. The default is every
     * 10 s. Returns this learner.
     *
     * @throws MillraceException if the count is negative, both are zero, or the time is neither zero nor at least 100
     *     ms
     */
    public KafkaLearner setPublishEvery(int labelCount, Duration time) {
        require(
                labelCount >= 0 && (time.isZero() ? labelCount > 0 : time.toMillis() >= 100),
                "publishing needs a number of labels, or a time of at least 100 ms",
                labelCount + " and " + time);
        everyLabels = labelCount;
        everyTime = time;
        return this;
    }

    /**
     * Sets how many labels must go on contradicting the model before the gate takes the change as real, rather than as
     * a burst of wrong labels. The default is 3000. Returns this learner.
     *
     * @throws MillraceException if the count is negative
     */
    public KafkaLearner setPatience(int labelCount) {
        require(labelCount >= 0, "the patience must be at least 0", labelCount);
        patience = labelCount;
        return this;
    }

    /**
     * Sets how many learned versions stay in the store. The default is 10. Returns this learner.
     *
     * @throws MillraceException if the value is below 2
     */
    public KafkaLearner setKeepVersions(int value) {
        require(value >= 2, "the number of versions to keep must be at least 2", value);
        keep = value;
        return this;
    }

    /**
     * Sets whether the job makes its versions live, which is the default. With false, versions are only added, for a
     * person to promote. Returns this learner.
     */
    public KafkaLearner setPromote(boolean value) {
        promote = value;
        return this;
    }

    /**
     * Sets whether versions with Python stages in front, which can run any code, are loaded. The default is false.
     * Returns this learner.
     */
    public KafkaLearner setAllowPython(boolean value) {
        store = store.allowingPython(value);
        return this;
    }

    /**
     * Says what values mean, as {@link KafkaScorer#setOption} does, but without the options {@code positive-class} and
     * {@code threshold}. Returns this learner.
     *
     * @throws MillraceException if the name or the value is unknown
     */
    public KafkaLearner setOption(String name, String value) {
        dialect = dialect.withValueOption(name, value);
        return this;
    }

    /**
     * Sets the layout of the topic of dead letters, as {@link KafkaScorer#setTopicLayout} does. A 0 follows the topic
     * of events. Returns this learner.
     *
     * @throws MillraceException if a number is negative, or more replicas are to be in sync than there are
     */
    public KafkaLearner setTopicLayout(int partitions, int replicas, int minInSyncReplicas) {
        layout = new TopicLayout(partitions, replicas, minInSyncReplicas);
        return this;
    }

    /** Adds a setting of Kafka's clients, as {@link KafkaScorer#setKafkaProperty} does. Returns this learner. */
    public KafkaLearner setKafkaProperty(String name, String value) {
        kafka.setProperty(name, value);
        return this;
    }

    /**
     * Sets how events and labels are encoded, as {@link KafkaScorer#setInputFormat} does. If the events are the lines
     * of a log, the labels are JSON. Returns this learner.
     *
     * @throws MillraceException if the format needs an Avro schema and none is given, or a schema is not valid
     */
    public KafkaLearner setInputFormat(KafkaScorer.Format format, String... avroSchemas) {
        kafka.setFormat(format, avroSchemas);
        return this;
    }

    /** Names the schema registry, as {@link KafkaScorer#setSchemaRegistry} does. Returns this learner. */
    public KafkaLearner setSchemaRegistry(String url, @Nullable String user, @Nullable String password) {
        kafka.setRegistry(url, user, password);
        return this;
    }

    /**
     * Submits the Flink job, and waits until the job ends. Under {@code flink run -d}, waits only until the job has
     * started.
     *
     * @throws MillraceException if the store has no live version that can go on learning, the settings do not fit that
     *     version or each other, or the state folder cannot be used
     * @throws dev.millrace.EngineException if Kafka or the cluster cannot be used, or the job fails for good
     * @throws InterruptedException if this thread is interrupted while it waits
     */
    public void run(StreamExecutionEnvironment env) throws InterruptedException {
        runUntil(env, new CompletableFuture<>());
    }

    /**
     * Runs the job as {@link #run(StreamExecutionEnvironment)} does, but stops the job with a savepoint when the future
     * is done.
     *
     * @throws MillraceException if the store has no live version that can go on learning, the settings do not fit that
     *     version or each other, or the state folder cannot be used
     * @throws dev.millrace.EngineException if Kafka or the cluster cannot be used, or the job fails for good
     * @throws InterruptedException if this thread is interrupted while it waits
     */
    public void runUntil(StreamExecutionEnvironment env, Future<?> stop) throws InterruptedException {
        var unused = run(env, false, stop);
    }

    /**
     * Runs a Flink job that learns from the labels that are there now, adds a last version, and stops. Events and
     * labels that are still waiting stay for the next run. Returns the totals of the run.
     *
     * @throws MillraceException if the store has no live version that can go on learning, the settings do not fit that
     *     version or each other, or the state folder cannot be used
     * @throws dev.millrace.EngineException if Kafka or the cluster cannot be used, or the job fails for good
     * @throws InterruptedException if this thread is interrupted while it waits
     */
    public Totals drain(StreamExecutionEnvironment env) throws InterruptedException {
        RunTotals totals = requireNonNull(run(env, true, new CompletableFuture<>()));
        return new Totals(
                totals.count(StoreLearner.LEARNED),
                totals.count(StoreLearner.ADDED),
                totals.count(StoreLearner.PROMOTED),
                totals.count(RunCounts.DEAD));
    }

    private @Nullable RunTotals run(StreamExecutionEnvironment env, boolean drain, Future<?> stop)
            throws InterruptedException {
        Provenance live = store.liveProvenance();
        if (live.group() != null) {
            throw new MillraceException(LearningPolicy.NO_GROUPS);
        }
        JobSchemas schemas = new JobSchemas(
                live.schema(), key != null ? live.schema().field(key).name() : live.key(), live.label(), null, null, 0);
        String dead = Objects.requireNonNullElse(labels, in) + ".dead";
        Topics topics = new Topics(servers, kafka.clients(), in, dead, dead, "", layout);
        Codecs codecs = kafka.codecs(KafkaScorer.Format.JSON, null, dialect);
        var policy = new LearningPolicy(
                Map.of(),
                missingLabel,
                null,
                everyLabels,
                everyTime,
                patience,
                keep,
                LearningPolicy.USUAL.grace(),
                promote);
        try {
            return new Learning(
                            new KafkaSettings(state, store, schemas, topics, codecs, false, drain),
                            ScoringCore.usualPoll(store),
                            labels == null
                                    ? null
                                    : new LabelSettings(
                                            labels,
                                            LabelSettings.usualCodecs(codecs),
                                            wait,
                                            Objects.requireNonNullElse(lateWait, LabelSettings.usualLateWait(wait))),
                            policy)
                    .run(env, Reporter.LOG, endsAnyway -> stop);
        } catch (IOException e) {
            throw new MillraceException(state + ": cannot be used as the state folder: " + e.getMessage(), e);
        }
    }

    private static void require(boolean holds, String rule, Object given) {
        if (!holds) {
            throw new MillraceException(rule + ", but got " + given);
        }
    }
}
