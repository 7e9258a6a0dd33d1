package dev.millrace.internal.learning.job;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.learning.Example;
import dev.millrace.internal.learning.LabelFeed;
import dev.millrace.internal.learning.RecentLabels;
import dev.millrace.internal.learning.StoreLearner;
import dev.millrace.internal.serving.core.RunCounts;
import dev.millrace.internal.serving.core.ScoreMetrics;
import dev.millrace.internal.serving.labels.LastOperator;
import dev.millrace.internal.serving.labels.TimeOrder;
import dev.millrace.internal.serving.state.RunListener;
import dev.millrace.internal.storage.saved.ModelData;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.jspecify.annotations.Nullable;

/**
 * The learner: the one task that updates the model, and writes to the store.
 *
 * <p>Invariant: examples reach the learner in the order of their time, once the watermark has passed them or the queue is full. A checkpoint holds
 * the learner together with the examples that it has not had. Only the task's thread changes either.
 */
final class LearnOperator extends LastOperator {
    private final LearnGraph job;

    @SuppressWarnings("NullAway.Init") // Flink calls initializeState first.
    private transient ListState<byte[]> model;

    @SuppressWarnings("NullAway.Init")
    private transient ListState<Row> waiting;

    @SuppressWarnings("NullAway.Init")
    private transient StoreLearner learner;

    @SuppressWarnings("NullAway.Init")
    private transient TimeOrder<Example> queue;

    /** For the metrics' thread. */
    private transient volatile @Nullable Map<String, Number> recent;

    LearnOperator(LearnGraph job, RunListener listener, long drainTime) {
        super(
                listener,
                drainTime,
                job.labels() == null ? Duration.ZERO : job.labels().waitingTime());
        this.job = job;
    }

    @Override
    protected void declare(RunCounts counters) {
        Stream.of(
                        StoreLearner.LEARNED,
                        StoreLearner.SKIPPED,
                        StoreLearner.CORRECTED,
                        LabelFeed.SKIPPED,
                        StoreLearner.UNDONE,
                        StoreLearner.ADDED,
                        StoreLearner.PROMOTED)
                .forEach(counters::of);
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        super.initializeState(context);
        // A run that a later one has replaced must not write to the store.
        listener.run().requireNewest();
        model = context.getOperatorStateStore()
                .getListState(new ListStateDescriptor<>("learner", BytePrimitiveArraySerializer.INSTANCE));
        ListState<Row> ofFormat1 = context.getOperatorStateStore()
                .getListState(new ListStateDescriptor<>("examples", FlinkTypes.row(ExampleRows.FORMAT_1)));
        waiting = context.getOperatorStateStore()
                .getListState(new ListStateDescriptor<>("outcomes", FlinkTypes.row(ExampleRows.SCHEMA)));
        byte[] saved = Iterables.getOnlyElement(model.get(), null);
        learner = new StoreLearner(
                job.store(),
                job.policy(),
                job.label(),
                "the topic " + job.labelTopic(),
                job.learnerId(),
                saved == null ? null : (StoreLearner.Saved) ModelData.read(saved, StoreLearner.Saved.class),
                new StoreLearner.Listener() {
                    @Override
                    public void count(String name, long amount) {
                        counts.of(name).add(amount);
                    }

                    @Override
                    public void warn(String text) {
                        listener.warn(text);
                    }
                },
                System::currentTimeMillis);
        queue = new TimeOrder<>(job.labels() == null, learner::learn);
        Iterables.concat(ofFormat1.get(), waiting.get()).forEach(this::take);
        ofFormat1.clear();
    }

    @Override
    public void open() throws Exception {
        MetricGroup metrics = counts.group();
        metrics.gauge(ScoreMetrics.VERSION, learner::liveVersion);
        metrics.gauge("held", () -> learner.objection() == null ? 0 : 1);
        metrics.gauge(LabelFeed.STOPPED, () -> learner.feed().isStopped() ? 1 : 0);
        metrics.gauge("waitingLateLabels", learner::waitingLateLabels);
        recent = Map.of();
        RecentLabels.METRICS.forEach(name -> metrics.gauge(
                name,
                () -> requireNonNull(recent).getOrDefault(name, Double.NaN).doubleValue()));
        super.open();
        repeat(job.storePoll(), learner::lookAtStore);
        if (!job.policy().everyTime().isZero()) {
            repeat(job.policy().everyTime(), learner::publish);
        }
    }

    @Override
    protected void take(Row row) {
        queue.add(ExampleRows.read(row));
    }

    @Override
    protected void flush() {
        learner.flush();
    }

    @Override
    protected void advance(long watermark) {
        queue.releaseUpTo(watermark);
    }

    @Override
    protected void completeDrain() {
        learner.publish();
    }

    @Override
    protected String status() {
        Map<String, Number> figures = learner.recent();
        recent = figures;
        long late = learner.waitingLateLabels();
        String objection = learner.objection();
        return "version " + learner.liveVersion() + " is live"
                + RecentLabels.describe(figures)
                + (late == 0 ? "" : "\n" + Text.count(late, "late label") + " to be learned as more events come")
                + learner.feed().status()
                + (objection == null ? "" : "\nnew versions do not go live: " + objection);
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        super.snapshotState(context);
        model.update(List.of(ModelData.write(learner.save())));
        waiting.update(Lists.transform(queue.waiting(), ExampleRows::of));
    }
}
