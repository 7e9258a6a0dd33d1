package dev.millrace.internal.engine.rounds;

import static java.util.Objects.requireNonNull;

import dev.millrace.internal.engine.operators.ReadReport;
import java.io.Serializable;
import java.util.Map;
import java.util.function.BinaryOperator;
import org.apache.flink.runtime.operators.coordination.OperatorEvent;
import org.jspecify.annotations.Nullable;

/** What the tasks of a training job say to one another and to the client. */
final class RoundMessages {
    /** The tag of a message that an operator between its ends has only to pass on. */
    static final int PLAIN = 0;

    /** Reader to worker: a block of rows. */
    static final int BLOCK = 1;

    /** Driver to workers: a task. */
    static final int TASK = 2;

    /** Worker to driver: an answer that carries its merge, and is merged with others on the way. */
    static final int MERGEABLE = 3;

    /** Reader to each worker that it feeds: there are no more blocks. */
    static final int END = 4;

    /** The sender of tasks. Any other message has the number of its worker. */
    static final int DRIVER = -1;

    private RoundMessages() {}

    /** Reader to driver: its input has ended, and its worker waits for tasks. It has marked so many rows of each split. */
    record Ready(int workers, ReadReport report, Map<Integer, Long> markedRows) implements Serializable {}

    /** Driver to workers. Without a merge, the driver gets each worker's answer and merges them itself. */
    record Round(Rounds.Task<?> task, @Nullable BinaryOperator<Object> merge) implements Serializable {}

    /** To the driver, for each task: the answer of this many workers, from the sender on. Tasks are numbered from 0. */
    record Answer(
            long task,
            Object value,
            int workers,
            long spilledBytes,
            @Nullable BinaryOperator<Object> merge) implements Serializable {
        /** With the answer of the workers that come next. */
        Answer followedBy(Answer next) {
            return new Answer(
                    task,
                    requireNonNull(merge).apply(value, next.value),
                    workers + next.workers,
                    spilledBytes + next.spilledBytes,
                    merge);
        }
    }

    /** Driver to client. */
    record Warning(String text) implements Serializable {}

    /** Driver to client. */
    record Result(Object value) implements Serializable {}

    /** A chunk of a task, on its way through the JobManager. An empty one says that there are no more tasks. */
    record Relayed(byte[] chunk) implements OperatorEvent {}
}
