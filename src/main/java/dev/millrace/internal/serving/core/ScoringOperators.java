package dev.millrace.internal.serving.core;

import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.util.ratelimit.RateLimiterStrategy;
import org.apache.flink.connector.datagen.source.DataGeneratorSource;
import org.apache.flink.streaming.api.datastream.DataStream;

/** The scoring core as operators of a job that has a watcher of its own. */
public final class ScoringOperators {
    /** At each tick, the watcher passes on any new models. */
    private static final long LONGEST_TICK_MILLIS = 200;

    private ScoringOperators() {}

    /** Savepoints find their state by the uids here, which must never change. */
    public static <M, R> DataStream<R> score(
            ScoringCore<M, R> core, DataStream<M> messages, TypeInformation<R> results, ScoringCore.Listener listener) {
        double ticksPerSecond =
                1000.0 / Math.min(LONGEST_TICK_MILLIS, core.storePoll().toMillis());
        var ticks = new DataGeneratorSource<>(
                tick -> tick, Long.MAX_VALUE, RateLimiterStrategy.perSecond(ticksPerSecond), Types.LONG);
        DataStream<Row> models = messages.getExecutionEnvironment()
                .fromSource(ticks, WatermarkStrategy.noWatermarks(), "Tick")
                .uid("ticks")
                .setParallelism(1)
                .flatMap(new StoreWatcher(core, listener), FlinkTypes.row(ServedModels.SCHEMA))
                .name("Watch the store")
                .uid("watcher")
                .setParallelism(1);
        // Chaining the source to a multiple-input operator would save a copy of each message. But in Flink 2.2 a
        // backlog then starves the other input of its checkpoint barriers, and stopping with a savepoint can hang.
        return messages.connect(models.broadcast())
                .transform("Score", results, new ScoreOperator<>(core, listener))
                .uid("score");
    }
}
