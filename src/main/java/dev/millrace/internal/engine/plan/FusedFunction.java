package dev.millrace.internal.engine.plan;

import dev.millrace.MillraceException;
import dev.millrace.data.BatchFunction;
import dev.millrace.data.Output;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.RowFaults;
import dev.millrace.internal.base.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A bound plan, without the steps whose outputs nothing reads. For one thread at a time. */
public final class FusedFunction implements AutoCloseable {
    private final Binder.Bound[] steps;
    /** Beside each step that takes batches. */
    private final @Nullable IsolatedBatches[] batches;

    private final @Nullable Column[] outputs;
    private final FieldSelection reads = new FieldSelection();
    private final FieldSelection required = new FieldSelection();
    private final Schema input;
    private final Schema schema;
    private final SuspectValues suspects;
    private final RowHashes rowHashes;
    private final int inputWidth;
    private final int width;
    private final int batchSize;

    FusedFunction(Plan plan) {
        Binder binder = new Binder(plan.input(), plan.steps());
        List<Binder.Bound> bound = plan.steps().stream().map(binder::bind).toList();
        input = plan.input();
        schema = binder.schema();
        suspects = binder.suspects();
        rowHashes = binder.rowHashes();
        inputWidth = plan.input().size();
        width = binder.width();

        List<Column> columns = binder.columns();
        outputs = new Column[columns.size()];
        for (int i = 0; i < outputs.length; i++) {
            FieldSelection part = plan.wanted().field(i);
            if (part != null) {
                outputs[i] = columns.get(i);
                required.add(columns.get(i).path(), part);
            }
        }
        Deque<Binder.Bound> needed = new ArrayDeque<>();
        for (int i = bound.size() - 1; i >= 0; i--) {
            Binder.Bound step = bound.get(i);
            step.writes.forEach(slot -> slot.read = required.field(slot.index) != null);
            if (step.alwaysRuns || step.writes.stream().anyMatch(Output::isRead)) {
                needed.addFirst(step);
                step.reads.forEach(column -> required.add(column.path(), FieldSelection.all()));
                step.incidental.forEach(column -> reads.add(column.path(), FieldSelection.all()));
            }
        }
        reads.add(new int[0], required);
        steps = needed.toArray(Binder.Bound[]::new);
        batches = new IsolatedBatches[steps.length];
        for (int i = 0; i < steps.length; i++) {
            batches[i] = steps[i].function instanceof BatchFunction batch ? new IsolatedBatches(batch) : null;
        }
        batchSize = needed.stream()
                .mapToInt(step -> step.function instanceof BatchFunction batch ? Math.max(1, batch.batchSize()) : 0)
                .filter(size -> size > 0)
                .min()
                .orElse(1);
    }

    public Schema schema() {
        return schema;
    }

    /** The input columns that it needs. */
    public FieldSelection reads() {
        return reads;
    }

    /** What its steps, and any {@link #missingFields}, have counted so far. */
    public SuspectValues suspects() {
        return suspects;
    }

    /** What its steps have {@link RowHashes#noting noted} so far. */
    public RowHashes rowHashes() {
        return rowHashes;
    }

    /** For the input fields that it needs for more than telling rows apart. */
    public MissingFields missingFields() {
        return missingFieldsBut(null);
    }

    /** The same without one field, which may be empty. */
    public MissingFields missingFieldsBut(@Nullable String optional) {
        return new MissingFields(
                required.leaves(input).stream()
                        .filter(field -> !field.name().equals(optional))
                        .toList(),
                suspects);
    }

    /** False if it only passes columns on. */
    public boolean hasSteps() {
        return steps.length > 0;
    }

    /** 1 unless a step wants batches. */
    public int batchSize() {
        return batchSize;
    }

    public RowFrame apply(Row row) {
        RowFrame frame = frame(row);
        for (int i = 0; i < steps.length && frame.isAlive(); i++) {
            IsolatedBatches batch = batches[i];
            if (batch != null) {
                applyBatch(steps[i], batch, List.of(frame));
            } else {
                applyOne(steps[i], frame);
            }
        }
        return finish(frame);
    }

    /** A frame for each row, in order. */
    public List<RowFrame> applyAll(List<Row> rows) {
        List<RowFrame> frames = new ArrayList<>(rows.size());
        for (int from = 0; from < rows.size(); from += batchSize) {
            if (batchSize == 1) {
                frames.add(apply(rows.get(from)));
                continue;
            }
            rows.subList(from, Math.min(rows.size(), from + batchSize)).forEach(row -> frames.add(frame(row)));
            List<RowFrame> alive = new ArrayList<>(frames.subList(from, frames.size()));
            for (int i = 0; i < steps.length && !alive.isEmpty(); i++) {
                Binder.Bound step = steps[i];
                IsolatedBatches batch = batches[i];
                if (batch != null) {
                    applyBatch(step, batch, alive);
                } else {
                    alive.forEach(frame -> applyOne(step, frame));
                }
                alive.removeIf(frame -> !frame.isAlive());
            }
            alive.forEach(this::finish);
        }
        return frames;
    }

    /** The results of the rows that are not dropped. Throws if one fails. */
    public List<Row> resultsOf(List<Row> rows) {
        List<Row> results = new ArrayList<>(rows.size());
        for (RowFrame frame : applyAll(rows)) {
            Row result = frame.resultOrThrow();
            if (result != null) {
                results.add(result);
            }
        }
        return results;
    }

    @Override
    public void close() {
        for (Binder.Bound step : steps) {
            step.function.close();
        }
    }

    private RowFrame frame(Row row) {
        return new RowFrame(row, inputWidth, width);
    }

    private static void applyOne(Binder.Bound step, RowFrame frame) {
        try {
            step.function.apply(frame);
        } catch (Throwable thrown) {
            frame.fail(RowFaults.blame(thrown));
        }
        blame(step, frame);
    }

    private static void applyBatch(Binder.Bound step, IsolatedBatches batch, List<RowFrame> frames) {
        batch.apply(frames);
        frames.forEach(frame -> blame(step, frame));
    }

    private static void blame(Binder.Bound step, RowFrame frame) {
        if (frame.cause != null) {
            frame.error = new MillraceException(step.name + ": " + Text.describe(frame.cause), frame.cause);
        }
    }

    private RowFrame finish(RowFrame frame) {
        if (frame.isAlive()) {
            @Nullable Object[] values = new Object[outputs.length];
            for (int i = 0; i < values.length; i++) {
                Column column = outputs[i];
                values[i] = column == null ? null : column.get(frame);
            }
            frame.result = Row.wrap(schema, values);
        }
        return frame;
    }
}
