package dev.millrace.internal.serving.quality;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.learning.LabelFeed;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.learning.Outcome;
import dev.millrace.internal.serving.kafka.InputMessage;
import dev.millrace.internal.serving.labels.LabelSettings;
import dev.millrace.internal.serving.labels.Pair;
import dev.millrace.internal.serving.labels.TimeOrder;
import dev.millrace.internal.storage.saved.ModelData;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * With a missing label, the monitor's pairs pass through here, which skips those of a feed of labels that has stopped.
 *
 * <p>Pairs reach the feed in the order of their time, as far as {@link TimeOrder} has room. A pair that has not yet
 * been passed on or skipped is either in that order's queue or held by the feed. A snapshot holds both, so a restart
 * loses no pair. Only the task's thread calls it.
 */
final class WatchedPairs {
    private record Entry(Pair pair, Outcome outcome, long time) implements LabelFeed.Entry {

        @Override
        public long eventTime() {
            return pair.eventTime();
        }

        /** Predictions and labels come without their values. */
        @Override
        public long bytes() {
            return 700;
        }
    }

    private final long waitMillis;
    private final @Nullable String missingLabel;
    private final ListState<byte[]> savedFeed;
    private final ListState<Row> held;
    private final ListState<Row> unsorted;
    private final LabelFeed<Entry> feed;
    private final TimeOrder<Entry> order;

    /** The chance is that which a prediction gave to any other class than the missing one. */
    WatchedPairs(
            OperatorStateStore state,
            LabelSettings labels,
            @Nullable String missingLabel,
            ToDoubleFunction<Pair> chance,
            LabelFeed.Receiver<Pair> receiver)
            throws Exception {
        waitMillis = labels.waitingTime().toMillis();
        this.missingLabel = missingLabel;
        savedFeed = state.getListState(new ListStateDescriptor<>("feed", BytePrimitiveArraySerializer.INSTANCE));
        held = state.getListState(new ListStateDescriptor<>("held", FlinkTypes.row(Pair.SCHEMA)));
        unsorted = state.getListState(new ListStateDescriptor<>("unsorted", FlinkTypes.row(Pair.SCHEMA)));
        byte[] saved = Iterables.getOnlyElement(savedFeed.get(), null);
        feed = new LabelFeed<>(
                "the topic " + labels.topic(),
                LearningPolicy.USUAL.patience(),
                saved == null ? LabelFeed.Saved.NEW : (LabelFeed.Saved) ModelData.read(saved, LabelFeed.Saved.class),
                Iterables.transform(held.get(), this::entryOf),
                new LabelFeed.Receiver<>(
                        each -> receiver.believed().accept(each.pair()), receiver.skipped(), receiver.warnings()));
        order = new TimeOrder<>(false, each -> feed.add(each, () -> chance.applyAsDouble(each.pair())));
        unsorted.get().forEach(this::add);
    }

    LabelFeed<?> feed() {
        return feed;
    }

    void add(Row row) {
        Entry entry = entryOf(row);
        InputMessage prediction = entry.pair().event();
        order.add(new TimeOrder.Placed<>(entry, entry.pair().time(), prediction.partition(), prediction.offset()));
    }

    void releaseUpTo(long watermark) {
        order.releaseUpTo(watermark);
    }

    void snapshot() throws Exception {
        savedFeed.update(List.of(ModelData.write(feed.save())));
        held.update(Lists.transform(feed.held(), each -> each.pair().row()));
        unsorted.update(
                Lists.transform(order.waiting(), each -> each.entry().pair().row()));
    }

    /** A label counts from when it came, however much later its event was scored. */
    private Entry entryOf(Row row) {
        Pair pair = new Pair(row);
        Outcome outcome = pair.outcome();
        boolean missing = missingLabel != null && Text.indexIn(List.of(missingLabel), pair.label()) == 0;
        long came = pair.source().time();
        // A copy's correction has no message of a label, and is no further sign of life.
        if (outcome == Outcome.CORRECTED) {
            return new Entry(pair, outcome, pair.hasLabelMessage() ? came : Long.MIN_VALUE);
        }
        return new Entry(
                pair,
                outcome == Outcome.LABELLED && missing ? Outcome.CONFIRMED : outcome,
                Math.min(came, pair.eventTime() + waitMillis));
    }
}
