package dev.millrace.internal.serving.core;

import dev.millrace.data.Row;
import org.apache.flink.streaming.api.operators.TwoInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * The scoring operator that gets its models from a {@link StoreWatcher}, as a second input.
 *
 * <p>Its watermark is that of the messages alone. Flink calls both inputs in the task's thread, so the models change
 * only between two messages.
 */
final class ScoreOperator<M, R> extends AbstractScoreOperator<M, R, R> implements TwoInputStreamOperator<M, Row, R> {
    ScoreOperator(ScoringCore<M, R> core, ScoringCore.Listener listener) {
        super(core, listener);
    }

    @Override
    public void processElement1(StreamRecord<M> record) throws InterruptedException {
        score(record.getValue());
    }

    @Override
    public void processElement2(StreamRecord<Row> record) throws Exception {
        serve(ServedModels.of(record.getValue()));
    }

    @Override
    protected void emit(M message, R result) {
        output.collect(new StreamRecord<>(result));
    }

    /** Time is the messages' alone: the quiet model input holds nothing back. */
    @Override
    public void processWatermark1(Watermark mark) throws Exception {
        processWatermark(mark);
    }

    @Override
    public void processWatermark2(Watermark mark) {}
}
