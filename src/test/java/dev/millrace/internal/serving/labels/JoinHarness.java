package dev.millrace.internal.serving.labels;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.learning.Outcome;
import dev.millrace.internal.serving.kafka.InputMessage;
import dev.millrace.internal.serving.kafka.OutputMessage;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.RunListener;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;

/** The join in Flink's harness. Its results are texts, such as "3 gets L7" and "7 is late", which name messages by offset. */
@SuppressWarnings("try") // About the harness's close method.
final class JoinHarness implements AutoCloseable {
    private static final Schema HEADER = Schema.parse("name string, value bytes");

    /** A prediction has the time of its event; for any other message that is negative. */
    record Message(int id, String key, ArrivalKind kind, long time, long eventTime) {
        Row toRow() {
            List<Row> headers = eventTime < 0
                    ? List.of()
                    : List.of(HEADER.row(
                            OutputMessage.EVENT_TIME, Long.toString(eventTime).getBytes(UTF_8)));
            Row message = Row.wrap(InputMessage.SCHEMA, new Object[] {null, null, 0, (long) id, headers, time, null});
            return Arrival.of(key, kind, kind == ArrivalKind.LABEL ? "L" + id : null, message)
                    .row();
        }
    }

    private final JoinRules rules;
    private final Long keptBytes;
    private final List<String> results = new ArrayList<>();
    private KeyedOneInputStreamOperatorTestHarness<String, Row, Row> harness;

    JoinHarness(JoinRules rules) throws Exception {
        this(rules, null);
    }

    JoinHarness(JoinRules rules, OperatorSubtaskState from) throws Exception {
        this(rules, from, null);
    }

    JoinHarness(JoinRules rules, OperatorSubtaskState from, Long keptBytes) throws Exception {
        this.rules = rules;
        this.keptBytes = keptBytes;
        start(from);
    }

    private void start(OperatorSubtaskState from) throws Exception {
        harness = new KeyedOneInputStreamOperatorTestHarness<>(
                new JoinOperator(
                        "labels", rules, keptBytes, new RunListener(new RunFolder(Storage.path("target/no-run/1")))),
                row -> new Arrival(row).key(),
                Types.STRING);
        harness.setup(FlinkTypes.row(Pair.SCHEMA).createSerializer(new SerializerConfigImpl()));
        harness.initializeState(from);
        harness.open();
    }

    void add(Message... messages) throws Exception {
        for (Message message : messages) {
            harness.processElement(new StreamRecord<>(message.toRow()));
        }
    }

    void advance(long watermark) throws Exception {
        harness.processWatermark(watermark);
    }

    OperatorSubtaskState snapshot() throws Exception {
        return harness.snapshot(1, 1);
    }

    void restart() throws Exception {
        OperatorSubtaskState saved = snapshot();
        var unused = results();
        harness.close();
        start(saved);
    }

    /** All so far. A pair that is to be learned has its time too, which decides the order of learning. */
    List<String> results() {
        return inOrder().stream().sorted().toList();
    }

    /** As they have left, with the refusals of each call last. A label that is announced is left out. */
    List<String> inOrder() {
        for (Row row : harness.extractOutputValues()) {
            Pair pair = new Pair(row);
            if (pair.outcome() == Outcome.LABELLED) {
                assertThat("L" + pair.source().offset()).isEqualTo(pair.label());
            }
            if (pair.outcome() != Outcome.ANNOUNCED) {
                results.add(pair.event().offset()
                        + (pair.outcome() == Outcome.CORRECTED ? " later gets " : " gets ")
                        + pair.label()
                        + (rules.predictions() ? "" : " at " + pair.time()));
            }
        }
        harness.getOutput().clear();
        var refused = harness.getSideOutput(CountingOperator.REFUSED);
        while (refused != null && !refused.isEmpty()) {
            Row refusal = refused.remove().getValue();
            results.add(new InputMessage((Row) refusal.get("message")).offset() + " is "
                    + refusal.getString("reason").replaceFirst(" .*", ""));
        }
        return List.copyOf(results);
    }

    boolean holdsNothing() {
        return harness.numKeyedStateEntries() == 0 && harness.numEventTimeTimers() == 0;
    }

    @Override
    public void close() throws Exception {
        harness.close();
    }
}
