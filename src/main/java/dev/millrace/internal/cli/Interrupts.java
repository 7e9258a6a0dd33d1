package dev.millrace.internal.cli;

import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.LoggerFactory;

/**
 * Turns the first Ctrl-C or SIGTERM into a request to stop; a second one ends the process. A shutdown hook would not do,
 * because embedded Flink's own hooks remove its files while the savepoint is still being written.
 *
 * <p>Invariant: the handlers that were there before are put back before the request is made. The handler runs in a thread of the JVM's.
 */
final class Interrupts implements AutoCloseable {
    private final CompletableFuture<String> request = new CompletableFuture<>();
    private final Map<Object, Object> replaced = new ConcurrentHashMap<>();
    private final Runnable onSignal;

    Interrupts(Runnable onSignal) {
        this.onSignal = onSignal;
    }

    /** By reflection, since javac's warning about {@code sun.misc.Signal} cannot be turned off. */
    CompletableFuture<?> watch() {
        try {
            Class<?> type = Class.forName("sun.misc.SignalHandler");
            Object handler = Proxy.newProxyInstance(
                    getClass().getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                        close();
                        onSignal.run();
                        return request.complete(String.valueOf(arguments[0]));
                    });
            for (String name : List.of("INT", "TERM")) {
                Object signal = Class.forName("sun.misc.Signal")
                        .getConstructor(String.class)
                        .newInstance(name);
                replaced.put(signal, handle(signal, handler));
            }
        } catch (ReflectiveOperationException e) {
            LoggerFactory.getLogger(Interrupts.class).warn("An interrupt will end the process without a savepoint", e);
        }
        return request;
    }

    @Override
    public void close() {
        try {
            for (Map.Entry<Object, Object> each : replaced.entrySet()) {
                handle(each.getKey(), each.getValue());
            }
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Returns the handler that was there before. */
    private static Object handle(Object signal, Object handler) throws ReflectiveOperationException {
        return signal.getClass()
                .getMethod("handle", signal.getClass(), Class.forName("sun.misc.SignalHandler"))
                .invoke(null, signal, handler);
    }
}
