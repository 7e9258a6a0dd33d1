package dev.millrace.classification;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.common.primitives.Doubles;
import dev.millrace.data.DataType;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.feature.StringIndexer;
import dev.millrace.feature.StringIndexerModel;
import dev.millrace.internal.io.json.JsonEncoder;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.support.Flink;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.flink.ml.linalg.DenseMatrix;
import org.apache.flink.ml.linalg.Vector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OnlineLogisticRegressionTest {
    private static final int WIDTH = 30;
    private static final Schema SCHEMA = Schema.parse("features vector, label double, weight double");

    @TempDir
    Path folder;

    /** Algorithm 1 of McMahan et al. as the paper has it: dense, and with each weight worked out when it is needed. */
    private static final class Paper {
        final double alpha = 0.3;
        final double beta = 0.7;
        final double l1;
        final double l2;
        final double[][] z;
        final double[][] n;

        Paper(int sets, double l1, double l2) {
            this.l1 = l1;
            this.l2 = l2;
            z = new double[sets][WIDTH + 1];
            n = new double[sets][WIDTH + 1];
        }

        /** The last coordinate is the intercept. */
        double weight(int k, int i) {
            double lasso = i == WIDTH ? 0 : l1;
            double ridge = i == WIDTH ? 0 : l2;
            if (Math.abs(z[k][i]) <= lasso) {
                return 0;
            }
            return -(z[k][i] - Math.signum(z[k][i]) * lasso) / ((beta + Math.sqrt(n[k][i])) / alpha + ridge);
        }

        void learn(Row row) {
            double[] x = Arrays.copyOf(((Vector) row.get(0)).toArray(), WIDTH + 1);
            x[WIDTH] = 1;
            double[] scores = IntStream.range(0, z.length)
                    .mapToDouble(k -> Math.exp(IntStream.range(0, x.length)
                            .mapToDouble(i -> x[i] * weight(k, i))
                            .sum()))
                    .toArray();
            double total = Arrays.stream(scores).sum() + (z.length == 1 ? 1 : 0);
            for (int k = 0; k < z.length; k++) {
                int ownClass = z.length == 1 ? 1 : k;
                double y = (double) row.get(1) == ownClass ? 1 : 0;
                for (int i = 0; i < x.length; i++) {
                    double g = (double) row.get(2) * (scores[k] / total - y) * x[i];
                    double sigma = (Math.sqrt(n[k][i] + g * g) - Math.sqrt(n[k][i])) / alpha;
                    z[k][i] += g - sigma * weight(k, i);
                    n[k][i] += g * g;
                }
            }
        }
    }

    private static List<Row> rows(long seed, int count, int classes) {
        Random random = new Random(seed);
        return Stream.generate(() -> {
                    int label = random.nextInt(classes);
                    double[] values = IntStream.range(0, WIDTH)
                            .mapToDouble(i -> {
                                int mean = i % classes == label ? 1 : 0;
                                return random.nextInt(4) > 0 ? 0 : random.nextGaussian() + mean;
                            })
                            .toArray();
                    return Row.of(
                            Vectors.dense(values).toSparse(),
                            (double) label,
                            random.nextInt(10) == 0 ? 0 : 2 * random.nextDouble());
                })
                .limit(count)
                .toList();
    }

    private static OnlineLogisticRegression estimator() {
        return new OnlineLogisticRegression().setAlpha(0.3).setBeta(0.7).setWeightCol("weight");
    }

    private static DataFrame frame(List<Row> rows) {
        return DataFrame.of(Flink.env(), SCHEMA, rows);
    }

    private static void assertSame(OnlineLogisticRegressionModel model, Paper paper) {
        DenseMatrix matrix = model.coefficientMatrix();
        for (int k = 0; k < paper.z.length; k++) {
            assertThat(model.interceptVector().get(k)).isCloseTo(paper.weight(k, WIDTH), within(1e-9));
            for (int i = 0; i < WIDTH; i++) {
                assertThat(matrix.get(k, i)).isCloseTo(paper.weight(k, i), within(1e-9));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"2, 0, 0", "2, 105, 2", "5, 0, 0", "5, 3, 0.5"})
    void theUpdateIsThePapers(int classes, double l1, double l2) {
        List<Row> rows = rows(classes, 2000, classes);
        Paper paper = new Paper(classes == 2 ? 1 : classes, l1, l2);
        rows.forEach(paper::learn);
        OnlineLogisticRegressionModel model = estimator().setL1(l1).setL2(l2).fit(frame(rows));
        assertSame(model, paper);
        assertThat(Arrays.stream(model.coefficientMatrix().values).anyMatch(weight -> weight == 0))
                .isEqualTo(l1 > 0);
        assertThat(Arrays.stream(model.coefficientMatrix().values)).anyMatch(weight -> weight != 0);
    }

    /** Many splits, one file that has a single reader, more bytes than one round fetches, and a spill. */
    @Test
    void filesAreLearnedInTheirOrderAtAnyParallelism() throws IOException {
        List<Row> rows = rows(1, 60_000, 2);
        List<String> lines = rows.stream()
                .map(row -> new String(new JsonEncoder().encode(row.as(SCHEMA)), UTF_8))
                .toList();
        Files.write(folder.resolve("a.jsonl"), lines.subList(0, 20_000));
        try (var out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("b.jsonl.gz")))) {
            out.write(String.join("\n", lines.subList(20_000, lines.size())).getBytes(UTF_8));
        }
        Paper paper = new Paper(1, 0, 0);
        rows.forEach(paper::learn);
        for (var env : List.of(Flink.env(1), Flink.env(4, Map.of("millrace.fit.memory", "1m")))) {
            assertSame(estimator().fit(DataFrame.readJson(env, SCHEMA, folder.toString())), paper);
        }
    }

    @Test
    void aSavedModelGoesOnWhereItStopped() {
        List<Row> rows = rows(2, 1000, 3);
        String saved = folder.resolve("half").toString();
        Pipeline.of(estimator().setL1(1)).fit(frame(rows.subList(0, 400))).save(saved);
        OnlineLogisticRegression second = estimator().setL1(1);
        second.set(second.initialModel(), second.initialModel().parse(saved));
        assertThat(second.fit(frame(rows.subList(400, 1000))).coefficientMatrix().values)
                .isEqualTo(estimator().setL1(1).fit(frame(rows)).coefficientMatrix().values);
    }

    /** Rows of weight 0 change nothing, so the start shows. Their indexer has the classes in another order. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void itStartsAsALogisticRegressionWhoseClassesItMatchesByName(int classes) {
        DataFrame data = frame(rows(3, 300, classes));
        Function<String, StringIndexer> indexer = order ->
                new StringIndexer().setInputCol("label").setOutputCol("index").setStringOrderType(order);
        PipelineModel batch = Pipeline.of(
                        indexer.apply("alphabetAsc"),
                        new LogisticRegression().setLabelCol("index").setRegParam(0.01))
                .fit(data);
        PipelineModel online = Pipeline.of(
                        indexer.apply("alphabetDesc"),
                        estimator().setLabelCol("index").setL1(2).setL2(1).setInitialModel(batch))
                .fit(data.withColumn("weight", DataType.DOUBLE, row -> 0.0));
        for (Row row : rows(4, 20, classes)) {
            Function<PipelineModel, double[]> chances = model -> model.scorer(SCHEMA)
                    .score(row)
                    .orElseThrow()
                    .getVector("probability")
                    .toArray();
            double[] reversed = chances.apply(online);
            Doubles.reverse(reversed);
            assertThat(reversed).containsExactly(chances.apply(batch), within(1e-12));
        }
    }

    @Test
    void memoryGoesOnlyToFeaturesThatWereSeen() {
        int size = Integer.MAX_VALUE;
        OnlineLogisticRegressionModel model = estimator()
                .fit(frame(List.of(
                        Row.of(Vectors.sparse(size, new int[] {size - 1}, new double[] {1}), 1.0, 1.0),
                        Row.of(Vectors.sparse(size, new int[] {7}, new double[] {1}), 0.0, 1.0))));
        assertThat(model.weight(size - 1, 1)).isPositive();
        assertThat(model.weight(7, 1)).isNegative();
    }

    @Test
    void whatCannotBeLearnedIsRefusedByName() {
        assertThatThrownBy(() -> estimator().fit(frame(List.of(Row.of(Vectors.dense(1e200), 1.0, 1.0)))))
                .hasMessageContaining("column \"features\" holds 1.0E200");
        assertThatThrownBy(() -> estimator().setFamily("binomial").fit(frame(rows(1, 50, 3))))
                .hasMessageContaining("has 3 distinct labels, but family binomial allows 2");
        LogisticRegressionModel two = new LogisticRegression().fit(frame(rows(1, 50, 2)));
        assertThatThrownBy(() -> estimator().setInitialModel(two).fit(frame(rows(1, 50, 3))))
                .hasMessageContaining("the initial model is binomial");
        assertThatThrownBy(() ->
                        estimator().setInitialModel(two).fit(frame(List.of(Row.of(Vectors.dense(1), 1.0, 1.0)))))
                .hasMessageContaining("takes 30 features, but the rows have 1");
        assertThatThrownBy(() -> estimator().setInitialModel(StringIndexerModel.of(List.of("a"))))
                .hasMessageContaining("must be a logistic regression");
    }
}
