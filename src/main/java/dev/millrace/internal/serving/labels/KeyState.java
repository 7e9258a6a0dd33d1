package dev.millrace.internal.serving.labels;

import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.internal.serving.kafka.InputMessage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.function.Uncheck;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.types.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * What the join knows of one key. It is kept as bytes, since millions of small objects would keep the collector and each
 * checkpoint busy. Savepoints hold those bytes, so their layout must not change.
 */
final class KeyState {
    static final long NEVER = Long.MIN_VALUE;

    private static final TypeSerializer<Row> MESSAGES =
            FlinkTypes.row(InputMessage.SCHEMA).createSerializer(new SerializerConfigImpl());

    /** Those that wait, or that the watermark has not passed yet. They may lack their key. */
    final List<Arrival> messages = new ArrayList<>(2);

    /** The time of the last pair. */
    long matched = NEVER;

    /** When an event last stopped waiting in vain. */
    long expired = NEVER;

    long timer = NEVER;

    static KeyState of(byte @Nullable [] bytes) throws IOException {
        KeyState state = new KeyState();
        if (bytes != null) {
            DataInputDeserializer in = new DataInputDeserializer(bytes);
            state.matched = in.readLong();
            state.expired = in.readLong();
            state.timer = in.readLong();
            // Release 0.2 kept the label of the last pair here, for a shadow's prediction.
            String last = StringValue.readString(in);
            if (last != null) {
                state.messages.add(
                        Arrival.of("", ArrivalKind.SETTLED, last, InputMessage.empty(state.matched, List.of())));
            }
            while (in.available() > 0) {
                state.messages.add(Arrival.of(
                        "", ArrivalKind.of(in.readByte()), StringValue.readString(in), MESSAGES.deserialize(in)));
            }
        }
        return state;
    }

    static byte[] bytesOf(Row message) {
        DataOutputSerializer out = new DataOutputSerializer(1 << 8);
        Uncheck.run(() -> MESSAGES.serialize(message, out));
        return out.getCopyOfBuffer();
    }

    static Row messageOf(byte[] bytes) {
        return Uncheck.get(() -> MESSAGES.deserialize(new DataInputDeserializer(bytes)));
    }

    byte[] toBytes(DataOutputSerializer out) throws IOException {
        out.clear();
        out.writeLong(matched);
        out.writeLong(expired);
        out.writeLong(timer);
        StringValue.writeString(null, out);
        for (Arrival each : messages) {
            out.writeByte(each.kind().number());
            StringValue.writeString(each.labelIfAny(), out);
            MESSAGES.serialize(each.message(), out);
        }
        return out.getCopyOfBuffer();
    }
}
