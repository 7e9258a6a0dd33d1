package dev.millrace.internal.commands.input;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.engine.operators.Locator;
import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.operators.RecordPosition;
import dev.millrace.internal.engine.operators.RowSource;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.BoundedInput;
import dev.millrace.internal.io.values.KnowsMeanings;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.internal.records.Grouper;
import dev.millrace.internal.records.Grouping;
import java.io.IOException;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;

/** Records grouped from files of events. The job runs in batch mode, so Flink sorts by key on disk and no event is late. */
record GroupedRows(BoundedInput events, Grouping grouping, Schema schema) implements RowSource, KnowsMeanings {
    /** The split of a group, which has no one place in the input. */
    private static final int NOWHERE = -1;

    @Override
    public Transformation<ParsedRecord> open(StreamExecutionEnvironment env, FieldSelection reads) {
        Grouping rule = grouping;
        KeySelector<ParsedRecord, String> key = parsed -> parsed.row() == null ? "" : rule.keyOf(parsed.row());
        return new DataStream<>(env.setRuntimeMode(RuntimeExecutionMode.BATCH), events.open(env, FieldSelection.all()))
                .keyBy(key, Types.STRING)
                .process(new Function(grouping, schema), ParsedRecord.type(schema))
                .name("Group events")
                .getTransformation();
    }

    @Override
    public Meanings meanings() {
        return events.meanings().groupedInto(grouping.into());
    }

    @Override
    public Locator locator() {
        return new Events(events.locator());
    }

    /** Which subtask makes a group, and when, depends on the parallelism. */
    @Override
    public boolean hasPlaces() {
        return false;
    }

    private record Events(Locator lines) implements Locator {
        private static final String GROUP = "a group of events";

        @Override
        public String describe(RecordPosition place) {
            return place.split() == NOWHERE ? GROUP : lines.describe(place);
        }

        @Override
        public Finder finder() {
            Finder inner = lines.finder();
            return new Finder() {
                @Override
                public Origin find(RecordPosition place) throws IOException {
                    return place.split() == NOWHERE ? new Origin(GROUP, 0, "", null) : inner.find(place);
                }

                @Override
                public void close() throws IOException {
                    inner.close();
                }
            };
        }
    }

    private static final class Function extends Grouper<ParsedRecord, ParsedRecord> {
        private long groups;

        Function(Grouping grouping, Schema record) {
            super(grouping, record);
        }

        @Override
        public void processElement(ParsedRecord parsed, Context context, Collector<ParsedRecord> out) throws Exception {
            Row event = parsed.row();
            if (event == null) {
                out.collect(parsed);
            } else if (!add(event, context.timerService())) {
                out.collect(ParsedRecord.rejected(
                        "the event's time is out of range",
                        parsed.place().split(),
                        parsed.place().position()));
            }
        }

        @Override
        protected ParsedRecord finished(Row grouped) {
            return ParsedRecord.of(
                    grouped,
                    NOWHERE,
                    ((long) getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() << 40) + groups++);
        }
    }
}
