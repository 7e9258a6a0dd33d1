package dev.millrace.internal.serving.kafka;

import dev.millrace.internal.serving.state.Heartbeat;
import dev.millrace.internal.serving.state.RunFolder;
import java.io.IOException;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.jspecify.annotations.Nullable;

/**
 * Kafka's split enumerator, with the run's heartbeat. It is the part of the job that outlives a restart of the tasks.
 *
 * <p>The heartbeat has a thread of its own. If it finds that a later run has begun, it hands the fault to the
 * coordinator's thread, where the fault fails the job.
 */
final class HeartbeatEnumerator extends ForwardingEnumerator {
    private final RunFolder run;
    private @Nullable Heartbeat heartbeat;

    HeartbeatEnumerator(
            SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> kafka,
            SplitEnumeratorContext<KafkaPartitionSplit> context,
            RunFolder run) {
        super(kafka, context);
        this.run = run;
    }

    @Override
    public void start() {
        heartbeat = new Heartbeat(
                run,
                superseded -> context.runInCoordinatorThread(() -> {
                    throw superseded;
                }));
        kafka.start();
    }

    @Override
    public void close() throws IOException {
        try (kafka) {
            if (heartbeat != null) {
                heartbeat.end();
            }
        }
    }
}
