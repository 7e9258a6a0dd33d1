package dev.millrace.internal.serving.labels;

import dev.millrace.data.Field;
import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.serving.kafka.ClockedTopics;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.RunListener;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** Adds the join to a job. Savepoints find their state by the uids here, which must never change. */
public final class LabelJoin {
    private final StreamExecutionEnvironment env;
    private final ClockedTopics kafka;
    private final LabelSettings labels;
    private final RunListener listener;
    private final List<SingleOutputStreamOperator<Row>> operators = new ArrayList<>();
    private boolean ofPredictions;

    public LabelJoin(StreamExecutionEnvironment env, ClockedTopics kafka, LabelSettings labels, RunFolder run) {
        this.env = env;
        this.kafka = kafka;
        this.labels = labels;
        listener = new RunListener(run);
    }

    /** Events that have their key in a field, or without a key in the job, as their Kafka key. */
    public LabelJoin events(Codecs codecs, Schema schema, @Nullable String key) {
        Plan plan = Plan.of(schema).select(key == null ? List.of() : List.of(key));
        return add(kafka.topics().in(), "events", ArrivalKind.EVENT, new KeyFinder.Fields(codecs, plan, key != null));
    }

    /** Predictions, of which only the Kafka key and the headers are read. A shadow's share the labels of the others. */
    public LabelJoin predictions(String topic, boolean shadow) {
        ofPredictions = true;
        return add(topic, shadow ? "shadow" : "events", shadow ? ArrivalKind.COPY : ArrivalKind.EVENT, null);
    }

    /** {@link Pair} rows. A label's message needs only the label, and the key unless that is its Kafka key. */
    public DataStream<Row> pairs(JobSchemas schemas, String label, @Nullable String missingLabel) {
        String key = schemas.key();
        Schema schema = Schema.of(schemas.labelled(label).fields().stream()
                .filter(field ->
                        field.name().equals(key) || field.name().equals(label) || label.startsWith(field.name() + "."))
                .map(field -> Field.of(field.name(), field.type()))
                .toList());
        add(
                labels.topic(),
                "labels",
                ArrivalKind.LABEL,
                new KeyFinder.Fields(
                        labels.codecs(),
                        Plan.of(schema).select(key == null ? List.of(label) : List.of(key, label)),
                        key != null));
        JoinRules rules = new JoinRules(
                labels.waitingTime().toMillis(),
                labels.lateWait().toMillis(),
                missingLabel,
                ofPredictions,
                kafka.drainTime());
        KeySelector<Row, String> byKey = row -> new Arrival(row).key();
        SingleOutputStreamOperator<Row> join = union(operators.stream().map(each -> each))
                .keyBy(byKey, Types.STRING)
                .transform(
                        "Join labels",
                        FlinkTypes.row(Pair.SCHEMA),
                        new JoinOperator(labels.topic(), rules, null, listener))
                .uid("join");
        operators.add(join);
        return join;
    }

    /** After {@link #pairs}: what the join has refused, as {@link CountingOperator#REFUSED} has it. */
    public DataStream<Row> refused() {
        return union(operators.stream().map(each -> each.getSideOutput(CountingOperator.REFUSED)));
    }

    private LabelJoin add(String topic, String uid, ArrivalKind kind, KeyFinder.@Nullable Fields fields) {
        DataStream<Row> messages = kafka.read(env, topic, uid, labels.waitingTime(), listener.run());
        operators.add(messages.transform(
                        "Keys of " + uid,
                        FlinkTypes.row(Arrival.SCHEMA),
                        new KeyFinder(topic, kind, fields, !ofPredictions, listener))
                .uid(uid + "-keys")
                .setParallelism(messages.getParallelism()));
        return this;
    }

    @SuppressWarnings("unchecked") // Flink's union takes an array of streams.
    private static DataStream<Row> union(Stream<DataStream<Row>> streams) {
        return streams.reduce((first, second) -> first.union(second)).orElseThrow();
    }
}
