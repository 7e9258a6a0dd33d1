package dev.millrace.internal.serving.labels;

/**
 * What an {@link Arrival} is, or has become while it waits. Only events, labels and copies come from Kafka. The join makes
 * the other kinds.
 *
 * <pre>
 * EVENT ─┬─ gets its label ──▶ LABELLED ── its wait ends ──▶ KEPT_PLACE
 *        └─ its wait ends ───▶ KEPT ────── a late label ───▶ KEPT_PLACE
 * COPY ──── its event has had no label ──▶ KEPT_COPY
 * </pre>
 *
 * <p>These moves need a job with a missing label, and those to a kept kind need a wait for late labels too. Otherwise the
 * message leaves the join instead. A place is kept only while another event of the key waits or is kept.
 *
 * <p>Savepoints hold the numbers of the kinds, so a number must never change.
 */
enum ArrivalKind {
    /** An event, or a served prediction, that waits for its label. */
    EVENT(0),

    /** A label that waits for its event. */
    LABEL(1),

    /** A second copy of an event, such as a shadow's prediction. It shares the event's label. */
    COPY(2),

    /** No message, but the label that a prediction has got, kept for its copy. It has none if that was the missing label. */
    SETTLED(3),

    /** An event that has its label, and stays until its wait ends. */
    LABELLED(4),

    /** An event that has been given the missing label, kept for a late label. */
    KEPT(5),

    /** A copy that has been given the missing label, kept for a late label. */
    KEPT_COPY(6),

    /** No message, but the place of an event that has had its label. It keeps a second label from correcting an earlier event. */
    KEPT_PLACE(7);

    private static final ArrivalKind[] ALL = values();

    private final int number;

    ArrivalKind(int number) {
        this.number = number;
    }

    static ArrivalKind of(int number) {
        for (ArrivalKind kind : ALL) {
            if (kind.number == number) {
                return kind;
            }
        }
        throw new IllegalArgumentException("the join's state holds a message of the unknown kind " + number);
    }

    int number() {
        return number;
    }
}
