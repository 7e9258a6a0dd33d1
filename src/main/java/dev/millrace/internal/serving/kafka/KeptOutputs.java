package dev.millrace.internal.serving.kafka;

import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceOutput;

/**
 * A reader's output that keeps the output of a split which has been read to its end, since its watermark must still move on. Flink would
 * otherwise forget that it has paused such a split, and fail as it resumes the split's new output.
 */
record KeptOutputs<T>(ReaderOutput<T> output) implements ReaderOutput<T> {
    @Override
    public void releaseOutputForSplit(String split) {}

    @Override
    public SourceOutput<T> createOutputForSplit(String split) {
        return output.createOutputForSplit(split);
    }

    @Override
    public void collect(T record) {
        output.collect(record);
    }

    @Override
    public void collect(T record, long timestamp) {
        output.collect(record, timestamp);
    }

    @Override
    public void emitWatermark(Watermark watermark) {
        output.emitWatermark(watermark);
    }

    @Override
    public void markIdle() {
        output.markIdle();
    }

    @Override
    public void markActive() {
        output.markActive();
    }
}
