package dev.millrace.serving;

import dev.millrace.data.BadRow;
import dev.millrace.data.Row;
import dev.millrace.internal.serving.core.AbstractScoreOperator;
import dev.millrace.internal.serving.core.ScoringCore;
import dev.millrace.internal.serving.objects.ObjectMessages;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * Scores a user's stream. It has one input, so it is chained to the operator before it, and it ends when that does. Each subtask
 * therefore looks at the store itself.
 */
final class OwnStreamOperator<T> extends AbstractScoreOperator<StreamRecord<T>, ObjectMessages.Answer, Scored<T>>
        implements OneInputStreamOperator<T, Scored<T>> {
    private final OutputTag<BadRow<T>> badRows;
    private final OutputTag<Scored<T>> shadow;
    /** Null unless Flink reuses objects, so that one which is held must be copied. */
    private transient @Nullable TypeSerializer<T> copier;

    OwnStreamOperator(
            ScoringCore<StreamRecord<T>, ObjectMessages.Answer> core,
            ScoringCore.Listener listener,
            OutputTag<BadRow<T>> badRows,
            OutputTag<Scored<T>> shadow) {
        super(core, listener);
        this.badRows = badRows;
        this.shadow = shadow;
    }

    @Override
    public void open() throws IOException {
        super.open();
        copier = getExecutionConfig().isObjectReuseEnabled()
                ? getOperatorConfig().getTypeSerializerIn(0, getUserCodeClassloader())
                : null;
        watchStore();
    }

    @Override
    public void processElement(StreamRecord<T> record) throws InterruptedException {
        if (holdsMessages()) {
            score(record.copy(copier == null ? record.getValue() : copier.copy(record.getValue())));
        } else {
            score(record);
        }
    }

    @Override
    protected void emit(StreamRecord<T> message, ObjectMessages.Answer answer) {
        Row prediction = answer.prediction();
        if (prediction == null) {
            output.collect(badRows, timed(message, new BadRow<>(message.getValue(), answer.reason())));
        } else if (answer.ofShadow()) {
            output.collect(shadow, timed(message, new Scored<>(message.getValue(), prediction)));
        } else {
            output.collect(timed(message, new Scored<>(message.getValue(), prediction)));
        }
    }

    private static <V> StreamRecord<V> timed(StreamRecord<?> like, V value) {
        return like.hasTimestamp() ? new StreamRecord<>(value, like.getTimestamp()) : new StreamRecord<>(value);
    }

    /** What a canary or a shadow still holds would otherwise be late. */
    @Override
    public void processWatermark(Watermark mark) throws Exception {
        settleAll();
        super.processWatermark(mark);
    }
}
