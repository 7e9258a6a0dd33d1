package dev.millrace.internal.engine.plan;

import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.param.Params;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.flink.util.function.SerializableFunction;

/** One link of a plan: a stage, or a DataFrame operation. */
public interface Step extends Serializable {
    /** How errors refer to it. */
    String name();

    RowFunction bind(Binder binder);

    /** The stage that it runs, if it runs one. */
    default Optional<Params<?>> stage() {
        return Optional.empty();
    }

    /** The columns that its stage's params name, if it runs a stage that needs no more fitting. */
    default Optional<ColumnParams> fittedColumns() {
        return Optional.empty();
    }

    static Step of(String name, SerializableFunction<Binder, RowFunction> body) {
        record Named(String name, SerializableFunction<Binder, RowFunction> body) implements Step {
            @Override
            public RowFunction bind(Binder binder) {
                return body.apply(binder);
            }
        }
        return new Named(name, body);
    }

    /** A step that drops the rows that fail a condition. */
    static Step keeping(String name, SerializableFunction<Binder, Predicate<RowBuffer>> condition) {
        return of(name, binder -> {
            Predicate<RowBuffer> keep = condition.apply(binder);
            Consumer<RowBuffer> drop = binder.dropper();
            return row -> {
                if (!keep.test(row)) {
                    drop.accept(row);
                }
            };
        });
    }

    /** A step that sees each row, and changes none. */
    static Step watching(String name, SerializableFunction<Binder, Consumer<RowBuffer>> watcher) {
        return of(name, binder -> {
            binder.markAlwaysRunning();
            return watcher.apply(binder)::accept;
        });
    }

    /** Keeps only the named columns or paths, in this order. */
    static Step select(List<String> names) {
        List<String> kept = List.copyOf(names);
        return of("select", binder -> {
            binder.select(kept);
            return row -> {};
        });
    }
}
