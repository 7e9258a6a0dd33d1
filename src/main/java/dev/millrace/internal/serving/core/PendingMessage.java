package dev.millrace.internal.serving.core;

import dev.millrace.data.Row;
import org.jspecify.annotations.Nullable;

/**
 * A message on its way through the models, with the row that the live model has made of it.
 *
 * <p>A trial's thread may read the message and the row, which do not change. Only the task's thread calls
 * {@link #exchange}.
 */
public final class PendingMessage<M> {
    private final M message;
    private final Row row;
    private @Nullable Object firstAnswer;

    PendingMessage(M message, Row row) {
        this.message = message;
        this.row = row;
    }

    M message() {
        return message;
    }

    Row row() {
        return row;
    }

    /** Whichever of the live model and the shadow answers last gets the other's answer here. */
    @Nullable
    Object exchange(Object answer) {
        Object other = firstAnswer;
        firstAnswer = answer;
        return other;
    }
}
