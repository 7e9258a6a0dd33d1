package dev.millrace.tuning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.common.collect.Lists;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.evaluation.RegressionEvaluator;
import dev.millrace.feature.VectorAssembler;
import dev.millrace.param.ParamMap;
import dev.millrace.pipeline.Component;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.Search;
import dev.millrace.regression.BoostedTreesRegressor;
import dev.millrace.support.Flink;
import examples.Centre;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class GroupAndTimeFoldsTest {
    /** It predicts each row's distance from the mean of x in training, so the error in a fold is that mean. */
    private static <S extends Search<S, ?>> S ofTheMean(S search) {
        return search.setEstimator(Pipeline.of(new Centre().setInputCol("x").setOutputCol("prediction")))
                .setEvaluator(new RegressionEvaluator().setLabelCol("x"))
                .setEstimatorParamMaps(List.of(new ParamMap()));
    }

    /** Each row's x is its time. */
    private static DataFrame at(int... times) {
        return Flink.frame(
                "t timestamp, x double",
                IntStream.of(times)
                        .mapToObj(time -> Row.of(Instant.ofEpochSecond(time), time))
                        .toArray(Row[]::new));
    }

    @Test
    void eachFoldTrainsOnTheEarlierRowsAndTheOrderIsSaved(@TempDir Path folder) {
        CrossValidatorModel model =
                ofTheMean(new CrossValidator()).setTimeCol("t").fit(at(8, 1, 7, 2, 6, 3, 5, 4));
        assertThat(model.scores().metrics()[0]).containsExactly(1.5, 2.5, 3.5);
        model.save(folder + "/model");
        assertThat(Component.load(folder + "/model", CrossValidatorModel.class).getTimeCol())
                .isEqualTo("t");

        assertThat(ofTheMean(new TrainValidationSplit())
                        .setTimeCol("t")
                        .fit(at(4, 1, 3, 2))
                        .validationMetrics())
                .containsExactly(2);
    }

    @Test
    void tiesStayTogetherAndLeaveNoFoldEmpty() {
        CrossValidator search = ofTheMean(new CrossValidator()).setNumFolds(2).setTimeCol("t");
        assertThat(search.fit(at(1, 1, 1, 1, 1, 1, 1, 9, 20)).scores().metrics()[0])
                .containsExactly(1, 2);
        assertThat(search.fit(at(2, 4, 9, 9, 9, 9, 9, 9, 9)).scores().metrics()[0])
                .containsExactly(2, 3);
        assertThatThrownBy(() -> search.fit(at(1, 1, 2, 2)))
                .hasMessageContaining("timeCol \"t\" needs at least 3 different values");
    }

    @Test
    void aGroupIsInOneFoldInAnyOrderOfTheRows() {
        CrossValidator search = ofTheMean(new CrossValidator()).setGroupCol("user");
        List<Row> rows = IntStream.range(0, 12)
                .mapToObj(i -> Row.of("u" + i % 3, 2 << i % 3, i))
                .toList();
        Function<List<Row>, double[]> means =
                each -> search.fit(Flink.frame("user string, x double, i int", each.toArray(Row[]::new)))
                        .scores()
                        .metrics()[0];
        assertThat(means.apply(rows)).containsExactlyInAnyOrder(3, 5, 6).isEqualTo(means.apply(Lists.reverse(rows)));
    }

    @Test
    void boostingWithinASearchValidatesOnItsLatestRows() {
        BoostedTreesRegressor trees = new BoostedTreesRegressor()
                .setLabelCol("x")
                .setValidationFraction(0.25)
                .setMaxIter(1)
                .setRegParam(1e12);
        DataFrame rows = at(8, 1, 7, 2, 6, 3, 5, 4);
        TrainValidationSplitModel model = ofTheMean(new TrainValidationSplit())
                .setEstimator(
                        Pipeline.of(new VectorAssembler().setInputCols("x").setOutputCol("features"), trees))
                .setTimeCol("t")
                .fit(rows);
        // The penalty leaves the mean of the rows that were trained on.
        assertThat((Double) Flink.column(model.transform(rows), "prediction").get(0))
                .isCloseTo(3.5, within(1e-6));
    }

    @Test
    void wrongColumnsAreRefusedBeforeAnyJob() {
        Schema schema = Schema.parse("user string, t long, x double");
        assertThatThrownBy(
                        () -> ofTheMean(new CrossValidator()).setTimeCol("user").transformSchema(schema))
                .hasMessageContaining("a timestamp or a number");
        assertThatThrownBy(
                        () -> ofTheMean(new CrossValidator()).setGroupCol("usr").transformSchema(schema))
                .hasMessageContaining("no column \"usr\"");
        assertThatThrownBy(() -> ofTheMean(new CrossValidator())
                        .setGroupCol("user")
                        .setTimeCol("t")
                        .transformSchema(schema))
                .hasMessageContaining("not both");
    }
}
