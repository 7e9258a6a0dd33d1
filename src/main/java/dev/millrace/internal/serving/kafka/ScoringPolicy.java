package dev.millrace.internal.serving.kafka;

import java.io.Serializable;
import java.time.Duration;

/**
 * What a scoring job promises, and how patient it is.
 *
 * @param storePoll the time between two looks at the model store
 * @param trialTimeout how long a canary or a shadow may take over a batch of messages
 */
public record ScoringPolicy(Guarantee guarantee, Duration storePoll, Duration trialTimeout) implements Serializable {

    public enum Guarantee {
        EXACTLY_ONCE,
        AT_LEAST_ONCE;
    }
}
