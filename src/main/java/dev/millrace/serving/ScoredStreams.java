package dev.millrace.serving;

import dev.millrace.data.BadRow;
import dev.millrace.data.Schema;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;

/**
 * The results of scoring a stream. Each record is either among the predictions or among the bad rows, and keeps its own
 * timestamp.
 *
 * @param shadowPredictions the predictions of the store's shadow version, while there is one
 * @param predictionSchema the fields of each {@link Scored#prediction}
 */
public record ScoredStreams<T>(
        SingleOutputStreamOperator<Scored<T>> predictions,
        DataStream<BadRow<T>> badRows,
        DataStream<Scored<T>> shadowPredictions,
        Schema predictionSchema) {}
