package dev.millrace.internal.learning.job;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.OutputTopics;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.learning.ExamplePlan;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.serving.kafka.ClockedTopics;
import dev.millrace.internal.serving.labels.CountingOperator;
import dev.millrace.internal.serving.labels.LabelJoin;
import dev.millrace.internal.serving.labels.LabelSettings;
import dev.millrace.internal.serving.labels.Refusals;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.RunListener;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.io.Serializable;
import java.time.Duration;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The operators of the learning job. Savepoints find their state by the uids here and in {@link LabelJoin}, which must never
 * change.
 *
 * @param labels null if events carry their own label
 * @param label the name of what the live version predicts
 * @param learnerId the id of a learner that has no state yet
 */
public record LearnGraph(
        Store store,
        Duration storePoll,
        JobSchemas schemas,
        Topics topics,
        Codecs codecs,
        @Nullable LabelSettings labels,
        @Nullable String label,
        LearningPolicy policy,
        String learnerId)
        implements Serializable {
    public void addTo(StreamExecutionEnvironment env, ClockedTopics kafka, OutputTopics.Rules dead, RunFolder run) {
        RunListener listener = new RunListener(run);
        LabelJoin join = labels == null
                ? null
                : new LabelJoin(env, kafka, labels, run).events(codecs, schemas.unlabelled(label), schemas.key());
        DataStream<Row> input = join == null
                ? kafka.read(env, topics.in(), "events", Duration.ZERO, run)
                : join.pairs(schemas, requireNonNull(label), policy.missingLabel());
        TypeInformation<Row> type = FlinkTypes.row(ExampleRows.SCHEMA);
        SingleOutputStreamOperator<Row> examples = input.transform(
                        "Features", type, new FeatureOperator(this, listener))
                .uid("features")
                .setParallelism(input.getParallelism());
        examples.transform("Learn", type, new LearnOperator(this, listener, kafka.drainTime()))
                .uid("learner")
                .setParallelism(1)
                .setMaxParallelism(1)
                .startNewChain();
        DataStream<Row> refused = examples.getSideOutput(CountingOperator.REFUSED);
        kafka.write(
                Refusals.of(join == null ? refused : join.refused().union(refused), dead.dead(), listener),
                dead.batchBytes(),
                run);
    }

    /** From an event to its example. Fails if the version does not fit. */
    public Plan planOf(ExamplePlan examples, LoadedVersion release) {
        String field = JobSchemas.inputLabel(release);
        return examples.after(
                Plan.of(labels == null ? schemas.labelled(field) : schemas.unlabelled(field)), labels == null);
    }

    String labelTopic() {
        return labels == null ? topics.in() : labels.topic();
    }
}
