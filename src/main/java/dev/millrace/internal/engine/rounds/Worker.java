package dev.millrace.internal.engine.rounds;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Faults;
import dev.millrace.internal.engine.operators.Chunks;
import dev.millrace.internal.engine.operators.Failures;
import java.io.File;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Keeps its reader's blocks, and answers the driver's tasks.
 *
 * <p>A worker answers no task until all its readers have ended, so every task sees the same rows. It answers tasks one
 * at a time, in the order in which they came, and its count of them is the number by which the driver knows an answer.
 * Only the task's thread touches the workspace.
 */
final class Worker extends AbstractStreamOperator<byte[]> implements OneInputStreamOperator<byte[], byte[]> {
    static final ConfigOption<MemorySize> MEMORY =
            ConfigOptions.key("millrace.fit.memory").memoryType().noDefaultValue();

    private final @Nullable MemorySize memory;

    @SuppressWarnings("NullAway.Init") // Flink calls open first.
    private transient Chunks chunks;

    private transient @Nullable Workspace workspace;
    private long tasks;

    /** The readers whose blocks may still come, and the tasks that wait for those. */
    private int openReaders;

    private final Queue<RoundMessages.Round> waiting = new ArrayDeque<>();

    Worker(@Nullable MemorySize memory, int readers) {
        openReaders = readers;
        this.memory = memory;
    }

    @Override
    public void open() {
        var environment = getContainingTask().getEnvironment();
        int slots = environment.getTaskManagerInfo().getConfiguration().get(TaskManagerOptions.NUM_TASK_SLOTS);
        // The rest of the heap is for parsing, for gradients in flight, and for the driver's optimiser.
        long budget = memory != null ? memory.getBytes() : Runtime.getRuntime().maxMemory() / 4 / slots;
        File[] folders = environment.getIOManager().getSpillingDirectories();
        chunks = new Chunks();
        workspace = new Workspace(budget, folders[index() % folders.length], getUserCodeClassloader());
    }

    @Override
    public void processElement(StreamRecord<byte[]> record) throws IOException {
        switch (Chunks.tag(record.getValue())) {
            case RoundMessages.PLAIN -> output.collect(record);
            case RoundMessages.BLOCK -> requireNonNull(workspace).appendInput(record.getValue());
            case RoundMessages.END -> openReaders--;
            default -> {
                Chunks.Parcel task = chunks.join(record.getValue());
                if (task != null) {
                    waiting.add((RoundMessages.Round) task.open(getUserCodeClassloader()));
                    // The pieces would otherwise outlive a collection or two.
                    task.pieces().clear();
                }
            }
        }
        while (openReaders == 0 && !waiting.isEmpty()) {
            answer(waiting.remove(), requireNonNull(workspace));
        }
    }

    private void answer(RoundMessages.Round round, Workspace stores) throws IOException {
        try {
            Object value = round.task().run(stores);
            Chunks.split(
                    new RoundMessages.Answer(tasks++, value, 1, stores.spilled(), round.merge()),
                    index(),
                    round.merge() == null ? RoundMessages.PLAIN : RoundMessages.MERGEABLE,
                    chunk -> output.collect(new StreamRecord<>(chunk)));
        } catch (MillraceException e) {
            throw Failures.permanent(e);
        } finally {
            stores.endRound();
        }
    }

    private int index() {
        return getRuntimeContext().getTaskInfo().getIndexOfThisSubtask();
    }

    @Override
    public void close() throws Exception {
        Faults.closeAndLog(workspace);
        super.close();
    }
}
