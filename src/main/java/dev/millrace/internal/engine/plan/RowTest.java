package dev.millrace.internal.engine.plan;

import dev.millrace.data.RowBuffer;
import java.io.Serializable;
import java.util.function.Predicate;

/** A condition on rows, which asks for its columns when it is bound. */
@FunctionalInterface
public interface RowTest extends Serializable {
    Predicate<RowBuffer> bind(Binder binder);

    default RowTest negate() {
        return binder -> bind(binder).negate();
    }

    default RowTest and(RowTest other) {
        return binder -> bind(binder).and(other.bind(binder));
    }

    /** A step that drops the rows that fail it. */
    default Step keeping(String name) {
        return Step.keeping(name, this::bind);
    }
}
