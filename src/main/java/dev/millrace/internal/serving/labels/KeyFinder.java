package dev.millrace.internal.serving.labels;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.internal.base.RowFaults;
import dev.millrace.internal.engine.plan.FusedFunction;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.MessageDecoder;
import dev.millrace.internal.records.Labels;
import dev.millrace.internal.serving.core.RunCounts;
import dev.millrace.internal.serving.kafka.InputMessage;
import dev.millrace.internal.serving.state.RunListener;
import java.io.Serializable;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** Reads just the key of each message, and any label. A message without the key's field goes by its Kafka key. */
final class KeyFinder extends CountingOperator {
    /** How to read the fields of a message. The plan selects the key if there is one, and then any label. */
    record Fields(Codecs codecs, Plan plan, boolean hasKey) implements Serializable {}

    private final String topic;
    private final ArrivalKind kind;
    private final @Nullable Fields fields;
    private final boolean keepsValues;
    private transient @Nullable MessageDecoder decoder;
    private transient @Nullable FusedFunction function;

    /** Without fields, only a message's Kafka key is read. Its value is needed only to learn from it, or for a dead letter. */
    KeyFinder(String topic, ArrivalKind kind, @Nullable Fields fields, boolean keepsValues, RunListener listener) {
        super(listener);
        this.topic = topic;
        this.kind = kind;
        this.fields = fields;
        this.keepsValues = keepsValues;
    }

    @Override
    protected void declare(RunCounts counters) {
        var unused = counters.of(LabelCounts.BAD);
    }

    @Override
    public void open() {
        if (fields != null) {
            function = fields.plan().bind();
            decoder = fields.codecs().decoder(fields.plan().input(), function.reads());
        }
    }

    @Override
    public void processElement(StreamRecord<Row> record) {
        InputMessage message = new InputMessage(record.getValue());
        byte[] value = message.value();
        if (value == null) {
            return;
        }
        Arrival arrival;
        try {
            arrival = read(message, value);
        } catch (RuntimeException | StackOverflowError e) {
            refuse(LabelCounts.BAD, topic, message.row(), RowFaults.reason(e));
            return;
        }
        emit(arrival.row());
    }

    private Arrival read(InputMessage message, byte[] value) {
        Row row = fields == null
                ? null
                : requireNonNull(function)
                        .apply(requireNonNull(decoder).decode(value, message))
                        .resultOrThrow();
        Object field = row != null && requireNonNull(fields).hasKey() ? row.get(0) : null;
        byte[] own = message.key();
        String key;
        if (field != null) {
            key = field.toString();
        } else if (own != null) {
            key = new String(own, UTF_8);
        } else {
            throw new MillraceException(
                    "it has no key to be joined by: neither the job's \"key\" field nor the message has one");
        }
        Row kept = keepsValues ? message.row() : message.withoutValue();
        if (row == null || kind != ArrivalKind.LABEL) {
            return Arrival.of(key, kind, null, kept);
        }
        String label = Labels.textOf(row.get(row.size() - 1));
        if (label == null) {
            throw new MillraceException("it has no value for the label \""
                    + row.schema().field(row.size() - 1).name() + "\"");
        }
        return Arrival.of(key, kind, label, kept);
    }
}
