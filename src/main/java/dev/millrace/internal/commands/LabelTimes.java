package dev.millrace.internal.commands;

import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Spellings;
import dev.millrace.internal.learning.Rehearsal;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.records.Labels;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields that say when a row of a backtest happened and when its label came, and how long the two wait for each other. */
public record LabelTimes(Origin.Given<String> labelField, Origin.Given<String> eventField, Rehearsal.Waits waits) {
    /** The columns that {@link #read} adds, in epoch milliseconds. */
    static final String[] COLUMNS = {"\0event time", "\0label time"};

    /** A field that the schema lacks is read as a timestamp. */
    JobSchemas addTo(JobSchemas schemas) {
        JobSchemas all = schemas;
        for (Origin.Given<String> field : List.of(eventField, labelField)) {
            all = Labels.find(all.input(), field.value()) != null
                    ? all
                    : all.withInput(Field.of(field.value(), DataType.TIMESTAMP));
        }
        return all;
    }

    /** A row without its own time is rejected. */
    Step read(Dialect dialect) {
        String event = eventField.value();
        String label = labelField.value();
        return Step.of("--label-time", binder -> {
            Input<Object> happened = timeIn(binder, event);
            Input<Object> came = timeIn(binder, label);
            Output<Long> eventTime = binder.output(COLUMNS[0], DataType.LONG);
            Output<Long> labelTime = binder.output(COLUMNS[1], DataType.LONG);
            return row -> {
                Long time = millis(happened, row, dialect);
                if (time == null) {
                    throw Fault.inColumn(event, "has no value, so the row has no place in time");
                }
                eventTime.set(row, time);
                labelTime.set(row, millis(came, row, dialect));
            };
        });
    }

    private static Input<Object> timeIn(Columns columns, String name) {
        Input<Object> input = columns.input(name);
        if (!input.type().isNumeric()
                && !List.of(DataType.TIMESTAMP, DataType.STRING).contains(input.type())) {
            throw input.wrongType("a timestamp");
        }
        return input;
    }

    /** The model may take the field as a text or a number, so its type stays. */
    private static @Nullable Long millis(Input<Object> input, RowBuffer row, Dialect dialect) {
        Object value = input.get(row);
        String text = textOf(value);
        Object time = text == null ? value : Spellings.parse(DataType.TIMESTAMP, text, dialect);
        if (text != null && time == null) {
            throw input.badValue(text, "which is no time");
        }
        return time instanceof Instant instant ? instant.toEpochMilli() : null;
    }

    /** Returns the text to parse as a time. Returns null for an instant, and for a value that is missing or not finite. */
    private static @Nullable String textOf(@Nullable Object value) {
        if (value instanceof Double || value instanceof Float) {
            return Double.isFinite(((Number) value).doubleValue())
                    ? new BigDecimal(value.toString()).toPlainString()
                    : null;
        }
        return value instanceof Instant ? null : Labels.textOf(value);
    }
}
