package dev.millrace.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableSortedSet;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.json.JsonDecoder;
import dev.millrace.internal.io.json.JsonEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/**
 * Groups one key's events in event time, for training and for scoring alike. An event waits until the watermark passes
 * it, so groups do not depend on the order of arrival. State holds events as JSON, which outlives a change of schema.
 *
 * <p>Events join the open group in the order of their time, and of their JSON within one instant. An event is refused
 * as late if the watermark or the open group has passed its time, so an event is never added out of order.
 */
public abstract class Grouper<IN, OUT> extends KeyedProcessFunction<String, IN, OUT> {
    private final Grouping grouping;
    private final Schema record;

    @SuppressWarnings("NullAway.Init") // Flink calls open first.
    private transient Parts parts;

    /** In savepoints, so the names and types of the states must not change. */
    private record Parts(
            MapState<Long, List<String>> waiting,
            ListState<String> group,
            ValueState<Tuple2<Integer, Long>> sizeAndLast,
            JsonEncoder encoder,
            JsonDecoder decoder) {}

    protected Grouper(Grouping grouping, Schema record) {
        this.grouping = grouping;
        this.record = record;
    }

    protected abstract OUT finished(Row grouped);

    @Override
    public void open(OpenContext context) {
        RuntimeContext runtime = getRuntimeContext();
        parts = new Parts(
                runtime.getMapState(new MapStateDescriptor<>("waiting", Types.LONG, Types.LIST(Types.STRING))),
                runtime.getListState(new ListStateDescriptor<>("group", Types.STRING)),
                runtime.getState(new ValueStateDescriptor<>("sizeAndLast", Types.TUPLE(Types.INT, Types.LONG))),
                new JsonEncoder(),
                new JsonDecoder(grouping.eventSchema(record), FieldSelection.all()));
    }

    /** Returns false, and keeps nothing, if the event is late. */
    protected final boolean add(Row event, TimerService timers) throws Exception {
        long time = grouping.timeOf(event);
        Tuple2<Integer, Long> open = parts.sizeAndLast().value();
        // After a restore the watermark starts again, but an open group still remembers how far time had come.
        if (time <= timers.currentWatermark() || (open != null && time < open.f1)) {
            return false;
        }
        List<String> sameTime = Objects.requireNonNullElseGet(parts.waiting().get(time), ArrayList::new);
        sameTime.add(new String(parts.encoder().encode(event), UTF_8));
        parts.waiting().put(time, sameTime);
        timers.registerEventTimeTimer(time);
        // Set now, because in batch mode a timer that another timer sets never fires.
        timers.registerEventTimeTimer(time + grouping.gap().toMillis() + 1);
        return true;
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<OUT> out) throws Exception {
        advance(time, out);
    }

    protected final boolean holdsEvents() throws Exception {
        return parts.sizeAndLast().value() != null || !parts.waiting().isEmpty();
    }

    /** Emits all that the current key has, as if time had passed. */
    protected final void flush(Collector<OUT> out) throws Exception {
        for (long time : ImmutableSortedSet.copyOf(parts.waiting().keys())) {
            advance(time, out);
        }
        emit(out);
    }

    /** Closes a group whose gap has passed, and takes in the events of this instant.  */
    private void advance(long time, Collector<OUT> out) throws Exception {
        Tuple2<Integer, Long> open = parts.sizeAndLast().value();
        if (open != null && time - open.f1 > grouping.gap().toMillis()) {
            emit(out);
        }
        List<String> events = parts.waiting().get(time);
        if (events == null) {
            return;
        }
        parts.waiting().remove(time);
        for (String event : events.stream().sorted().toList()) {
            Tuple2<Integer, Long> before = parts.sizeAndLast().value();
            int size = before == null ? 1 : before.f0 + 1;
            parts.group().add(event);
            parts.sizeAndLast().update(Tuple2.of(size, time));
            if (size >= grouping.most()) {
                emit(out);
            }
        }
    }

    private void emit(Collector<OUT> out) throws Exception {
        if (parts.sizeAndLast().value() == null) {
            return;
        }
        List<Row> events = new ArrayList<>();
        for (String event : parts.group().get()) {
            byte[] json = event.getBytes(UTF_8);
            events.add(parts.decoder().decode(json, 0, json.length));
        }
        parts.group().clear();
        parts.sizeAndLast().clear();
        out.collect(finished(grouping.assemble(record, events)));
    }
}
