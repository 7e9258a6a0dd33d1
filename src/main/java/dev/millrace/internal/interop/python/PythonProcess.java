package dev.millrace.internal.interop.python;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.ByteStreams;
import dev.millrace.internal.base.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One running worker.py. For one thread at a time.
 *
 * <p>Only the caller's thread uses the process's standard input and output. A second thread ends the process if a call
 * is past its deadline or its caller is interrupted, so no call waits for ever. A third thread drains the error output.
 * Each of the volatile fields that they share has one writer.
 */
public final class PythonProcess implements AutoCloseable {
    /** How long starting, importing and unpickling may take. */
    public static final Duration SETUP = Duration.ofMinutes(2);

    private static final byte[] READY = "millrace-ready\n".getBytes(UTF_8);
    private static final int TAIL = 2000;
    private static final int WATCH_MILLIS = 100;
    private static final Logger LOG = LoggerFactory.getLogger(PythonProcess.class);

    /** Why a call gave no answer. */
    public enum Cause {
        EXCEPTION,
        DEATH,
        TIMEOUT
    }

    /** After an exception, the process can go on; the message then is Python's traceback. */
    public static final class Failure extends RuntimeException {
        private final Cause why;

        Failure(Cause why, String message) {
            super(message);
            this.why = why;
        }

        public Cause why() {
            return why;
        }
    }

    private final Process process;

    /** A call that waits for its answer. */
    private record Wait(Thread caller, long deadline) {}

    private volatile @Nullable Wait wait;
    private volatile boolean overdue;

    private volatile String lastOutput = "";
    private boolean greeted;

    public PythonProcess(String python) {
        try (InputStream source = PythonProcess.class.getResourceAsStream("/dev/millrace/python/worker.py")) {
            process = new ProcessBuilder(python, "-c", new String(source.readAllBytes(), UTF_8)).start();
        } catch (IOException e) {
            throw new Failure(Cause.DEATH, String.valueOf(e.getMessage()));
        }
        for (Runnable chore : List.<Runnable>of(this::drainOutput, this::watch)) {
            Thread thread = new Thread(chore, "millrace-python");
            thread.setDaemon(true);
            thread.start();
        }
    }

    /** Sets what later calls refer to, and returns the version of scikit-learn. */
    public String configure(Map<String, Object> spec) {
        return UTF_8.decode(call('C', ByteBuffer.wrap(Json.line(spec).getBytes(UTF_8)), SETUP))
                .toString();
    }

    public ByteBuffer call(char action, ByteBuffer body, Duration limit) {
        ByteBuffer answer;
        wait = new Wait(Thread.currentThread(), System.nanoTime() + limit.toNanos());
        try {
            answer = exchange(action, body);
        } catch (IOException e) {
            close();
            if (Thread.currentThread().isInterrupted()) {
                throw new CancellationException();
            }
            String last = lastOutput.strip();
            if (overdue) {
                throw new Failure(Cause.TIMEOUT, "Python did not answer within " + limit.toSeconds() + " s");
            }
            throw new Failure(
                    Cause.DEATH,
                    "the Python process ended with code " + process.exitValue() + (last.isEmpty() ? "" : ": " + last));
        } finally {
            wait = null;
        }
        if (answer.get() != 0) {
            throw new Failure(Cause.EXCEPTION, UTF_8.decode(answer).toString().strip());
        }
        return answer;
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
    }

    /** A pipe can neither time out nor be interrupted, so this ends the process, which ends the caller's wait. */
    private void watch() {
        try {
            while (!process.waitFor(WATCH_MILLIS, TimeUnit.MILLISECONDS)) {
                Wait now = wait;
                if (now != null
                        && (System.nanoTime() - now.deadline() > 0
                                || now.caller().isInterrupted())) {
                    overdue = true;
                    close();
                }
            }
        } catch (InterruptedException e) {
            close();
        }
    }

    private ByteBuffer exchange(char action, ByteBuffer body) throws IOException {
        InputStream in = process.getInputStream();
        // Start-up files may print before the worker has taken standard output for itself.
        for (int matched = 0; !greeted; greeted = matched == READY.length) {
            byte next = read(in, 1).get();
            if (next == READY[matched]) {
                matched++;
            } else {
                matched = next == READY[0] ? 1 : 0;
            }
        }
        OutputStream out = process.getOutputStream();
        out.write(ByteBuffer.allocate(Integer.BYTES + 1)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(body.remaining() + 1)
                .put((byte) action)
                .array());
        out.write(body.array(), body.arrayOffset() + body.position(), body.remaining());
        out.flush();
        return read(in, read(in, Integer.BYTES).getInt());
    }

    private static ByteBuffer read(InputStream in, int length) throws IOException {
        byte[] bytes = new byte[length];
        ByteStreams.readFully(in, bytes);
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** A full pipe would block the worker. The end of its output is kept, to explain a death. */
    private void drainOutput() {
        char[] buffer = new char[1 << 13];
        try (Reader output = new InputStreamReader(process.getErrorStream(), UTF_8)) {
            for (int count = output.read(buffer); count >= 0; count = output.read(buffer)) {
                LOG.debug("Python: {}", CharBuffer.wrap(buffer, 0, count));
                String kept = lastOutput + new String(buffer, 0, count);
                lastOutput = kept.substring(Math.max(0, kept.length() - TAIL));
            }
        } catch (IOException e) {
            LOG.debug("Python's output has ended", e);
        }
    }
}
