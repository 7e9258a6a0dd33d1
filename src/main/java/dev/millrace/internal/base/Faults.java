package dev.millrace.internal.base;

import dev.millrace.EngineException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Describes and logs faults. The scoring jar uses this class, so it must not refer to Flink's runtime. */
public final class Faults {
    private Faults() {}

    /**
     * Closes each part of an operator, and logs what that throws. Flink ends the whole TaskManager, with the other jobs on it, if
     * an operator throws while its task closes after a failure. What must not be lost is flushed before an operator closes.
     */
    public static void closeAndLog(@Nullable AutoCloseable... parts) {
        for (AutoCloseable part : parts) {
            try {
                if (part != null) {
                    part.close();
                }
            } catch (Exception e) {
                LoggerFactory.getLogger(Faults.class).warn("A part of a task failed as it was closed", e);
            }
        }
    }

    /** The message of a fault of ours, which stands alone, or the class and message of any other. */
    public static String describe(Throwable fault) {
        return fault instanceof EngineException ? String.valueOf(fault.getMessage()) : Text.describe(fault);
    }
}
