package dev.millrace.internal.serving.kafka;

import dev.millrace.EngineException;
import dev.millrace.internal.base.Faults;
import dev.millrace.internal.io.kafka.Broker;
import dev.millrace.internal.io.kafka.Topics;
import java.io.IOException;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.slf4j.LoggerFactory;

/**
 * Commits as the connector does, and reports a transaction that Kafka has aborted because it was open for too long. The
 * connector only logs that, and in the same words as for a transaction that had been committed before a fault.
 */
@SuppressWarnings("try") // About the inherited close method.
record LossReportingCommitter(Committer<KafkaCommittable> kafka, Topics topics, DataLoss loss, StallWatch watch)
        implements Committer<KafkaCommittable> {
    @Override
    public void commit(Collection<CommitRequest<KafkaCommittable>> requests) throws IOException, InterruptedException {
        for (CommitRequest<KafkaCommittable> request : requests) {
            watch.enter();
            try {
                commit(request);
            } finally {
                watch.leave();
            }
        }
    }

    private void commit(CommitRequest<KafkaCommittable> request) throws IOException, InterruptedException {
        if (request.getCommittable().getProducer().isPresent()) {
            kafka.commit(List.of(new Watched(request, () -> reportLost(request.getCommittable(), ""))));
        } else if (isSettled(request.getCommittable())) {
            request.signalAlreadyCommitted();
        } else {
            kafka.commit(List.of(request));
        }
    }

    /** For a transaction from a snapshot: whether it can no longer be committed. */
    private boolean isSettled(KafkaCommittable restored) {
        Optional<TransactionDescription> known;
        try (Broker broker = new Broker(topics)) {
            known = broker.transaction(restored.getTransactionalId());
        } catch (EngineException e) {
            LoggerFactory.getLogger(LossReportingCommitter.class)
                    .warn("Cannot tell whether a transaction has timed out", e);
            return false;
        }
        if (known.isEmpty()) {
            // Committing it would fail at every restart.
            loss.notices()
                    .warn(
                            "Kafka has forgotten the job's last transactions after a long pause. Unless the job had stopped with a savepoint, the predictions of its last checkpoint may be missing");
            return true;
        }
        TransactionDescription now = known.get();
        long start = now.transactionStartTimeMs().orElse(0);
        // Kafka raises the epoch by one to abort it. An id that was committed and used again has a higher or a later
        // one.
        boolean timedOut = now.state() == TransactionState.COMPLETE_ABORT
                && now.producerId() == restored.getProducerId()
                && now.producerEpoch() == restored.getEpoch() + 1
                && start + now.transactionTimeoutMs() <= System.currentTimeMillis();
        if (timedOut) {
            reportLost(restored, start == 0 ? "" : ", from " + Instant.ofEpochMilli(start) + " on,");
        }
        return timedOut;
    }

    private void reportLost(KafkaCommittable transaction, String when) {
        loss.report(
                "the predictions of one checkpoint" + when + " are lost: Kafka aborted the transaction "
                        + transaction.getTransactionalId()
                        + " before the job could commit it. Raise \"producer.transaction.timeout.ms\" above the longest outage");
    }

    @Override
    public void close() {
        Faults.closeAndLog(kafka, watch);
    }

    /** The connector's known reasons for a failed commit all mean that the transaction has been aborted. */
    private record Watched(CommitRequest<KafkaCommittable> request, Runnable aborted)
            implements CommitRequest<KafkaCommittable> {
        @Override
        public void signalFailedWithKnownReason(Throwable reason) {
            aborted.run();
            request.signalFailedWithKnownReason(reason);
        }

        @Override
        public KafkaCommittable getCommittable() {
            return request.getCommittable();
        }

        @Override
        public int getNumberOfRetries() {
            return request.getNumberOfRetries();
        }

        @Override
        public void signalFailedWithUnknownReason(Throwable reason) {
            request.signalFailedWithUnknownReason(reason);
        }

        @Override
        public void retryLater() {
            request.retryLater();
        }

        @Override
        public void updateAndRetryLater(KafkaCommittable committable) {
            request.updateAndRetryLater(committable);
        }

        @Override
        public void signalAlreadyCommitted() {
            request.signalAlreadyCommitted();
        }
    }
}
