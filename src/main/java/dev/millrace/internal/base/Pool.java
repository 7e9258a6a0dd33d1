package dev.millrace.internal.base;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lends objects that serve one thread at a time, and makes as many as there have been threads at once.
 *
 * <p>Invariant: an object is either with one borrower or idle here, never both. Any thread may call any method.
 */
public final class Pool<T> {
    private final Supplier<T> factory;
    private final Deque<T> idle = new ConcurrentLinkedDeque<>();

    /** The first of the idle ones, kept apart because this is quicker to take and to give back. */
    private final AtomicReference<@Nullable T> spare = new AtomicReference<>();

    public Pool(Supplier<T> factory) {
        this.factory = factory;
    }

    public T borrow() {
        T found = take();
        return found != null ? found : factory.get();
    }

    public void giveBack(T borrowed) {
        if (!spare.compareAndSet(null, borrowed)) {
            idle.push(borrowed);
        }
    }

    /** Hands the idle objects over to be closed. The pool can still be used. */
    public void drain(Consumer<T> closer) {
        for (T each = take(); each != null; each = take()) {
            closer.accept(each);
        }
    }

    private @Nullable T take() {
        T found = spare.getAndSet(null);
        return found != null ? found : idle.poll();
    }
}
