package dev.millrace.internal.algorithms.linear;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import dev.millrace.data.DataType;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.internal.algorithms.examples.DenseBlock;
import dev.millrace.internal.algorithms.examples.SparseBlock;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.flink.ml.linalg.Vector;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Dense blocks give the bits that sparse ones do. */
class DenseKernelsTest {
    @ParameterizedTest
    @CsvSource({"1, 1, 1", "7, 3, 2", "65, 30, 1", "130, 70, 5", "333, 65, 3"})
    void theGradientIsTheSameToTheBit(int rows, int width, int sets) {
        Random random = new Random(rows);
        int length = DenseBlock.stripLength(rows);
        double[][][] columns = new double[width][DenseBlock.STRIPS][length];
        int[] ends = new int[rows];
        List<Integer> indices = new ArrayList<>();
        List<Double> values = new ArrayList<>();
        for (int row = 0; row < rows; row++) {
            for (int j = 0; j < width; j++) {
                // Few digits make products that fall exactly between two multiples of the unit.
                double value = 0;
                if (random.nextInt(4) != 0) {
                    value = random.nextBoolean() ? random.nextDouble(-0.4, 0.4) : 0.25;
                }
                columns[j][row / length][row % length] = value;
                if (value != 0) {
                    indices.add(j);
                    values.add(value);
                }
            }
            ends[row] = indices.size();
        }
        double[] labels =
                random.ints(rows, 0, Math.max(2, sets)).asDoubleStream().toArray();
        double[] weights = random.doubles(rows, 0, 1.0 / rows).toArray();
        GradientPass pass = new GradientPass(
                random.doubles(width * sets, -2, 2).toArray(),
                random.doubles(sets).toArray(),
                sets == 1 ? Logistic.BINOMIAL : Logistic.MULTINOMIAL,
                0.25);

        var dense = pass.apply(List.of(new DenseBlock(labels, weights, columns, width)));
        var sparse = pass.apply(
                List.of(new SparseBlock(labels, weights, ends, Ints.toArray(indices), Doubles.toArray(values), width)));
        assertThat(dense.coefficients()).containsExactly(sparse.coefficients());
        assertThat(dense.intercepts()).containsExactly(sparse.intercepts());
        assertThat(dense.loss().value()).isEqualTo(sparse.loss().value()).isPositive();
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "9, 10", "7, 48", "30, 100"})
    void aDenseRowScoresAsItsSparseFormDoes(int width, int sets) {
        Random random = new Random(width);
        double[] weights = random.doubles(width * sets, -1, 1).toArray();
        Arrays.fill(weights, 0, width == 1 ? 0 : sets, 0);
        Coefficients model = Coefficients.ofDense(weights, random.doubles(sets).toArray());
        Vector row = Vectors.dense(
                random.doubles(width).map(value -> value < 0.3 ? 0 : value).toArray());
        Schema schema = Schema.parse("features vector");
        List<double[]> margins = new ArrayList<>();
        Step step = Step.watching(
                "margins",
                binder ->
                        model.margins(binder.input("features", DataType.VECTOR)).andThen(margins::add)::apply);
        Plan.of(schema).then(step).bind().resultsOf(List.of(schema.row(row), schema.row(row.toSparse())));
        assertThat(margins.get(0)).containsExactly(margins.get(1));
    }
}
