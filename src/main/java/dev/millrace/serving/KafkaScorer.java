package dev.millrace.serving;

import dev.millrace.internal.serving.KafkaSettings;
import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.io.avro.AvroSchemas;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.TopicLayout;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.serving.Scoring;
import dev.millrace.internal.serving.core.RunCounts;
import dev.millrace.internal.serving.core.RunTotals;
import dev.millrace.internal.serving.core.ScoreMetrics;
import dev.millrace.internal.serving.kafka.ScoringPolicy;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.store.ModelStore;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The job of {@code millrace score}, from Java: it scores a Kafka topic to another, exactly once, and resumes from its state
 * folder by itself. The schema, key and label are those of the live version unless they are set.
 *
 * <pre>{@code new KafkaScorer(store, "127.0.0.1:9092", "clicks", "predictions", "state").run(env); }</pre>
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

    /** What a run has done. */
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

    /** The state folder is where the job keeps its position. Each job needs one of its own. */
    public KafkaScorer(ModelStore models, String bootstrapServers, String in, String out, String stateFolder) {
        super(models);
        servers = bootstrapServers;
        this.in = Topics.requireName(in);
        this.out = Topics.requireName(out);
        state = stateFolder;
        deadLetters = out + ".dead";
    }

    /** The fields of a message. */
    public KafkaScorer setSchema(Schema value) {
        schema = value;
        return this;
    }

    /** The fields of a prediction: any of the usual ones, and any columns of the pipeline. */
    public KafkaScorer setOutputSchema(Schema value) {
        outputSchema = value;
        return this;
    }

    /** Default: the output topic with {@code .dead} after it. */
    public KafkaScorer setDeadLetterTopic(String value) {
        deadLetters = Topics.requireName(value);
        return this;
    }

    /**
     * The partitions, replicas and {@code min.insync.replicas} of the topics that the job creates. Each may be 0, the default, to follow the
     * input topic. The job warns of an existing topic that has less.
     *
     * @throws MillraceException if a number is negative, or more replicas are to be in sync than there are
     */
    public KafkaScorer setTopicLayout(int partitions, int replicas, int minInSyncReplicas) {
        layout = new TopicLayout(partitions, replicas, minInSyncReplicas);
        return this;
    }

    /** True by default. At-least-once has the lowest latency. */
    public KafkaScorer setExactlyOnce(boolean value) {
        exactlyOnce = value;
        return this;
    }

    /** Whether to fail, rather than warn, if Kafka has deleted unread messages or uncommitted predictions. */
    public KafkaScorer setFailOnDataLoss(boolean value) {
        failOnDataLoss = value;
        return this;
    }

    /** A setting of Kafka's clients. One that starts with {@code consumer.} or {@code producer.} is for that client alone. */
    public KafkaScorer setKafkaProperty(String name, String value) {
        kafka.setProperty(name, value);
        return this;
    }

    /** Avro without a registry needs the text of each schema that messages are written in. */
    public KafkaScorer setInputFormat(Format format, String... avroSchemas) {
        kafka.setFormat(format, avroSchemas);
        return this;
    }

    /** Writes Avro rather than JSON. The text of the Avro schema is also the output schema. */
    public KafkaScorer setAvroOutput(Format format, String avroSchema) {
        if (!format.name().startsWith("AVRO")) {
            throw new MillraceException(format + " is no Avro format");
        }
        outputSchema = AvroSchemas.parse(avroSchema);
        outFormat = format;
        outputAvro = avroSchema;
        return this;
    }

    /** For {@link Format#AVRO_CONFLUENT}. Several URLs are separated by commas. The credentials may be null. */
    public KafkaScorer setSchemaRegistry(String url, @Nullable String user, @Nullable String password) {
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

    /** Scores the messages that are there now, and stops. */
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
            return new Scoring(new KafkaSettings(state, store, schemas(schema, outputSchema), topics, codecs, failOnDataLoss, drain), policy, 1)
                    .run(env, Reporter.LOG, endsAnyway -> stop);
        } catch (IOException e) {
            throw new MillraceException(state + ": cannot be used as the state folder: " + e.getMessage(), e);
        }
    }
}
