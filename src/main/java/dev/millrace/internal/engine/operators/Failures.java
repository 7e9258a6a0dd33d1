package dev.millrace.internal.engine.operators;

import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import org.apache.flink.runtime.client.JobCancellationException;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.jobmanager.scheduler.NoResourceAvailableException;
import org.apache.flink.util.SerializedThrowable;

/** Finds the real cause inside Flink's layers of exceptions. */
public final class Failures {
    private Failures() {}

    /** A fault that a restart would only repeat. */
    public static RuntimeException permanent(Throwable cause) {
        return new SuppressRestartsException(cause);
    }

    /** Our own error if there is one in the chain, or else one that quotes the root cause. */
    public static RuntimeException explain(Throwable failure, ClassLoader classes) {
        Throwable root = failure;
        int depth = 0;
        for (Throwable cause = failure; cause != null && depth++ < 100; cause = cause.getCause()) {
            if (cause instanceof SerializedThrowable sent) {
                cause = sent.deserializeError(classes);
            }
            if (cause instanceof MillraceException) {
                return new MillraceException(Text.describe(cause), failure);
            }
            if (cause instanceof EngineException) {
                return new EngineException(String.valueOf(cause.getMessage()), failure);
            }
            if (cause instanceof NoResourceAvailableException) {
                return new EngineException(
                        "the cluster has too few free task slots for the job. " + SlotTimeout.ADVICE, failure);
            }
            if (cause instanceof JobCancellationException) {
                return new EngineException("the Flink job was cancelled", failure);
            }
            root = cause;
        }
        return new EngineException("the Flink job failed: " + root, failure);
    }
}
