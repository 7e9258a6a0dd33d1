package dev.millrace.internal.engine.rounds;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.operators.Chunks;
import dev.millrace.internal.engine.operators.PlannedInput;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.operators.ReadReport;
import dev.millrace.internal.engine.operators.ReadingOperator;
import dev.millrace.internal.engine.operators.RecordPosition;
import dev.millrace.internal.engine.plan.FieldSelection;
import java.io.IOException;

/** Chained to the source: applies the plan, and hands its worker the results in blocks. */
final class RowReader extends ReadingOperator {

    private final FieldSelection kept;
    private final int workersFed;
    private final boolean numbered;

    @SuppressWarnings("NullAway.Init") // Flink opens the operator first.
    private transient ColumnBlock.Builder blocks;

    RowReader(PlannedInput planned, ReadPolicy policy, int workersFed) {
        super(planned.plan(), planned.source().locator(), policy);
        this.workersFed = workersFed;
        kept = planned.plan().wanted();
        numbered = planned.source().numbersRows();
    }

    @Override
    protected void prepare(Schema results) {
        blocks = new ColumnBlock.Builder(results, kept, numbered);
    }

    @Override
    protected void accept(Row row, RecordPosition place) throws IOException {

        blocks.add(row, place);

        if (blocks.isFull()) {
            emit(blocks.take(index()));
        }
    }

    @Override
    protected void inputEnded(ReadReport report) {
        if (!blocks.isEmpty()) {
            emit(blocks.take(index()));
        }
        for (int i = 0; i < workersFed; i++) {
            emit(Chunks.whole(index(), RoundMessages.END, 0).array());
        }
        send(new RoundMessages.Ready(
                getRuntimeContext().getTaskInfo().getNumberOfParallelSubtasks(), report, blocks.markedRows()));
    }
}
