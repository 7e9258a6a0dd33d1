package dev.millrace.internal.commands.input;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.engine.plan.HashSample;
import dev.millrace.internal.engine.plan.RowHashes;
import dev.millrace.internal.engine.plan.ValueHashes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.SparseVector;
import org.junit.jupiter.api.Test;

class FittedRowsTest {
    private static HashSample sampleOf(LongStream values) {
        HashSample sample = new HashSample();
        values.forEach(value -> sample.add(ValueHashes.of(value)));
        return new HashSample().merge(sample);
    }

    private static FittedRows fittedOn(HashSample rows) {
        return new FittedRows(List.of("x"), null, new RowHashes(rows, new HashSample()));
    }

    private static FittedRows.Finding find(FittedRows fitted, long[] values) {
        HashSample sample = fitted.hashes().rows();
        long[] covered = LongStream.of(values)
                .map(ValueHashes::of)
                .filter(sample::covers)
                .toArray();
        long equal = LongStream.of(covered).filter(sample::contains).count();
        return fitted.find(values.length, equal, covered.length - equal);
    }

    @Test
    void aLargeFitKeepsABoundedSampleWhateverTheOrderAndTheWorkers() {
        int rows = 1_200_000;
        FittedRows whole = fittedOn(sampleOf(LongStream.range(0, rows)));
        HashSample parts = sampleOf(LongStream.range(1000, rows).map(i -> rows + 999 - i))
                .merge(sampleOf(LongStream.range(0, 1000)));
        assertThat(Arrays.equals(fittedOn(parts).toBytes(), whole.toBytes())).isTrue();
        assertThat(whole.toBytes().length).isLessThan(2_500_000);

        FittedRows read = FittedRows.in(Map.of(FittedRows.FILE, whole.toBytes()));
        assertThat(find(read, LongStream.range(rows - 50, rows + 5000).toArray()))
                .isEqualTo(FittedRows.Finding.SOME);
        assertThat(find(read, LongStream.range(rows, rows + 5000).toArray())).isEqualTo(FittedRows.Finding.NONE);
    }

    @Test
    void rowsThatAreEqualByChanceAreNotTakenForFittedOnes() {
        Random random = new Random(1);
        long[] trained = random.longs(20_000, 0, 20_000).toArray();
        FittedRows fitted = fittedOn(sampleOf(LongStream.of(trained)));
        assertThat(find(fitted, random.longs(4000, 0, 20_000).toArray())).isEqualTo(FittedRows.Finding.NONE);
        assertThat(find(
                        fitted,
                        LongStream.concat(
                                        random.longs(3000, 0, 20_000),
                                        LongStream.of(trained).limit(1000))
                                .toArray()))
                .isEqualTo(FittedRows.Finding.SOME);
        assertThat(find(
                        fittedOn(sampleOf(random.longs(1000, 0, 5))),
                        random.longs(200, 0, 5).toArray()))
                .isEqualTo(FittedRows.Finding.UNCLEAR);
        FittedRows copied = fittedOn(sampleOf(LongStream.range(0, 3000).map(i -> i / 3)));
        assertThat(find(copied, LongStream.range(900, 1100).toArray())).isEqualTo(FittedRows.Finding.SOME);
    }

    @Test
    void aValueKeepsItsHashInAnotherType() {
        assertThat(ValueHashes.of(List.of(3, 0.1f, true))).isEqualTo(ValueHashes.of(List.of(3.0, 0.1, 1L)));
        assertThat(ValueHashes.of(new DenseVector(new double[] {0, 2})))
                .isEqualTo(ValueHashes.of(new SparseVector(9, new int[] {1}, new double[] {2})));
        assertThat(ValueHashes.of(1L << 60)).isNotEqualTo(ValueHashes.of((1L << 60) + 1));
        assertThat(ValueHashes.of(List.of("ab", "c"))).isNotEqualTo(ValueHashes.of(List.of("a", "bc")));
    }

    @Test
    void format1KeepsItsRows() throws IOException {
        FittedRows read = FittedRows.in(
                Map.of(FittedRows.FILE, Files.readAllBytes(Path.of("src/test/resources/formats/1", FittedRows.FILE))));
        assertThat(read.fields()).containsExactly("x");
        assertThat(read.key()).isEqualTo("id");
        assertThat(read.hashes().keys().contains(ValueHashes.of("a"))).isTrue();
        assertThat(List.of(
                        7, 0.5, "text", Instant.ofEpochMilli(9), List.of(1, 2), new DenseVector(new double[] {0, 2})))
                .allMatch(value -> read.hashes().rows().contains(ValueHashes.of(value)));
        assertThat(read.hashes().rows().singles()).isEqualTo(5);
    }
}
