package dev.millrace.internal.engine.rounds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Throwables;
import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Progress;
import dev.millrace.internal.engine.operators.Chunks;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.operators.ReadReport;
import dev.millrace.internal.engine.operators.RecordPosition;
import dev.millrace.internal.engine.plan.FieldSelection;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.apache.flink.util.IOUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The driver's protocol against two workers in Flink's harness, with no job around them. */
class RoundsTest {
    private static final Schema TEXT = Schema.parse("text string");

    private final List<OneInputStreamOperatorTestHarness<byte[], byte[]>> workers = new ArrayList<>();
    private final List<Serializable> toClient = new ArrayList<>();
    private final Chunks fromWorkers = new Chunks();
    private final RoundRunner driver = new RoundRunner(getClass().getClassLoader(), this::broadcast, toClient::add);

    private void startWorkers(MemorySize memory, String... inputs) throws Exception {
        for (int i = 0; i < inputs.length; i++) {
            var worker =
                    new OneInputStreamOperatorTestHarness<>(new Worker(memory, 1), inputs.length, inputs.length, i);
            worker.setup(BytePrimitiveArraySerializer.INSTANCE);
            worker.open();
            workers.add(worker);
            for (String block : inputs[i].split(" ")) {
                ColumnBlock.Builder rows = new ColumnBlock.Builder(TEXT, FieldSelection.all(), true);
                rows.add(TEXT.row(block), new RecordPosition(0, 0));
                send(worker, rows.take(i));
            }
            send(worker, Chunks.whole(i, RoundMessages.END, 0).array());
            Chunks.split(
                    new RoundMessages.Ready(inputs.length, new ReadReport(), Map.of()),
                    i,
                    RoundMessages.PLAIN,
                    chunk -> send(worker, chunk));
        }
    }

    /** The last worker answers first. */
    private void broadcast(byte[] chunk) {
        if (chunk.length > 0) {
            Lists.reverse(workers).forEach(worker -> send(worker, chunk));
        }
    }

    private void send(OneInputStreamOperatorTestHarness<byte[], byte[]> worker, byte[] chunk) {
        try {
            worker.processElement(chunk, 0);
        } catch (Exception e) {
            Throwables.throwIfUnchecked(e);
            throw new IllegalStateException(e);
        }
        worker.extractOutputValues().stream()
                .map(fromWorkers::join)
                .filter(Objects::nonNull)
                .forEach(driver::deliver);
        worker.getOutput().clear();
    }

    @AfterEach
    void stopWorkers() throws Exception {
        IOUtils.closeAll(workers);
    }

    private static String readAll(Rounds rounds) {
        int store = rounds.newStore();
        return rounds.run(
                workspace -> {
                    for (List<Row> block : workspace.input(TEXT, FieldSelection.all())) {
                        workspace.append(store, block.get(0).getString("text"));
                    }
                    return String.join("", workspace.<String>blocks(store));
                },
                String::concat);
    }

    @Test
    void answersAreMergedInTheOrderOfTheWorkersInEveryRound() throws Exception {
        startWorkers(MemorySize.ofMebiBytes(1), "a b", "c");
        driver.runProgram(rounds -> readAll(rounds) + " " + readAll(rounds), ReadPolicy.STRICT);
        assertThat(toClient).endsWith(new RoundMessages.Result("abc abc")).noneMatch(Progress.class::isInstance);
    }

    @Test
    void rowsBeyondTheMemoryComeBackFromDiskAndTheClientHearsOfIt() throws Exception {
        startWorkers(new MemorySize(1), "a b c", "d e");
        driver.runProgram(RoundsTest::readAll, ReadPolicy.STRICT);
        assertThat(toClient)
                .endsWith(
                        Progress.of("spilling to disk: the rows exceed millrace.fit.memory")
                                .kept(),
                        new RoundMessages.Result("abcde"));
    }

    @Test
    void aUsersErrorInARoundIsNotRetried() throws Exception {
        startWorkers(MemorySize.ofMebiBytes(1), "a");
        assertThatThrownBy(() -> driver.runProgram(
                        rounds -> rounds.<String>run(
                                workspace -> {
                                    throw new MillraceException("bad label");
                                },
                                String::concat),
                        ReadPolicy.STRICT))
                .isInstanceOf(SuppressRestartsException.class)
                .hasRootCauseMessage("bad label");
    }
}
