package dev.millrace.internal.serving.core;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.io.Serializable;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * All that the core knows of where messages come from and where predictions go.
 *
 * @param <M> a message, not yet decoded
 * @param <R> what is sent on: a prediction or a dead letter
 */
public interface MessageFormat<M, R> extends Serializable {
    /** Reads and writes for one model, in one thread. */
    interface Codec<M, R> {
        /** Throws if the message is bad. */
        Row decode(M message);

        /** The fields that a message really has, to find a misspelled one among. */
        Collection<String> fieldsOf(M message);

        /** What decides whether the canary scores a message. */
        byte[] routingKey(M message, Row decoded);

        /** Throws if the prediction cannot be sent. The answer is null unless the format {@link #sendsAnswers}. */
        R encode(M message, Row prediction, byte @Nullable [] answer);
    }

    /** Fails if such predictions cannot be sent. A shadow's go to a place of their own. */
    Codec<M, R> bind(Schema input, FieldSelection reads, Schema output, boolean shadow);

    /** The format as a version reads it. Fails if the version cannot read these messages, for a reason that its stages would not notice. */
    default MessageFormat<M, R> forVersion(LoadedVersion release) {
        return this;
    }

    R deadLetter(M message, String reason);

    /** Whether a {@link ServedAnswer} goes with each prediction. */
    default boolean sendsAnswers() {
        return false;
    }

    /** A message that is counted and passed over. */
    default boolean isTombstone(M message) {
        return false;
    }

    /** When a message was written, in epoch milliseconds; not above 0 if that is not known. */
    default long timeOf(M message) {
        return 0;
    }

    /** The format to use after a restart, whose cause may have been a change at the destination. */
    default MessageFormat<M, R> refreshed() {
        return this;
    }
}
