package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.MillraceException;
import dev.millrace.classification.ProbabilisticClassificationModel;
import dev.millrace.classification.ProbabilisticClassifier;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.Row;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.evaluation.BinaryClassificationEvaluator;
import dev.millrace.internal.insight.Profile;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.param.HasFeaturesCol;
import dev.millrace.param.HasLabelCol;
import dev.millrace.param.HasPredictionCol;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Predictor;
import dev.millrace.pipeline.Scorer;
import dev.millrace.support.Flink;
import dev.millrace.support.Shell;
import examples.NearestMean;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.runtime.taskmanager.Task;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A user's own models get explanations, a report and a profile from the interfaces that they implement. */
class OwnModelsTest {
    @TempDir
    Path folder;

    /** Two clusters, by the sign of the first feature. */
    public static final class BySign extends Model<BySign>
            implements HasFeaturesCol<BySign>, HasPredictionCol<BySign>, Predictor {
        record Data(double border) {}

        BySign(Data data) {
            super(data);
        }

        @Override
        public Task task() {
            return Task.CLUSTERING;
        }

        @Override
        protected RowFunction bind(Columns columns) {
            Input<Vector> features = columns.input(getFeaturesCol(), DataType.VECTOR);
            Output<Double> cluster = columns.output(getPredictionCol(), DataType.DOUBLE);
            return row -> cluster.set(row, features.require(row).get(0) > 0 ? 1.0 : 0.0);
        }
    }

    public static final class Clusterer extends Estimator<Clusterer, BySign>
            implements HasFeaturesCol<Clusterer>, HasPredictionCol<Clusterer> {
        @Override
        protected void declare(Columns columns) {
            columns.input(getFeaturesCol(), DataType.VECTOR);
            columns.output(getPredictionCol(), DataType.DOUBLE);
        }

        @Override
        protected BySign train(Dataset data) {
            return new BySign(new BySign.Data(0));
        }
    }

    /** Always the second class, of which it knows no name. */
    public static final class Nameless extends ProbabilisticClassificationModel<Nameless>
            implements HasLabelCol<Nameless> {
        record Data(int classes) {}

        Nameless(Data data) {
            super(data, List.of());
        }

        @Override
        public int numClasses() {
            return 2;
        }

        @Override
        protected Function<RowBuffer, double[]> rawScores(Input<Vector> features) {
            return row -> new double[] {0.25, 0.75};
        }

        @Override
        protected double[] probabilities(double[] rawScores) {
            return rawScores.clone();
        }
    }

    public static final class DropsNames extends ProbabilisticClassifier<DropsNames, Nameless> {
        @Override
        protected Nameless train(Dataset data, Classes classes) {
            return new Nameless(new Nameless.Data(classes.count()));
        }
    }

    public static final class WithoutTheBase extends Estimator<WithoutTheBase, Nameless>
            implements HasFeaturesCol<WithoutTheBase>,
                    HasLabelCol<WithoutTheBase>,
                    HasPredictionCol<WithoutTheBase>,
                    HasProbabilityCol<WithoutTheBase> {
        @Override
        protected void declare(Columns columns) {
            columns.input(getFeaturesCol(), DataType.VECTOR);
            columns.numericInput(getLabelCol());
            columns.output(getProbabilityCol(), DataType.VECTOR);
            columns.output(getPredictionCol(), DataType.DOUBLE);
        }

        @Override
        protected Nameless train(Dataset data) {
            return new Nameless(new Nameless.Data(2));
        }
    }

    private Shell.Result trainClassifier(Class<?> type) throws IOException {
        return train("  - {type: StringIndexer, params: {inputCol: kind, outputCol: label}}\n  - {type: '"
                + type.getName() + "'}\nlabel: kind\n");
    }

    @Test
    void aClassifierThatDropsTheNamesOfItsClassesIsRefusedOrWarnedOf() throws IOException {
        Shell.Result refused = trainClassifier(DropsNames.class);
        assertThat(refused.exit()).isNotZero();
        assertThat(refused.err()).contains("lacks the names of the classes", "super(data, data.names())");
        assertThat(trainClassifier(WithoutTheBase.class).ok().err()).contains("predicts 1.0 for \"tall\"");
    }

    @Test
    void aClassWithoutRowsKeepsItsPlace() {
        DataFrame rows =
                Flink.frame("features vector, label double", Row.of(Vectors.dense(0), 0), Row.of(Vectors.dense(9), 2));
        assertThat(Flink.column(new NearestMean().fit(rows).transform(rows), "prediction"))
                .containsExactly(0.0, 2.0);
        assertThatThrownBy(() -> new NearestMean()
                        .fit(Flink.frame("features vector, label double", Row.of(Vectors.dense(0), 0.5))))
                .hasMessageContaining("holds 0.5, but a label must be a whole number");
    }

    @Test
    void theExamplesRawScoreRanksRowsAsItsProbabilityDoes() {
        DataFrame rows = Flink.frame(
                "features vector, label double",
                Row.of(Vectors.dense(0), 0),
                Row.of(Vectors.dense(1), 0),
                Row.of(Vectors.dense(2), 1),
                Row.of(Vectors.dense(3), 1),
                Row.of(Vectors.dense(13), 1));
        assertThat(new BinaryClassificationEvaluator()
                        .evaluate(new NearestMean().fit(rows).transform(rows)))
                .isEqualTo(1.0);
    }

    @Test
    void probabilitiesThatAreNaNAreNoAnswer() {
        DataFrame rows =
                Flink.frame("features vector, label double", Row.of(Vectors.dense(0), 0), Row.of(Vectors.dense(9), 1));
        try (Scorer scorer = new NearestMean().fit(rows).scorer(Schema.parse("features vector"), "prediction")) {
            assertThatThrownBy(() -> scorer.score(Row.of(Vectors.dense(1e200))))
                    .isInstanceOf(MillraceException.class)
                    .hasMessageContaining("its probabilities for these features are NaN");
        }
    }

    private Shell.Result train(String rest) throws IOException {
        Files.writeString(folder.resolve("rows.csv"), "width,height,kind\n-1,0,flat\n-3,0,flat\n-2,3,flat\n4,1,tall\n");
        Path job = Files.writeString(folder.resolve("job.yaml"), """
                schema: width double, height double, kind string
                stages:
                  - {type: VectorAssembler, params: {inputCols: [width, height], outputCol: features}}
                """ + rest);
        return run("train", job);
    }

    private Shell.Result run(Object... words) {
        return Cli.run(Shell.words(words), "--input", folder.resolve("rows.csv"), "--models", folder.resolve("models"));
    }

    private Profile profile() {
        return Profile.in(Store.at(folder.resolve("models").toString()).files(1).files());
    }

    @Test
    void aClassifierIsExplainedByNameAndReported() throws IOException {
        train("""
                  - {type: StringIndexer, params: {inputCol: kind, outputCol: label}}
                  - {type: examples.NearestMean}
                label: kind
                """).ok();
        assertThat(run("predict", "--explain", 1).ok().out().lines().toList().get(2))
                .contains("\"kind\":\"flat\"", "\"margin\":18.0", "{\"name\":\"width\",\"contribution\":18.0}");
        run("models", "report", "--output", folder.resolve("report.html")).ok();
        // The mean widths are -2 and 4, so width adds 12, 24 and 18 to the flat rows. There are four rows in all.
        assertThat(Files.readString(folder.resolve("report.html")))
                .contains("Confusion matrix")
                .containsPattern("Strongest features.*width.{1,40}13\\.5");
        assertThat(profile().predicted()).containsExactly(0.75, 0.25);
    }

    @Test
    void aClusteringIsNoRegression() throws IOException {
        train("  - {type: '" + Clusterer.class.getName() + "'}\n").ok();
        assertThat(profile().predicted())
                .as("drift is judged by the clusters' shares")
                .containsExactly(0.75, 0.25);
        assertThat(run("evaluate").ok().out()).contains("silhouette").doesNotContain("rmse");
    }
}
