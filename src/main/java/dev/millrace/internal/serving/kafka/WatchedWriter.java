package dev.millrace.internal.serving.kafka;

import dev.millrace.data.Row;
import dev.millrace.internal.base.Faults;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;

/** The connector's writer, with each call that may wait for Kafka under a {@link StallWatch}. */
@SuppressWarnings("try") // About the inherited close method.
record WatchedWriter(PrecommittingStatefulSinkWriter<Row, KafkaWriterState, KafkaCommittable> kafka, StallWatch watch)
        implements PrecommittingStatefulSinkWriter<Row, KafkaWriterState, KafkaCommittable> {
    @Override
    public void write(Row message, Context context) throws IOException, InterruptedException {
        watch.enter();
        try {
            kafka.write(message, context);
        } finally {
            watch.leave();
        }
    }

    @Override
    public void flush(boolean endOfInput) throws IOException, InterruptedException {
        watch.enter();
        try {
            kafka.flush(endOfInput);
        } finally {
            watch.leave();
        }
    }

    @Override
    public Collection<KafkaCommittable> prepareCommit() throws IOException, InterruptedException {
        return kafka.prepareCommit();
    }

    /** This begins the next transaction. */
    @Override
    public List<KafkaWriterState> snapshotState(long checkpoint) throws IOException {
        watch.enter();
        try {
            return kafka.snapshotState(checkpoint);
        } finally {
            watch.leave();
        }
    }

    @Override
    public void close() {
        Faults.closeAndLog(kafka, watch);
    }
}
