package dev.millrace.data;

import dev.millrace.MillraceException;
import java.util.function.Consumer;

/**
 * The columns that reach a stage. Asking for an input checks that column, and declaring an output extends the schema. A
 * column that no stage asks for may never be parsed or computed.
 */
public interface Columns {
    /** Returns the columns that reach the stage, followed by the outputs that the stage has declared so far. */
    Schema schema();

    /** Returns whether a column, or a path such as {@code visits.url}, exists. */
    boolean has(String name);

    /**
     * Returns a handle that reads a column of any type. A path through an array of records, such as {@code visits.url},
     * gives an array.
     *
     * @throws MillraceException if there is no such column
     */
    Input<Object> input(String name);

    /**
     * Returns a handle that reads a column of exactly the given type.
     *
     * @throws MillraceException if there is no such column, or the column has another type
     */
    <T> Input<T> input(String name, DataType<T> type);

    /**
     * Returns a handle that reads a column of type int, long, float or double.
     *
     * @throws MillraceException if there is no such column, or the column is not numeric
     */
    Input<Number> numericInput(String name);

    /**
     * Adds a column, and returns the handle that writes it.
     *
     * @throws MillraceException if the name is empty, or is that of an existing column
     */
    <T> Output<T> output(String name, DataType<T> type, Metadata metadata);

    /**
     * Adds a column that has no metadata, and returns the handle that writes it.
     *
     * @throws MillraceException if the name is empty, or is that of an existing column
     */
    default <T> Output<T> output(String name, DataType<T> type) {
        return output(name, type, Metadata.NONE);
    }

    /**
     * Returns a function that drops the row that it is given. Ask only if the stage may really drop rows, because the
     * stage then runs even when nothing reads its outputs.
     */
    Consumer<RowBuffer> dropper();

    /**
     * Returns true in the schema check before fitting, once an earlier estimator has been passed. The columns of that
     * estimator may still lack metadata, such as labels and vector sizes.
     */
    boolean isDraft();
}
