package dev.millrace.internal.engine.operators;

import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Where a DataFrame's rows come from. */
public interface RowSource {
    Schema schema();

    /** A new stream of the rows. Fields outside {@code reads} may be left null. */
    Transformation<ParsedRecord> open(StreamExecutionEnvironment env, FieldSelection reads);

    Locator locator();

    /** The share of the input in the largest piece that one subtask must read alone; 0 if no piece is unusually large. */
    default double largestShare() {
        return 0;
    }

    /** Whether each record has a place of its own, which is the same in every run. */
    default boolean hasPlaces() {
        return true;
    }

    /** Whether a record's position is its number in the input. If not, one subtask reads each split, in order. */
    default boolean numbersRows() {
        return true;
    }
}
