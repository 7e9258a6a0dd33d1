package dev.millrace.pipeline;

import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.apache.flink.util.IOUtils;

/**
 * The forms of some rows, such as cached partitions, that several fits share. Each form is made once, by the first
 * thread that asks for its key, while other threads that ask for that key wait. The owner closes all forms together,
 * and only after every thread has finished with them.
 */
final class SharedForms implements AutoCloseable {
    private final Map<Object, Supplier<?>> byKey = new ConcurrentHashMap<>();
    private final Queue<AutoCloseable> made = new ConcurrentLinkedQueue<>();

    @SuppressWarnings("unchecked") // Equal keys stand for equal forms.
    <F extends AutoCloseable> F get(Object key, Supplier<F> make) {
        return (F) byKey.computeIfAbsent(
                        key,
                        unused -> Suppliers.memoize(() -> {
                            F form = make.get();
                            made.add(form);
                            return form;
                        }))
                .get();
    }

    @Override
    public void close() {
        try {
            IOUtils.closeAll(made);
        } catch (Exception e) {
            Throwables.throwIfUnchecked(e);
            throw new IllegalStateException(e);
        }
    }
}
