package dev.millrace;

import org.jspecify.annotations.Nullable;

/**
 * A fault that the caller can mend: a wrong param, schema, job file, input or saved model. The message says where and
 * why, and is clear without a stack trace.
 */
public class MillraceException extends RuntimeException {
    /** Takes a message that says where the fault is, what is wrong, and what to do. */
    public MillraceException(String message) {
        super(message);
    }

    /**
     * Takes a message that says where the fault is and what is wrong, and the exception that revealed the fault, if
     * any.
     */
    public MillraceException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
