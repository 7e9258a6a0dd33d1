package dev.millrace.internal.serving.labels;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.serving.kafka.InputMessage;
import dev.millrace.internal.serving.kafka.OutputMessage;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** A message on its way into the join, or waiting there. It equals only itself, since two messages may be alike. */
final class Arrival {
    static final Schema SCHEMA = Schema.parse("key string, kind int, label string")
            .with(Field.of("message", DataType.recordOf(InputMessage.SCHEMA)));

    /** The header in which a labelled event has its label's message. It is never sent. */
    private static final String LABEL_MESSAGE = OutputMessage.PREFIX + "label-message";

    /** By time. What a clock has given one time goes by its own. */
    static final Comparator<Arrival> ORDER = Comparator.comparingLong(Arrival::time)
            .thenComparingLong(Arrival::origin)
            .thenComparingInt(each -> each.kind().number())
            .thenComparingInt(each -> new InputMessage(each.message()).partition())
            .thenComparingLong(each -> new InputMessage(each.message()).offset());

    private final Row row;
    private final ArrivalKind kind;

    Arrival(Row row) {
        this.row = row;
        kind = ArrivalKind.of((Integer) requireNonNull(row.get(1)));
    }

    static Arrival of(String key, ArrivalKind kind, @Nullable String label, Row message) {
        return new Arrival(Row.wrap(SCHEMA, new Object[] {key, kind.number(), label, message}));
    }

    Row row() {
        return row;
    }

    String key() {
        return (String) requireNonNull(row.get(0));
    }

    ArrivalKind kind() {
        return kind;
    }

    String label() {
        return requireNonNull(labelIfAny());
    }

    @Nullable
    String labelIfAny() {
        return (String) row.get(2);
    }

    Row message() {
        return (Row) requireNonNull(row.get(3));
    }

    long time() {
        return new InputMessage(message()).time();
    }

    /** The timestamp that the message has in Kafka. */
    long stamp() {
        return new InputMessage(message()).stamp();
    }

    /** For a prediction, the time of the event that it was made for, which is no later than its own. */
    long eventTime() {
        Long stated = new InputMessage(message()).eventTime();
        return stated == null ? time() : Math.min(stated, time());
    }

    /** The same by the event's neighbours, which counts as well if its own timestamp is behind theirs. */
    long eventArrival() {
        Long stated = new InputMessage(message()).arrivalTime();
        return stated == null ? eventTime() : Math.min(stated, time());
    }

    /** Whether it is a dead letter that was sent back, or the prediction for one. Its label may have come and gone before. */
    boolean isReplayed() {
        return new InputMessage(message()).replayed() != null;
    }

    /** Whether it is the prediction for a group of events. */
    boolean isOfGroup() {
        return new InputMessage(message()).last(OutputMessage.GROUP_TIME) != null;
    }

    private long origin() {
        Long stated = kind() == ArrivalKind.LABEL ? null : new InputMessage(message()).eventTime();
        return stated == null ? stamp() : stated;
    }

    Arrival placeAlone() {
        return of(key(), ArrivalKind.KEPT_PLACE, null, new InputMessage(message()).eventTimeAlone(time()));
    }

    Arrival as(ArrivalKind other) {
        return of(key(), other, null, message());
    }

    /** An event as one that has this label. */
    Arrival labelledBy(Arrival label) {
        return of(
                key(),
                ArrivalKind.LABELLED,
                label.label(),
                new InputMessage(message()).with(LABEL_MESSAGE, KeyState.bytesOf(label.message())));
    }

    Row labelMessage() {
        return KeyState.messageOf(requireNonNull(new InputMessage(message()).last(LABEL_MESSAGE)));
    }

    boolean isKept() {
        return kind() == ArrivalKind.KEPT || kind() == ArrivalKind.KEPT_COPY || kind() == ArrivalKind.KEPT_PLACE;
    }

    /** Whether it is an event or a served prediction, or stands for one. */
    boolean isEvent() {
        return isOpen() || kind() == ArrivalKind.KEPT || kind() == ArrivalKind.KEPT_PLACE;
    }

    /** Whether it is an event or a served prediction whose wait has not ended. */
    boolean isOpen() {
        return kind() == ArrivalKind.EVENT || kind() == ArrivalKind.LABELLED;
    }

    /** The same, no earlier than a time. */
    Arrival from(long time) {
        return time() >= time ? this : of(key(), kind(), labelIfAny(), new InputMessage(message()).at(time));
    }
}
