package dev.millrace.internal.commands.input;

import com.google.common.collect.Iterables;
import com.google.common.collect.Iterators;
import com.google.common.collect.Lists;
import dev.millrace.data.Row;
import dev.millrace.internal.engine.operators.RecordPosition;
import dev.millrace.internal.engine.operators.RowBlocks;
import java.io.Closeable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** Holds rows in temporary files, and gives them back in the order of a time. Rows of one time keep their order. */
public final class SortedSpool implements Iterable<Row>, Closeable {
    private static final int BYTES_IN_MEMORY = 8 << 20;
    private static final int ROWS_IN_A_BLOCK = 256;

    private record Timed(Row row, int run) {}

    private final List<OrderedSpool> runs = new ArrayList<>();
    private final RowBlocks blocks;
    private final Comparator<Row> order;

    public SortedSpool(RowBlocks blocks, ToLongFunction<Row> time) {
        this.blocks = blocks;
        order = Comparator.comparingLong(time);
    }

    /** Takes all blocks of rows, in the order of the input. */
    public void fill(Iterable<byte[]> unsorted) {
        List<Row> rows = new ArrayList<>();
        long bytes = 0;
        for (byte[] block : unsorted) {
            rows.addAll(blocks.read(block));
            bytes += block.length;
            if (bytes >= BYTES_IN_MEMORY) {
                addRun(rows);
                bytes = 0;
            }
        }
        addRun(rows);
    }

    private void addRun(List<Row> rows) {
        rows.sort(order);
        OrderedSpool run = new OrderedSpool();
        runs.add(run);
        long number = 0;
        for (List<Row> block : Lists.partition(rows, ROWS_IN_A_BLOCK)) {
            run.add(new RecordPosition(0, number++), blocks.write(block));
        }
        rows.clear();
    }

    @Override
    public Iterator<Row> iterator() {
        List<Iterable<Timed>> all = IntStream.range(0, runs.size())
                .mapToObj(run -> Iterables.transform(
                        Iterables.concat(Iterables.transform(runs.get(run), blocks::read)), row -> new Timed(row, run)))
                .toList();
        return Iterators.transform(
                Iterables.mergeSorted(
                                all, Comparator.comparing(Timed::row, order).thenComparingInt(Timed::run))
                        .iterator(),
                Timed::row);
    }

    @Override
    public void close() {
        runs.forEach(OrderedSpool::close);
    }
}
