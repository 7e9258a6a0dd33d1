package dev.millrace;

import org.jspecify.annotations.Nullable;

/** A fault of the cluster or the broker, not of the call or its input. The message is clear without a stack trace. */
public final class EngineException extends IllegalStateException {
    /** Takes a message that says what failed, and the exception that caused the failure, if any. */
    public EngineException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
