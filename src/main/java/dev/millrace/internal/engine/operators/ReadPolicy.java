package dev.millrace.internal.engine.operators;

import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.Drop;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** What a bounded job does about bad records. */
public interface ReadPolicy extends Serializable {
    /** The first bad record fails the job. */
    ReadPolicy STRICT = new ReadPolicy() {};

    default boolean toleratesRejects() {
        return false;
    }

    /** Whether the input, now read in full, is good enough to go on. */
    default boolean accepts(ReadReport report) {
        return true;
    }

    /** Why a record is no part of what this job reads; null if it is. Its split has so many records before it. */
    default @Nullable Drop passesOver(ParsedRecord record, long recordsBefore) {
        return null;
    }

    /** A field that is read, but that all records may lack. */
    default @Nullable String optionalField() {
        return null;
    }

    /** The column whose distinct values are counted, if any. */
    default @Nullable String classColumn() {
        return null;
    }

    /** Once a worker has seen more than this many, the job fails at once. */
    default int mostClasses() {
        return Integer.MAX_VALUE;
    }

    default String tooManyClasses() {
        return "the label \"" + classColumn() + "\" has more than " + Text.count(mostClasses(), "distinct value")
                + ". Is it an id rather than a class? If not, raise \"classes\" under \"limits\" in the job file";
    }
}
