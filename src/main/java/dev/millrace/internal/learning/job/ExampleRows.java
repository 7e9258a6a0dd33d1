package dev.millrace.internal.learning.job;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.learning.Example;
import dev.millrace.internal.learning.Outcome;
import dev.millrace.internal.serving.labels.TimeOrder;
import org.apache.flink.ml.linalg.Vector;

/** Examples as rows, on their way to the learner and in its state. Savepoints hold rows of both schemas, so neither may change. */
final class ExampleRows {
    /** Every example in it is labelled. */
    static final Schema FORMAT_1 =
            Schema.parse("time long, partition int, offset long, base long, features vector, label int, weight double");

    static final Schema SCHEMA = Schema.parse(FORMAT_1 + ", outcome int, eventTime long");

    private ExampleRows() {}

    static Row of(TimeOrder.Placed<Example> placed) {
        Example each = placed.entry();
        return Row.wrap(SCHEMA, new Object[] {
            placed.time(),
            placed.partition(),
            placed.offset(),
            each.base(),
            each.features(),
            each.label(),
            each.weight(),
            each.outcome().number(),
            each.eventTime()
        });
    }

    /** From a row of either schema. */
    static TimeOrder.Placed<Example> read(Row row) {
        long time = (Long) requireNonNull(row.get(0));
        boolean old = row.schema().size() == FORMAT_1.size();
        Example example = new Example(
                old ? Outcome.LABELLED : Outcome.numbered((int) row.numberAt(7)),
                time,
                old ? time : (Long) requireNonNull(row.get(8)),
                (Long) requireNonNull(row.get(3)),
                (Vector) row.get(4),
                (int) row.numberAt(5),
                row.numberAt(6));
        return new TimeOrder.Placed<>(example, time, (int) row.numberAt(1), (Long) requireNonNull(row.get(2)));
    }
}
