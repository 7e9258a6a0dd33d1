package dev.millrace.internal.commands.jobfile;

import com.google.common.collect.Sets;
import dev.millrace.internal.base.Text;
import java.util.EnumSet;
import java.util.Set;

/** A command that a {@link Key} may be for. {@code models add} reads what {@code import-spark} does, and {@code models report} what {@code evaluate} does. */
public enum KeyReader {
    INIT,
    TRAIN,
    EVALUATE,
    PREDICT,
    BACKTEST,
    SEND,
    IMPORT_SPARK,
    SCORE,
    LEARN,
    MONITOR;

    static final Set<KeyReader> ALL = Sets.immutableEnumSet(EnumSet.allOf(KeyReader.class));

    /** The commands that read files, or a topic up to its end. */
    static final Set<KeyReader> BOUNDED = Sets.immutableEnumSet(EnumSet.range(INIT, IMPORT_SPARK));

    static final Set<KeyReader> LONG_RUNNING = Sets.immutableEnumSet(SCORE, LEARN, MONITOR);

    /** The commands that write topics. */
    static final Set<KeyReader> WRITERS = Sets.immutableEnumSet(SEND, SCORE, LEARN);

    static Set<KeyReader> allBut(KeyReader first, KeyReader... others) {
        return Sets.immutableEnumSet(EnumSet.complementOf(EnumSet.of(first, others)));
    }

    @Override
    public String toString() {
        return Text.word(this);
    }
}
