package dev.millrace.internal.serving.kafka;

import dev.millrace.data.Row;
import dev.millrace.internal.io.kafka.OutputTopics;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.serving.state.RunFolder;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.InitContext;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaSinkBuilder;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessage;
import org.apache.flink.streaming.api.connector.sink2.SupportsPostCommitTopology;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.kafka.clients.producer.ProducerConfig;

/**
 * Flink's Kafka sink, with the same operators and state, and three guards. A run that a later one has replaced gets no
 * writer, since a new writer aborts the job's open transactions. A transaction that is lost is reported, and so is a
 * call that Kafka leaves waiting.
 */
record GuardedSink(KafkaSink<Row> kafka, Topics topics, RunFolder run, DataLoss loss)
        implements TwoPhaseCommittingStatefulSink<Row, KafkaWriterState, KafkaCommittable>,
                SupportsPostCommitTopology<KafkaCommittable> {
    /** The most that a broker allows by default. An outage longer than this can lose the last checkpoint's output. */
    private static final Duration TRANSACTION_TIMEOUT = Duration.ofMinutes(15);

    static GuardedSink of(
            Topics topics, String id, ScoringPolicy.Guarantee guarantee, int batchBytes, RunFolder run, DataLoss loss) {
        return new GuardedSink(sink(topics, id, guarantee, batchBytes), topics, run, loss);
    }

    @Override
    public PrecommittingStatefulSinkWriter<Row, KafkaWriterState, KafkaCommittable> createWriter(
            WriterInitContext context) throws IOException {
        return restoreWriter(context, List.of());
    }

    @Override
    public PrecommittingStatefulSinkWriter<Row, KafkaWriterState, KafkaCommittable> restoreWriter(
            WriterInitContext context, Collection<KafkaWriterState> state) throws IOException {
        run.requireNewest();
        TwoPhaseCommittingStatefulSink<Row, KafkaWriterState, KafkaCommittable> sink = kafka;
        StallWatch watch = watch("writer", context, context.metricGroup());
        watch.enter();
        try {
            return new WatchedWriter(sink.restoreWriter(context, state), watch);
        } catch (IOException | RuntimeException e) {
            watch.close();
            throw e;
        } finally {
            watch.leave();
        }
    }

    @Override
    public Committer<KafkaCommittable> createCommitter(CommitterInitContext context) {
        return new LossReportingCommitter(
                kafka.createCommitter(context), topics, loss, watch("committer", context, context.metricGroup()));
    }

    private StallWatch watch(String operator, InitContext context, MetricGroup metrics) {
        return new StallWatch(operator + "-" + context.getTaskInfo().getIndexOfThisSubtask(), topics, run, metrics);
    }

    @Override
    public SimpleVersionedSerializer<KafkaCommittable> getCommittableSerializer() {
        return kafka.getCommittableSerializer();
    }

    @Override
    public SimpleVersionedSerializer<KafkaWriterState> getWriterStateSerializer() {
        return kafka.getWriterStateSerializer();
    }

    @Override
    public void addPostCommitTopology(DataStream<CommittableMessage<KafkaCommittable>> committed) {
        kafka.addPostCommitTopology(committed);
    }

    /** Under exactly-once, nothing is seen before the next checkpoint, so batches may wait to fill. */
    private static KafkaSink<Row> sink(Topics topics, String id, ScoringPolicy.Guarantee guarantee, int batchBytes) {
        KafkaSinkBuilder<Row> sink = KafkaSink.<Row>builder()
                .setKafkaProducerConfig(topics.clientProperties(
                        Topics.PRODUCER,
                        Map.of(
                                ProducerConfig.TRANSACTION_TIMEOUT_CONFIG,
                                TRANSACTION_TIMEOUT.toMillis(),
                                ProducerConfig.BATCH_SIZE_CONFIG,
                                batchBytes,
                                ProducerConfig.LINGER_MS_CONFIG,
                                guarantee == ScoringPolicy.Guarantee.AT_LEAST_ONCE ? 1 : 50,
                                ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
                                OutputTopics.LARGEST)))
                .setRecordSerializer(new OutputMessage.Writer(topics))
                .setTransactionalIdPrefix(id);
        if (guarantee == ScoringPolicy.Guarantee.AT_LEAST_ONCE) {
            return sink.setDeliveryGuarantee(DeliveryGuarantee.AT_LEAST_ONCE).build();
        }
        // The default naming takes a new id for each checkpoint, and the broker remembers each for a week.
        return sink.setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
                .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
                .build();
    }
}
