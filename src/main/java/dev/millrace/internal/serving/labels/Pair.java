package dev.millrace.internal.serving.labels;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.learning.Outcome;
import dev.millrace.internal.serving.kafka.InputMessage;
import org.jspecify.annotations.Nullable;

/** An event and its label, as they leave the join. */
public record Pair(Row row) {
    private static final DataType<Row> MESSAGE = DataType.recordOf(InputMessage.SCHEMA);
    /** Savepoints hold rows of this schema, so it must not change. */
    public static final Schema SCHEMA = Schema.parse("time long, label string, outcome int, eventTime long")
            .with(Field.of("event", MESSAGE))
            .with(Field.of("message", MESSAGE));

    static Row of(Outcome outcome, long time, String label, Arrival event, @Nullable Row message) {
        return Row.wrap(
                SCHEMA, new Object[] {time, label, outcome.number(), event.eventTime(), event.message(), message});
    }

    /** When the later of the two came. With a missing label, an event leaves when its wait ends, with a label or without. */
    public long time() {
        return (Long) requireNonNull(row.get(0));
    }

    public String label() {
        return (String) requireNonNull(row.get(1));
    }

    public Outcome outcome() {
        return Outcome.numbered((Integer) requireNonNull(row.get(2)));
    }

    /** For a prediction, the time of the event that it was made for. */
    public long eventTime() {
        return (Long) requireNonNull(row.get(3));
    }

    public InputMessage event() {
        return new InputMessage((Row) requireNonNull(row.get(4)));
    }

    public boolean hasLabelMessage() {
        return row.get(5) != null;
    }

    /** The label's message; the event's own where there is none, as for a missing label. */
    public InputMessage source() {
        return row.get(5) instanceof Row message ? new InputMessage(message) : event();
    }
}
