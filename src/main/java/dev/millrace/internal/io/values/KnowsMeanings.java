package dev.millrace.internal.io.values;

/** An input that a model can remember the meanings of. */
public interface KnowsMeanings {
    Meanings meanings();
}
