package dev.millrace.internal.serving.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.MillraceException;
import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.RowFaults;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.MessageDecoder;
import dev.millrace.internal.records.Grouper;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.serving.core.ScoreMetrics;
import java.io.Serializable;
import java.time.Duration;
import java.util.function.Function;
import org.apache.flink.api.common.eventtime.TimestampAssignerSupplier;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.api.java.typeutils.TupleTypeInfo;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.SimpleCounter;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * The part of the scoring job that turns single events into groups. What is no group passes through, to be
 * dead-lettered.
 *
 * <p>Each event ends in one group or as one dead letter. The watermark closes groups, and follows only the times of
 * events that can be read and are at most an hour ahead of the wall clock. The wall clock closes a group only after its
 * subtask has accepted no event for the gap, the disorder and the idle time together.
 */
record EventGrouping(Codecs codecs, Schema record, Grouping grouping) implements Serializable {
    /** One event from a wrong clock would otherwise make all that follow it late. */
    private static final Duration FURTHEST_AHEAD = Duration.ofHours(1);

    /** Watermarks are kept for each partition, and that happens inside the source, so it decodes the time for itself. */
    WatermarkStrategy<Row> watermarks() {
        return WatermarkStrategy.<Row>forBoundedOutOfOrderness(grouping.disorder())
                .withIdleness(grouping.idle())
                .withTimestampAssigner((TimestampAssignerSupplier<Row>) context -> {
                    Function<InputMessage, Tuple2<Row, Row>> decode = decoder();
                    return (message, kafkaTime) -> {
                        Row event = decode.apply(new InputMessage(message)).f1;
                        return event == null ? Long.MIN_VALUE / 2 : grouping.timeOf(event);
                    };
                });
    }

    DataStream<Row> group(DataStream<Row> messages) {
        TypeInformation<Row> incoming = FlinkTypes.row(InputMessage.SCHEMA);
        KeySelector<Tuple2<Row, Row>, String> key = pair -> pair.f1 == null ? "" : grouping.keyOf(pair.f1);
        return messages.map(
                        new Decode(this),
                        new TupleTypeInfo<Tuple2<Row, Row>>(incoming, FlinkTypes.row(grouping.eventSchema(record))))
                .name("Decode events")
                .uid("events")
                .keyBy(key, Types.STRING)
                .process(new Groups(grouping, record), FlinkTypes.row(InputMessage.schemaWith(record)))
                .name("Group events")
                .uid("groups");
    }

    /** From a message to itself and its event, which is null for a tombstone or a bad message. */
    private Function<InputMessage, Tuple2<Row, Row>> decoder() {
        MessageDecoder decoder = codecs.decoder(grouping.eventSchema(record), FieldSelection.all());
        return message -> {
            Tuple2<Row, Row> pair = new Tuple2<>();
            pair.f0 = message.row();
            byte[] value = message.value();
            try {
                if (value != null) {
                    Row event = decoder.decode(value, message);
                    if (grouping.timeOf(event) > System.currentTimeMillis() + FURTHEST_AHEAD.toMillis()) {
                        throw new MillraceException(
                                grouping.time() + ": " + event.get(grouping.time()) + " is more than an hour ahead");
                    }
                    pair.f1 = event;
                }
            } catch (RuntimeException | StackOverflowError e) {
                pair.f0 = message.refused(RowFaults.reason(e));
            }
            return pair;
        };
    }

    private static final class Decode implements MapFunction<Row, Tuple2<Row, Row>> {
        private final EventGrouping events;
        private transient @Nullable Function<InputMessage, Tuple2<Row, Row>> decoder;

        Decode(EventGrouping events) {
            this.events = events;
        }

        @Override
        public Tuple2<Row, Row> map(Row message) {
            if (decoder == null) {
                decoder = events.decoder();
            }
            return decoder.apply(new InputMessage(message));
        }
    }

    private static final class Groups extends Grouper<Tuple2<Row, Row>, Row> {
        private final String key;
        /** When all partitions are silent, the watermark stops; after this long, groups are closed by the clock. */
        private final long silence;

        private transient Counter late = new SimpleCounter();
        private final Schema output;
        private long lastInput;

        Groups(Grouping grouping, Schema record) {
            super(grouping, record);
            key = grouping.key();
            output = InputMessage.schemaWith(record);
            silence = grouping.gap()
                    .plus(grouping.disorder())
                    .plus(grouping.idle())
                    .toMillis();
        }

        @Override
        public void open(OpenContext context) {
            super.open(context);
            late = getRuntimeContext()
                    .getMetricGroup()
                    .addGroup(ScoreMetrics.GROUP)
                    .counter("lateEvents");
            lastInput = System.currentTimeMillis();
        }

        @Override
        public void processElement(Tuple2<Row, Row> pair, Context context, Collector<Row> out) throws Exception {
            if (pair.f1 == null) {
                out.collect(new InputMessage(pair.f0).ungrouped(output));
            } else if (add(pair.f1, context.timerService())) {
                lastInput = context.timerService().currentProcessingTime();
                awaitSilence(context.timerService());
            } else {
                late.inc();
                Row refused = new InputMessage(pair.f0)
                        .refused("the event came late: its group may already have been scored");
                out.collect(new InputMessage(refused).ungrouped(output));
            }
        }

        @Override
        public void onTimer(long time, OnTimerContext context, Collector<Row> out) throws Exception {
            if (context.timeDomain() == TimeDomain.EVENT_TIME) {
                super.onTimer(time, context, out);
            } else if (time >= lastInput + silence) {
                flush(out);
            } else if (holdsEvents()) {
                awaitSilence(context.timerService());
            }
        }

        /** Rounded up, so that a busy key has few timers. */
        private void awaitSilence(TimerService timers) {
            long step = Math.max(1, silence / 4);
            timers.registerProcessingTimeTimer(((lastInput + silence) / step + 1) * step);
        }

        @Override
        protected Row finished(Row grouped) {
            return InputMessage.ofGroup(output, String.valueOf(grouped.get(key)).getBytes(UTF_8), grouped);
        }
    }
}
