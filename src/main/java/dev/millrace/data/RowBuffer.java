package dev.millrace.data;

/** A row on its way through a pipeline. Stages reach its values through {@link Input} and {@link Output}. */
public interface RowBuffer {
    /**
     * Fails this row, and no other. A {@link RowFunction} can throw instead, but a {@link BatchFunction} needs this
     * method.
     */
    void fail(RuntimeException cause);
}
