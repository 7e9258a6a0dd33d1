package dev.millrace.internal.engine.rounds;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Sized;
import dev.millrace.internal.engine.operators.JavaSerialization;
import dev.millrace.internal.engine.plan.FieldSelection;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One worker's stores of blocks. They share a memory budget, past which blocks go to disk. */
public final class Workspace implements Closeable {
    /** In order of last use, so that the store of the running estimator is the last to be spilled. */
    private final Map<Integer, BlockStore> stores = new LinkedHashMap<>(16, 0.75f, true);

    private final List<Runnable> atEndOfRound = new ArrayList<>();
    private final InputStore input;
    private final long budget;
    private final File folder;
    private final ClassLoader classes;
    private long spilled;

    Workspace(long budget, File folder, ClassLoader classes) {
        this.budget = budget;
        this.folder = folder;
        this.classes = classes;
        input = new InputStore(new BlockStore(folder, classes), budget);
    }

    void appendInput(byte[] block) throws IOException {
        input.append(block);
    }

    void numberInput(RowNumbering numbering) {
        input.number(numbering);
    }

    /** This worker's share of the input, by block. A column that is not read is null. */
    public Iterable<List<Row>> input(Schema schema, FieldSelection reads) {
        return input.read(schema, reads);
    }

    public void append(int store, Serializable block) throws IOException {
        BlockStore target = store(store);
        long size = sizeOf(block);
        if (inMemory() + size > budget) {
            input.spill();
        }
        for (BlockStore other : stores.values()) {
            if (other != target && inMemory() + size > budget) {
                spilled += other.spill();
            }
        }
        if (inMemory() + size > budget) {
            target.write(block);
            spilled += size;
        } else {
            target.keep(block, size);
        }
    }

    private static long sizeOf(Serializable block) {
        if (block instanceof byte[] bytes) {
            return bytes.length;
        }
        return block instanceof Sized sized ? sized.bytes() : JavaSerialization.sizeOf(block);
    }

    @SuppressWarnings("unchecked") // The handle that filled the store knows the class of its blocks.
    public <B> Iterable<B> blocks(int store) {
        return (Iterable<B>) store(store);
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // As for blocks.
    <B> B block(int store, int index) {
        return (B) store(store).get(index);
    }

    /** The blocks, for one pass that changes them. It must go to the end. */
    @SuppressWarnings("unchecked") // As for blocks.
    public <B> Iterable<B> changing(int store) {
        return () -> (Iterator<B>) store(store).changing();
    }

    /** The blocks, for the last time. Each leaves the memory as it is given out. */
    @SuppressWarnings("unchecked") // As for blocks.
    public <B> Iterable<B> take(int store) {
        return (Iterable<B>) store(store).take();
    }

    public void drop(int store) throws IOException {
        store(store).close();
        stores.remove(store);
    }

    public void atEndOfRound(Runnable cleanUp) {
        atEndOfRound.add(cleanUp);
    }

    void endRound() {
        atEndOfRound.forEach(Runnable::run);
        atEndOfRound.clear();
    }

    /** Bytes written to disk so far. */
    long spilled() {
        return spilled;
    }

    @Override
    public void close() throws IOException {
        endRound();
        for (BlockStore store : stores.values()) {
            store.close();
        }
        stores.clear();
        input.close();
    }

    private BlockStore store(int id) {
        return stores.computeIfAbsent(id, unused -> new BlockStore(folder, classes));
    }

    private long inMemory() {
        return input.inMemory()
                + stores.values().stream().mapToLong(BlockStore::inMemory).sum();
    }
}
