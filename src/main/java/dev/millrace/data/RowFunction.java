package dev.millrace.data;

/**
 * What a stage does with each row, once the stage is bound to a schema. One thread uses a function at a time, so the
 * function may keep scratch space. A stage is also bound just to check a schema, so acquire anything costly at the
 * first row, and release it in {@link #close}.
 */
@FunctionalInterface
public interface RowFunction {
    /** Reads the row's inputs, and sets its outputs. To refuse the row, throw a {@code MillraceException}. */
    void apply(RowBuffer row);

    /** Releases what the function has acquired, after the last row. Does nothing by default. */
    default void close() {}
}
