package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.internal.engine.rounds.Rounds;
import dev.millrace.internal.engine.rounds.Workspace;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.OptionalInt;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;

/**
 * Items spread over the workers of a running training job, with one partition on each worker. A function that is given
 * to a method here travels to the workers with whatever it captures, and runs once on each. {@link Dataset} describes
 * those rounds.
 */
public final class Partitions<T> implements AutoCloseable {
    /** Reduces one worker's items to a serializable value, which must not be null. */
    @FunctionalInterface
    public interface Summary<T, R> extends Serializable {
        /** Returns the summary of all items of one worker. There may be no items. */
        R apply(Iterable<T> items);
    }

    /** Turns one worker's items into blocks. A block should take about 0.1 to 10 MB. */
    @FunctionalInterface
    public interface Packer<T, B> extends Serializable {
        /** Passes each block that it makes of one worker's items to the consumer. */
        void apply(Iterable<T> items, Consumer<B> blocks);
    }

    /**
     * Combines the summaries of two neighbouring runs of workers, and may change its arguments. It must be associative:
     * with many workers it runs on the way to the driver, so that no task has to hold every summary.
     */
    @FunctionalInterface
    public interface Merge<R> extends BinaryOperator<R>, Serializable {}

    /** How a worker finds its items. */
    interface Recipe<T> extends Serializable {
        Iterable<T> read(Workspace workspace);
    }

    /** These two travel in every round of a fit, and a record is read much faster than a lambda. */
    private record Summarizing<T, R>(Recipe<T> items, Summary<T, R> summary) implements Rounds.Task<R> {
        @Override
        public R run(Workspace workspace) {
            return summary.apply(items.read(workspace));
        }
    }

    private record Cached<T>(int store) implements Recipe<T> {
        @Override
        public Iterable<T> read(Workspace workspace) {
            return workspace.blocks(store);
        }
    }

    private record Changing<T>(int store) implements Recipe<T> {
        @Override
        public Iterable<T> read(Workspace workspace) {
            return workspace.changing(store);
        }
    }

    private static final Merge<Boolean> ALL_DONE = Boolean::logicalAnd;

    private final Rounds rounds;
    private final Recipe<T> recipe;
    private final OptionalInt store;

    Partitions(Rounds rounds, Recipe<T> recipe, OptionalInt store) {
        this.rounds = rounds;
        this.recipe = recipe;
        this.store = store;
    }

    /** Runs one round that summarizes each partition. Returns the summaries, merged in the order of the workers. */
    public <R> R aggregate(Summary<T, R> summary, Merge<R> merge) {
        return aggregate(summary, (BinaryOperator<R>) merge);
    }

    /**
     * Runs one round, and returns the merged summaries, for a merge that is not serializable. The driver then receives
     * every worker's summary.
     */
    public <R> R aggregate(Summary<T, R> summary, BinaryOperator<R> merge) {
        return rounds.run(new Summarizing<>(recipe, summary), merge);
    }

    /**
     * Runs one round with a summary that changes cached blocks, and returns the merged summaries. A block that has
     * spilled to disk is written back, so the summary must go through all blocks once. A block should not grow much,
     * since the memory budget counts its first size.
     *
     * @throws MillraceException unless these partitions come from {@link #cache(Packer)} or {@link #convert}
     */
    public <R> R update(Summary<T, R> summary, Merge<R> merge) {
        int cached = store.orElseThrow(() -> new MillraceException("only cached partitions can be updated"));
        return rounds.run(new Summarizing<>(new Changing<T>(cached), summary), merge);
    }

    /**
     * Runs one round in which each worker packs its items into blocks, and returns the partitions of those blocks. A
     * worker keeps its blocks in memory, or past its budget on disk, until the result is closed.
     */
    public <B extends Serializable> Partitions<B> cache(Packer<T, B> packer) {
        return cache(recipe, packer);
    }

    /**
     * Returns cached blocks as {@link #cache(Packer)} does, but frees each cached item once it has been read, so that
     * the two forms do not take memory together. Do not read these partitions afterwards.
     */
    public <B extends Serializable> Partitions<B> convert(Packer<T, B> packer) {
        int from = store.orElse(-1);
        return cache(from < 0 ? recipe : workspace -> workspace.take(from), packer);
    }

    private <B extends Serializable> Partitions<B> cache(Recipe<T> items, Packer<T, B> packer) {
        int id = rounds.newStore();
        rounds.run(
                workspace -> {
                    packer.apply(items.read(workspace), block -> {
                        try {
                            workspace.append(id, block);
                        } catch (IOException e) {
                            throw new UncheckedIOException("cannot spill to disk", e);
                        }
                    });
                    return true;
                },
                ALL_DONE);
        return new Partitions<>(rounds, new Cached<>(id), OptionalInt.of(id));
    }

    /** Frees the cached blocks, in one round. Does nothing if these partitions are not cached. */
    @Override
    public void close() {
        store.ifPresent(id -> rounds.run(
                workspace -> {
                    workspace.drop(id);
                    return true;
                },
                ALL_DONE));
    }
}
