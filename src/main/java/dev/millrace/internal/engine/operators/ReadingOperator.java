package dev.millrace.internal.engine.operators;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.Drop;
import dev.millrace.internal.engine.plan.FusedFunction;
import dev.millrace.internal.engine.plan.MissingFields;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowFrame;
import dev.millrace.internal.engine.plan.RowHashes;
import dev.millrace.internal.engine.plan.SuspectValues;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * The first operator of a bounded job: applies a plan, keeps account of each record, and sends messages onward.
 *
 * <p>Until the operator has enough, each record is counted once: as a row, as rejected or as left out. All counting is
 * done in the task's thread, and the clock decides only how often progress is reported.
 */
public abstract class ReadingOperator extends BatchingOperator<RecordPosition, byte[]>
        implements OneInputStreamOperator<ParsedRecord, byte[]>, BoundedOneInput {
    private static final long REPORT_NANOS = 250_000_000;
    private static final int RECORDS_PER_LOOK = 256;

    private final Plan plan;
    private final Locator locator;
    private final ReadPolicy policy;
    private final ReadReport report = new ReadReport();
    private Rejects rejects = new Rejects(0);
    private int classColumn = -1;

    /** For each split, a recent place. */
    private final Map<Integer, RecordPosition> reached = new HashMap<>();

    private final SplitCounts recordsBySplit = new SplitCounts();
    private long records;
    private long nextReport;
    private transient @Nullable MissingFields missing;
    private transient @Nullable SuspectValues suspects;
    private transient @Nullable RowHashes rowHashes;

    protected ReadingOperator(Plan plan, Locator locator, ReadPolicy policy) {
        this.plan = plan;
        this.locator = locator;
        this.policy = policy;
    }

    /** Gets the schema of the accepted rows, before the first. */
    protected abstract void prepare(Schema results);

    protected abstract void accept(Row row, RecordPosition place) throws IOException;

    protected abstract void inputEnded(ReadReport whole) throws Exception;

    /** Whether to pass over all further records. */
    protected boolean hasEnough() {
        return false;
    }

    protected final void send(Serializable message) {
        Chunks.split(message, index(), 0, this::emit);
    }

    protected final void emit(byte[] chunk) {
        output.collect(new StreamRecord<>(chunk));
    }

    protected final int index() {
        return getRuntimeContext().getTaskInfo().getIndexOfThisSubtask();
    }

    @Override
    public void open() throws Exception {
        FusedFunction function = plan.bind();
        missing = function.missingFieldsBut(policy.optionalField());
        rowHashes = function.rowHashes();
        suspects = function.suspects();
        String classes = policy.classColumn();
        classColumn = classes == null ? -1 : function.schema().indexOf(classes);
        prepare(function.schema());
        use(function);
    }

    @Override
    public void processElement(StreamRecord<ParsedRecord> record) {
        ParsedRecord parsed = record.getValue();
        Row row = parsed.row();
        if (hasEnough()) {
            return;
        }
        if (records++ % RECORDS_PER_LOOK == 0) {
            reportProgress(parsed.place());
        }
        Drop other =
                policy.passesOver(parsed, recordsBySplit.next(parsed.place().split()));
        if (other != null) {
            report.drop(other);
            return;
        }
        if (row == null) {
            reject(parsed.place(), parsed.problem(), parsed.field(), null);
            return;
        }
        RecordPosition place = parsed.place();
        report.parsed++;
        requireNonNull(missing).count(row, place, report::lacks);
        submit(row, place);
    }

    @Override
    protected final void handle(RecordPosition place, RowFrame outcome) {
        Row row = outcome.result();
        MillraceException error = outcome.error();
        if (row != null) {
            report.rows++;
            Object label = classColumn < 0 ? null : row.get(classColumn);
            if (label != null
                    && report.classes().add(label.toString())
                    && report.classes().size() > policy.mostClasses()) {
                throw Failures.permanent(new MillraceException(locator.prefix(place, policy.tooManyClasses())));
            }
            try {
                accept(row, place);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        } else if (error != null) {
            reject(place, Text.describe(error), Fault.fieldOf(error), error);
        } else {
            report.drop(requireNonNull(outcome.droppedBy()));
        }
    }

    @Override
    public final void endInput() throws Exception {
        settle();
        report.suspects().merge(requireNonNull(suspects));
        report.rowHashes().merge(requireNonNull(rowHashes));

        sendRejects(0);
        inputEnded(report);
    }

    private void reportProgress(RecordPosition place) {
        reached.put(place.split(), place);
        long now = System.nanoTime();
        if (records == 1 || now - nextReport > 0) {
            nextReport = now + REPORT_NANOS;
            send(new ReadProgress(
                    index(),
                    records,
                    reached.values().stream().mapToDouble(locator::shareBefore).sum()));
        }
    }

    private void reject(RecordPosition place, String reason, String field, @Nullable Throwable cause) {
        if (!policy.toleratesRejects()) {
            throw Failures.permanent(new MillraceException(locator.prefix(place, reason), cause));
        }
        report.rejected++;
        if (!rejects.continuesWith(place)) {
            sendRejects(place.split());
        }
        rejects.add(place, reason, field);
    }

    private void sendRejects(int nextSplit) {
        if (!rejects.positions().isEmpty()) {
            send(rejects);
        }
        rejects = new Rejects(nextSplit);
    }
}
