package dev.millrace.serving;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.io.avro.AvroSchemas;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.TopicLayout;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.serving.KafkaSettings;
import dev.millrace.internal.serving.Scoring;
import dev.millrace.internal.serving.core.RunCounts;
import dev.millrace.internal.serving.core.RunTotals;
import dev.millrace.internal.serving.core.ScoreMetrics;
import dev.millrace.internal.serving.kafka.ScoringPolicy;
import dev.millrace.store.ModelStore;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The job of {@code millrace score}, from Java: it scores one Kafka topic to another. The schema, key and label are
 * those of the live version unless they are set.
 *
 * <pre>{@code
 * new KafkaScorer(ModelStore.open("models"), "127.0.0.1:9092", "clicks", "predictions", "state").run(env);
 * }</pre>
 *
 * <p>Each message gives one prediction or one dead letter, which is the message with the reason why it failed. By
 * default that holds exactly once, across restarts too: the job resumes from its state folder by itself. This object
 * only holds settings, and is not thread-safe.
 */
public final class KafkaScorer extends StoreScorer<KafkaScorer> {
    /** How messages are encoded. */
    public enum Format {
        JSON,
        AVRO,
        AVRO_SINGLE_OBJECT,
        AVRO_CONFLUENT,
        ACCESS_LOG,
        SQUID_LOG
    }

    /** How many messages a run has scored, and how many it has sent to the topic of dead letters. */
    public record Totals(long scored, long deadLetters) {}

    private final String servers;
    private final String in;
    private final String out;
    private final String state;
    private final KafkaInput kafka = new KafkaInput();
    private String deadLetters;
    private @Nullable Schema schema;
    private @Nullable Schema outputSchema;

    private Format outFormat = Format.JSON;

    private @Nullable String outputAvro;
    private TopicLayout layout = TopicLayout.UNSET;
    private boolean exactlyOnce = true;
    private boolean failOnDataLoss;

    /**
     * Takes the store, the brokers, and the topics to read and to write. Nothing is contacted until the job is run.
     *
     * @param stateFolder where the job keeps its position. Each job needs a folder of its own.
     * @throws MillraceException if a topic's name is not one that Kafka allows
     */
    public KafkaScorer(ModelStore models, String bootstrapServers, String in, String out, String stateFolder) {
        super(models);
        servers = bootstrapServers;
        this.in = Topics.requireName(in);
        this.out = Topics.requireName(out);
        state = stateFolder;
        deadLetters = out + ".dead";
    }

    /** Sets the fields of a message. The default is the schema of the live version. Returns this scorer. */
    public KafkaScorer setSchema(Schema value) {
        schema = value;
        return this;
    }

    /**
     * Sets the fields of a prediction: any of the usual fields, and any columns of the pipeline. Returns this scorer.
     */
    public KafkaScorer setOutputSchema(Schema value) {
        outputSchema = value;
        return this;
    }

    /**
     * Names the topic of the messages that cannot be scored. The default is the output topic with {@code .dead} after
     * it. Returns this scorer.
     *
     * @throws MillraceException if the name is not one that Kafka allows
     */
    public KafkaScorer setDeadLetterTopic(String value) {
        deadLetters = Topics.requireName(value);
        return this;
    }

    /**
     * Sets the partitions, replicas and {@code min.insync.replicas} of the topics that the job creates. Each may be 0,
     * the default, to follow the input topic. The job warns of an existing topic that has less. Returns this scorer.
     *
     * @throws MillraceException if a number is negative, or more replicas are to be in sync than there are
     */
    public KafkaScorer setTopicLayout(int partitions, int replicas, int minInSyncReplicas) {
        layout = new TopicLayout(partitions, replicas, minInSyncReplicas);
        return this;
    }

    /**
     * Chooses between exactly-once output, the default, and at-least-once output, which has the lowest latency. Returns
     * this scorer.
     */
    public KafkaScorer setExactlyOnce(boolean value) {
        exactlyOnce = value;
        return this;
    }

    /**
     * Sets whether the job fails, rather than warns, if Kafka has deleted unread messages or uncommitted predictions.
     * Returns this scorer.
     */
    public KafkaScorer setFailOnDataLoss(boolean value) {
        failOnDataLoss = value;
        return this;
    }

    /**
     * Adds a setting of Kafka's clients. A name that starts with {@code consumer.} or {@code producer.} is for that
     * client alone. Returns this scorer.
     */
    public KafkaScorer setKafkaProperty(String name, String value) {
        kafka.setProperty(name, value);
        return this;
    }

    /**
     * Sets how messages are encoded. The default is JSON. Returns this scorer.
     *
     * @param avroSchemas for Avro without a registry, the text of each schema that messages are written in
     * @throws MillraceException if the format needs an Avro schema and none is given, or a schema is not valid
     */
    public KafkaScorer setInputFormat(Format format, String... avroSchemas) {
        kafka.setFormat(format, avroSchemas);
        return this;
    }

    /**
     * Writes predictions as Avro rather than JSON. The text of the Avro schema also gives the output schema. Returns
     * this scorer.
     *
     * @throws MillraceException if the format is not an Avro format, or the schema is not valid
     */
    public KafkaScorer setAvroOutput(Format format, String avroSchema) {
        if (!format.name().startsWith("AVRO")) {
            throw new MillraceException(format + " is no Avro format");
        }
        outputSchema = AvroSchemas.parse(avroSchema);
        outFormat = format;
        outputAvro = avroSchema;
        return this;
    }

    /**
     * Names the registry for {@link Format#AVRO_CONFLUENT}. Several URLs are separated by commas. The credentials are
     * used only if neither is null. Returns this scorer.
     */
    public KafkaScorer setSchemaRegistry(String url, @Nullable String user, @Nullable String password) {
        kafka.setRegistry(url, user, password);
        return this;
    }

    /**
     * Submits the Flink job, and waits until the job ends. Under {@code flink run -d}, waits only until the job has
     * started.
     *
     * @throws MillraceException if the store has no live version that can be served, the settings do not fit that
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
     * @throws MillraceException if the store has no live version that can be served, the settings do not fit that
     *     version or each other, or the state folder cannot be used
     * @throws dev.millrace.EngineException if Kafka or the cluster cannot be used, or the job fails for good
     * @throws InterruptedException if this thread is interrupted while it waits
     */
    public void runUntil(StreamExecutionEnvironment env, Future<?> stop) throws InterruptedException {
        var unused = run(env, false, stop);
    }

    /**
     * Runs a Flink job that scores the messages that are there now, and then stops. Returns the totals of that run.
     *
     * @throws MillraceException if the store has no live version that can be served, the settings do not fit that
     *     version or each other, or the state folder cannot be used
     * @throws dev.millrace.EngineException if Kafka or the cluster cannot be used, or the job fails for good
     * @throws InterruptedException if this thread is interrupted while it waits
     */
    public Totals drain(StreamExecutionEnvironment env) throws InterruptedException {
        RunTotals totals = requireNonNull(run(env, true, new CompletableFuture<>()));
        return new Totals(totals.count(ScoreMetrics.SCORED), totals.count(RunCounts.DEAD));
    }

    private @Nullable RunTotals run(StreamExecutionEnvironment env, boolean drain, Future<?> stop)
            throws InterruptedException {
        Topics topics =
                new Topics(servers, kafka.clients(), in, out, deadLetters, out + ".shadow", layout).requireDistinct();
        Codecs codecs = kafka.codecs(outFormat, outputAvro, options.dialect());
        ScoringPolicy policy = new ScoringPolicy(
                exactlyOnce ? ScoringPolicy.Guarantee.EXACTLY_ONCE : ScoringPolicy.Guarantee.AT_LEAST_ONCE,
                storePoll,
                trialTimeout);
        try {
            return new Scoring(
                            new KafkaSettings(
                                    state, store, schemas(schema, outputSchema), topics, codecs, failOnDataLoss, drain),
                            policy,
                            1)
                    .run(env, Reporter.LOG, endsAnyway -> stop);
        } catch (IOException e) {
            throw new MillraceException(state + ": cannot be used as the state folder: " + e.getMessage(), e);
        }
    }
}
