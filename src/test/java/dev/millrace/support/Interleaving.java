package dev.millrace.support;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Semaphore;

/**
 * Runs processes as threads, one at a time, in an order that only a seed decides. At each step a process may be held up, briefly
 * or for long, or may crash.
 */
public final class Interleaving {
    private static final int MOST_STEPS = 200_000;

    /** A crashed process gets it at each further step, so that its clean-up does nothing. */
    private static final class Crash extends Error {
        Crash() {
            super("crashed", null, false, false);
        }
    }

    private static final class Process {
        private final Semaphore turn = new Semaphore(0);
        private long due;
        private boolean crashed;
    }

    private final Random random;
    private final double crashChance;
    private final double pauseChance;
    private final List<Process> running = new ArrayList<>();
    private final List<Thread> threads = new ArrayList<>();
    private Process current;
    private long steps;
    private Throwable failure;

    public Interleaving(Random random, double crashChance) {
        this.random = random;
        this.crashChance = crashChance;
        pauseChance = Math.pow(10, -1 - 1.5 * random.nextDouble());
    }

    /** Adds a process. */
    public void add(String name, Runnable work) {
        Process process = new Process();
        process.due = random.nextInt(300);
        running.add(process);
        threads.add(new Thread(
                () -> {
                    process.turn.acquireUninterruptibly();
                    try {
                        work.run();
                    } catch (RuntimeException | Error e) {
                        failure = failure != null ? failure : new AssertionError(name + " failed: " + e, e);
                    }
                    running.remove(process);
                    passTurn();
                },
                name));
    }

    /** For a process: runs one command, and returns false if that has crashed. The process then goes on as a new one. */
    public boolean survives(Runnable command) {
        try {
            command.run();
            return true;
        } catch (Crash e) {
            current.crashed = false;
            return false;
        }
    }

    /** For a process: a point at which others may run. A step that decides something is held up, and crashes, more often. */
    public void step(boolean decisive) {
        Process process = current;
        int weight = decisive ? 10 : 1;
        if (++steps > MOST_STEPS && failure == null) {
            failure = new AssertionError("the processes do not come to an end");
        }
        if (random.nextDouble() < weight * pauseChance) {
            process.due = steps + random.nextInt(1 << random.nextInt(12));
            passTurn();
            process.turn.acquireUninterruptibly();
        }
        process.crashed |= failure != null || random.nextDouble() < weight * crashChance;
        if (process.crashed) {
            throw new Crash();
        }
    }

    /** Runs all processes to their end, and throws the first failure. */
    public void run() throws InterruptedException {
        threads.forEach(Thread::start);
        passTurn();
        for (Thread thread : threads) {
            thread.join();
        }
        if (failure != null) {
            throw new AssertionError(failure.getMessage(), failure);
        }
    }

    public long steps() {
        return steps;
    }

    private void passTurn() {
        running.stream().min(Comparator.comparingLong(process -> process.due)).ifPresent(next -> {
            current = next;
            next.turn.release();
        });
    }
}
