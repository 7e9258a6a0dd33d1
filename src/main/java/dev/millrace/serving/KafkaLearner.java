package dev.millrace.serving;

import dev.millrace.internal.serving.KafkaSettings;
import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.TopicLayout;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.learning.StoreLearner;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.learning.job.Learning;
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
 * new KafkaLearner(store, "127.0.0.1:9092", "clicks", "state").setLabels("labels", Duration.ofMinutes(10)).run(env);
 * }</pre>
 */
public final class KafkaLearner {
    /** What a run has done. */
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

    /** The state folder is where the job keeps its position and what it has learned. Each job needs one of its own. */
    public KafkaLearner(ModelStore models, String bootstrapServers, String events, String stateFolder) {
        store = Store.at(models.location());
        servers = bootstrapServers;
        in = Topics.requireName(events);
        state = stateFolder;
    }

    /** The topic of labels, and how long an event and its label wait for each other. Without it, events carry their label. */
    public KafkaLearner setLabels(String topic, Duration waitingTime) {
        require(LabelSettings.isWait(waitingTime), "the waiting time must be from a second to ten years", waitingTime);
        labels = Topics.requireName(topic);
        wait = waitingTime;
        return this;
    }

    /** The field that events and labels are joined by. Default: the live version's, or else the Kafka key. */
    public KafkaLearner setKey(String value) {
        key = value;
        return this;
    }

    /** The class of an event that gets no label. By default such an event teaches nothing. */
    public KafkaLearner setMissingLabel(String value) {
        missingLabel = value;
        return this;
    }

    /** How much longer than the waiting time a label may come, and still replace the missing label. Default: 100 waiting times, and at least a day. */
    public KafkaLearner setLateLabelWait(Duration value) {
        require(
                LabelSettings.isLateWait(value),
                "the wait for late labels must be zero, or from a second to ten years",
                value);
        lateWait = value;
        return this;
    }

    /** Adds a version after so many labels, and after so much time. Either may be zero. Default: every 10 s. */
    public KafkaLearner setPublishEvery(int labelCount, Duration time) {
        require(
                labelCount >= 0 && (time.isZero() ? labelCount > 0 : time.toMillis() >= 100),
                "publishing needs a number of labels, or a time of at least 100 ms",
                labelCount + " and " + time);
        everyLabels = labelCount;
        everyTime = time;
        return this;
    }

    /** For how many labels a contradiction must last before the gate believes it. Default: 3000. */
    public KafkaLearner setPatience(int labelCount) {
        require(labelCount >= 0, "the patience must be at least 0", labelCount);
        patience = labelCount;
        return this;
    }

    /** How many learned versions stay in the store. Default: 10. */
    public KafkaLearner setKeepVersions(int value) {
        require(value >= 2, "the number of versions to keep must be at least 2", value);
        keep = value;
        return this;
    }

    /** With false, versions are only added, for a person to promote. */
    public KafkaLearner setPromote(boolean value) {
        promote = value;
        return this;
    }

    /** Whether versions with Python stages in front, which can run any code, are loaded. */
    public KafkaLearner setAllowPython(boolean value) {
        store = store.allowingPython(value);
        return this;
    }

    /** As {@link KafkaScorer#setOption}, but there is no {@code positive-class} or {@code threshold}. */
    public KafkaLearner setOption(String name, String value) {
        dialect = dialect.withValueOption(name, value);
        return this;
    }

    /** As {@link KafkaScorer#setTopicLayout}, for the topic of dead letters. The input topic is that of the events. */
    public KafkaLearner setTopicLayout(int partitions, int replicas, int minInSyncReplicas) {
        layout = new TopicLayout(partitions, replicas, minInSyncReplicas);
        return this;
    }

    /** As {@link KafkaScorer#setKafkaProperty}. */
    public KafkaLearner setKafkaProperty(String name, String value) {
        kafka.setProperty(name, value);
        return this;
    }

    /** As {@link KafkaScorer#setInputFormat}, for events and labels. Beside the lines of a log, labels are JSON. */
    public KafkaLearner setInputFormat(KafkaScorer.Format format, String... avroSchemas) {
        kafka.setFormat(format, avroSchemas);
        return this;
    }

    /** As {@link KafkaScorer#setSchemaRegistry}. */
    public KafkaLearner setSchemaRegistry(String url, @Nullable String user, @Nullable String password) {
        kafka.setRegistry(url, user, password);
        return this;
    }

    /** Submits the job, and waits until it ends. With {@code flink run -d}, it returns once the job has started. */
    public void run(StreamExecutionEnvironment env) throws InterruptedException {
        runUntil(env, new CompletableFuture<>());
    }

    /** The same, but when the future is done, it stops the job with a savepoint. */
    public void runUntil(StreamExecutionEnvironment env, Future<?> stop) throws InterruptedException {
        var unused = run(env, false, stop);
    }

    /** Learns from the labels that are there now, adds a last version, and stops. What is waiting stays for the next run. */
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
                            new KafkaSettings(state, store, schemas, topics, codecs, false, drain), ScoringCore.usualPoll(store),
                            labels == null
                                    ? null
                                    : new LabelSettings(
                                            labels,
                                            LabelSettings.usualCodecs(codecs),
                                            wait,
                                            lateWait != null ? lateWait : LabelSettings.usualLateWait(wait)),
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
