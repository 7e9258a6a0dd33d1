package dev.millrace.internal.serving.kafka;

import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.serving.core.ScoringCore;
import dev.millrace.internal.serving.core.ScoringOperators;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.RunListener;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The operators of the scoring job. Savepoints find their state by the uids here, in {@link EventGrouping} and in {@link ScoringOperators}, which must never change. */
public record ScoreGraph(
        ScoringCore<Row, Row> core,
        KafkaMessages format,
        ScoringPolicy policy,
        boolean failOnDataLoss,
        String id,
        RunFolder run) {
    public void addTo(StreamExecutionEnvironment env, OffsetRange offsets) {
        DataLoss loss = new DataLoss(failOnDataLoss, new RunListener(run));
        Topics topics = format.topics();
        RunFolder marks = run;
        DrainableSource.Readers readers = (properties, context) ->
                new DrainingReader(properties, context, offsets.ends(), marks::markDrained, loss, new ArrivalTimes());
        Grouping grouping = core.schemas().grouping();
        EventGrouping events = grouping == null
                ? null
                : new EventGrouping(
                        format.codecs(),
                        core.schemas().unlabelled(core.schemas().jobLabel()),
                        grouping);
        DataStream<Row> messages = env.fromSource(
                        new DrainableSource(topics, id, offsets, run, readers),
                        events == null ? WatermarkStrategy.noWatermarks() : events.watermarks(),
                        "Kafka " + topics.in(),
                        FlinkTypes.row(InputMessage.SCHEMA))
                .uid("messages");
        ScoringOperators.score(
                        core,
                        events == null ? messages : events.group(messages),
                        FlinkTypes.row(OutputMessage.SCHEMA),
                        new RunListener(run))
                .sinkTo(GuardedSink.of(
                        topics, id, policy.guarantee(), format.outputs().batchBytes(), run, loss))
                .name("Kafka " + topics.out())
                .uid("predictions");
    }
}
