package dev.millrace.internal.engine.rounds;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Progress;
import dev.millrace.internal.engine.operators.Chunks;
import dev.millrace.internal.engine.operators.JavaSerialization;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.operators.ReadReport;
import java.io.Serializable;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import org.apache.flink.runtime.taskmanager.Task;

/**
 * The driver's side of the protocol: wait for the workers to read, run the program, and let them go.
 *
 * <p>A program may run rounds from several threads, and each gets the answers to its own task, merged in the order of
 * the workers. A task is numbered and sent under the lock {@code sending}, and each worker numbers its tasks as they
 * come, so both sides agree on the numbers. Once the program runs, only the holder of the lock {@code reading} takes
 * from the inbox, and it leaves each answer in {@code arrived} for the thread that waits for it. The task's thread only
 * adds to the inbox.
 */
final class RoundRunner implements Rounds {
    private final BlockingQueue<Chunks.Parcel> inbox = new LinkedBlockingQueue<>();
    private final ClassLoader classes;
    private final Consumer<byte[]> toWorkers;
    private final Consumer<Serializable> toClient;
    private int workers = Integer.MAX_VALUE;
    private final AtomicInteger lastStore = new AtomicInteger();
    private volatile boolean spillReported;

    private record Address(long task, int worker) {}

    private final Map<Address, RoundMessages.Answer> arrived = new ConcurrentHashMap<>();
    private final Object sending = new Object();

    /** Fair, so that a thread whose answer has come is not kept behind one that goes on waiting. */
    private final ReentrantLock reading = new ReentrantLock(true);

    private final SortedMap<Integer, Long> markedRows = new TreeMap<>();
    private long tasks;

    RoundRunner(ClassLoader classes, Consumer<byte[]> toWorkers, Consumer<Serializable> toClient) {
        this.classes = classes;
        this.toWorkers = toWorkers;
        this.toClient = toClient;
    }

    /** Called from the task's thread. */
    void deliver(Chunks.Parcel message) {
        inbox.add(message);
    }

    void runProgram(RoundsJob.Program<?> program, ReadPolicy policy) {
        ReadReport report = awaitInput();
        toClient.accept(report);
        if (policy.accepts(report)) {
            numberRows();
            toClient.accept(new RoundMessages.Result(program.run(this)));
        }
        toWorkers.accept(new byte[0]);
    }

    private void numberRows() {
        if (!markedRows.isEmpty()) {
            RowNumbering numbering = RowNumbering.of(markedRows);
            var unused = run(
                    workspace -> {
                        workspace.numberInput(numbering);
                        return true;
                    },
                    (BinaryOperator<Boolean> & Serializable) Boolean::logicalAnd);
        }
    }

    private ReadReport awaitInput() {
        ReadReport whole = new ReadReport();

        for (int ready = 0; ready < workers; ) {
            Chunks.Parcel letter = take();
            Object message = letter.open(classes);
            if (message instanceof RoundMessages.Ready done) {
                workers = done.workers();
                whole.merge(done.report());
                markedRows.putAll(done.markedRows());

                ready++;
            } else {
                toClient.accept((Serializable) message);
            }
        }
        return whole;
    }

    @Override
    @SuppressWarnings("unchecked") // They are the answers to the caller's own task.
    public <R> R run(Task<R> task, BinaryOperator<R> merge) {
        var round = new RoundMessages.Round(
                task, workers > Topology.FAN && canTravel(merge) ? (BinaryOperator<Object>) merge : null);
        long number;
        synchronized (sending) {
            number = tasks++;
            Chunks.split(round, RoundMessages.DRIVER, RoundMessages.TASK, toWorkers);
        }
        RoundMessages.Answer first = answerOf(number, 0);
        R total = (R) first.value();
        for (int worker = first.workers(); worker < workers; ) {
            RoundMessages.Answer next = answerOf(number, worker);
            total = merge.apply(total, (R) next.value());
            worker += next.workers();
        }
        return total;
    }

    /** A user's merge need not be serializable, and neither need what it captures. */
    private static boolean canTravel(BinaryOperator<?> merge) {
        try {
            return merge instanceof Serializable && JavaSerialization.sizeOf(merge) > 0;
        } catch (MillraceException e) {
            return false;
        }
    }

    /** Whichever thread waits reads the inbox for all. */
    private RoundMessages.Answer answerOf(long task, int worker) {
        Address wanted = new Address(task, worker);
        RoundMessages.Answer answer = arrived.remove(wanted);
        while (answer == null) {
            reading.lock();
            try {
                if (!arrived.containsKey(wanted)) {
                    Chunks.Parcel letter = take();
                    var any = (RoundMessages.Answer) letter.open(classes);
                    arrived.put(new Address(any.task(), letter.sender()), any);
                }
            } finally {
                reading.unlock();
            }
            answer = arrived.remove(wanted);
        }
        if (answer.spilledBytes() > 0 && !spillReported) {
            spillReported = true;
            report(Progress.of("spilling to disk: the rows exceed " + Worker.MEMORY.key())
                    .kept());
        }
        return answer;
    }

    @Override
    public int newStore() {
        return lastStore.incrementAndGet();
    }

    @Override
    public void report(Progress step) {
        toClient.accept(step);
    }

    @Override
    public void warn(String text) {
        toClient.accept(new RoundMessages.Warning(text));
    }

    private Chunks.Parcel take() {
        try {
            return inbox.take();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException();
        }
    }
}
