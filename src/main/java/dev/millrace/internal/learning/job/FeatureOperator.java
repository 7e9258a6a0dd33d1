package dev.millrace.internal.learning.job;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.internal.base.Faults;
import dev.millrace.internal.base.RowFaults;
import dev.millrace.internal.engine.plan.FusedFunction;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowFrame;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.io.kafka.MessageDecoder;
import dev.millrace.internal.learning.Example;
import dev.millrace.internal.learning.ExamplePlan;
import dev.millrace.internal.learning.Outcome;
import dev.millrace.internal.serving.core.JobRefusals;
import dev.millrace.internal.serving.core.RunCounts;
import dev.millrace.internal.serving.kafka.InputMessage;
import dev.millrace.internal.serving.labels.CountingOperator;
import dev.millrace.internal.serving.labels.LabelCounts;
import dev.millrace.internal.serving.labels.Pair;
import dev.millrace.internal.serving.labels.TimeOrder;
import dev.millrace.internal.serving.state.RunListener;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** Makes examples with the stages of the live version. It gets {@link Pair} rows, or else events that carry their label. */
final class FeatureOperator extends CountingOperator {
    private record Stages(ClassNames classes, MessageDecoder decoder, FusedFunction function) {}

    private final LearnGraph job;

    /** Null if the live version cannot learn. */
    private transient @Nullable Stages stages;

    private transient long base;
    private transient long nextLook;

    FeatureOperator(LearnGraph job, RunListener listener) {
        super(listener);
        this.job = job;
    }

    @Override
    protected void declare(RunCounts counters) {
        Stream.of(LabelCounts.BAD, LabelCounts.UNKNOWN, LabelCounts.UNLABELLED).forEach(counters::of);
    }

    @Override
    public void open() {
        follow();
    }

    /** Versions that differ only in what they have learned share their stages, so most looks load nothing. */
    private void follow() {
        nextLook = System.nanoTime() + job.storePoll().toNanos();
        record Change(long base, LoadedVersion release) {}
        Optional<Change> change = job.store().withLive(live -> {
            long now = job.store().baseOf(live.version());
            return now == base
                    ? Optional.empty()
                    : Optional.of(new Change(now, job.store().verify(live.version())));
        });
        if (change.isPresent()) {
            LoadedVersion release = change.get().release();
            closeStages();
            base = change.get().base();
            var refusals = new JobRefusals(
                    job.store(), listener.part(), getRuntimeContext().getMetricGroup());
            try {
                ExamplePlan examples =
                        new ExamplePlan(job.store().load(release.version(), release.files()), job.policy());
                Plan plan = job.planOf(examples, release);
                FusedFunction function = plan.bind();
                stages = new Stages(
                        examples.classes(),
                        job.codecs().remembering(release.meanings()).decoder(plan.input(), function.reads()),
                        function);
                refusals.record(release.version(), Optional.empty());
            } catch (MillraceException e) {
                String reason = "labels are skipped until another version is live: " + e.getMessage();
                refusals.record(release.version(), Optional.of(reason));
                listener.warn(reason);
            }
        }
    }

    @Override
    public void processElement(StreamRecord<Row> record) {
        if (System.nanoTime() - nextLook > 0) {
            try {
                follow();
            } catch (MillraceException e) {
                LOG.warn("Keeping the stages that are loaded", e);
            }
        }
        Pair pair = job.labels() == null ? null : new Pair(record.getValue());
        InputMessage event = pair == null ? new InputMessage(record.getValue()) : pair.event();
        InputMessage source = pair == null ? event : pair.source();
        long time = pair == null ? event.time() : pair.time();
        long eventTime = pair == null ? time : pair.eventTime();
        Outcome outcome = pair == null ? Outcome.LABELLED : pair.outcome();
        // Events whose waits end together must not be sorted by whether they have a label.
        InputMessage place = outcome == Outcome.LABELLED && job.policy().missingLabel() != null ? event : source;
        Stages own = stages;
        if (event.value() == null) {
            return;
        } else if (outcome == Outcome.ANNOUNCED) {
            if (own == null || own.classes().indexOf(requireNonNull(pair).label()) >= 0) {
                emit(Example.announcing(time, eventTime), place);
            }
            return;
        } else if (own == null) {
            emit(new Example(outcome, time, eventTime, base, null, 0, 0), place);
            return;
        }
        Row row = exampleOf(event, own, outcome == Outcome.CORRECTED ? source : null);
        if (row == null) {
            return;
        }
        String label = pair != null ? pair.label() : labelOf(row);
        if (label == null) {
            return;
        }
        int index = own.classes().indexOf(label);
        if (index < 0) {
            refuse(
                    LabelCounts.UNKNOWN,
                    job.labelTopic(),
                    source.row(),
                    "unknown label: " + own.classes().problem(label));
        } else {
            String missing = job.policy().missingLabel();
            boolean confirmed = outcome == Outcome.LABELLED
                    && missing != null
                    && index == own.classes().indexOf(missing);
            Outcome ofLabelled = confirmed ? Outcome.CONFIRMED : outcome;
            boolean unlabelled = pair == null && row.get(ExamplePlan.LABEL) == null;
            emit(
                    new Example(
                            unlabelled ? Outcome.UNLABELLED : ofLabelled,
                            time,
                            eventTime,
                            base,
                            (Vector) row.get(ExamplePlan.FEATURES),
                            index,
                            row.numberAt(ExamplePlan.WEIGHT)),
                    place);
        }
    }

    private void emit(Example example, InputMessage place) {
        emit(ExampleRows.of(new TimeOrder.Placed<>(example, example.time(), place.partition(), place.offset())));
    }

    /** Null if the event has been refused. An event whose label is late has been here before, so then the label is refused. */
    private @Nullable Row exampleOf(InputMessage event, Stages own, @Nullable InputMessage lateLabel) {
        String reason;
        try {
            RowFrame frame = own.function().apply(own.decoder().decode(requireNonNull(event.value()), event));
            Row row = frame.resultOrThrow();
            if (row != null) {
                return row;
            }
            reason = frame.describeDrop();
        } catch (RuntimeException | StackOverflowError e) {
            reason = RowFaults.reason(e);
        }
        if (lateLabel == null) {
            refuse(LabelCounts.BAD, job.topics().in(), event.row(), reason);
        } else {
            refuse(LabelCounts.BAD, job.labelTopic(), lateLabel.row(), "its event is refused: " + reason);
        }
        return null;
    }

    private @Nullable String labelOf(Row example) {
        if (example.get(ExamplePlan.LABEL) instanceof String label) {
            return label;
        }
        counts.of(LabelCounts.UNLABELLED).add(1);
        return job.policy().missingLabel();
    }

    private void closeStages() {
        if (stages != null) {
            stages.function().close();
            stages = null;
        }
    }

    @Override
    public void close() throws Exception {
        Faults.closeAndLog(this::closeStages);
        super.close();
    }
}
