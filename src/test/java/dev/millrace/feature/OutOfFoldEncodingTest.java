package dev.millrace.feature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.evaluation.RegressionEvaluator;
import dev.millrace.param.ParamMap;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.PipelineStage;
import dev.millrace.regression.LinearRegression;
import dev.millrace.regression.LinearRegressionModel;
import dev.millrace.support.Flink;
import dev.millrace.tuning.CrossValidator;
import dev.millrace.tuning.CrossValidatorModel;
import dev.millrace.tuning.ParamGridBuilder;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class OutOfFoldEncodingTest {
    private static final Schema SCHEMA = Schema.parse("seller double, label double");

    /** Each seller has one row, so a code either is that row's label or knows nothing of it. */
    private static final List<Row> SINGLES = rows(400, 400);

    private static List<Row> rows(int count, int sellers) {
        Random random = new Random(1);
        return IntStream.range(0, count)
                .mapToObj(i -> Row.of(i % sellers, random.nextInt(2)))
                .toList();
    }

    private static TargetEncoder encoder(int folds) {
        return new TargetEncoder()
                .setId("te")
                .setInputCol("seller")
                .setOutputCol("code")
                .setTargetType("continuous")
                .setHandleInvalid("keep")
                .setNumFolds(folds);
    }

    private static Pipeline after(PipelineStage<?> encoding) {
        return Pipeline.of(
                encoding,
                new VectorAssembler().setInputCols("code").setOutputCol("features"),
                new LinearRegression().setId("lr").setRegParam(0.001));
    }

    private static PipelineModel fit(PipelineStage<?> stage, List<Row> rows, int parallelism) {
        return Pipeline.of(stage).fit(DataFrame.of(Flink.env(parallelism), SCHEMA, rows));
    }

    /** The objective on the rows that the regression was fitted on, which is near 0 only if the codes have told it their labels. */
    private static double loss(PipelineModel model) {
        return model.stage("lr", LinearRegressionModel.class).summary().objective();
    }

    private static CrossValidator search(Pipeline tuned, List<ParamMap> grid) {
        return new CrossValidator()
                .setId("cv")
                .setEstimator(tuned)
                .setEvaluator(new RegressionEvaluator())
                .setEstimatorParamMaps(grid)
                .setNumFolds(2)
                .setCollectSubModels(true);
    }

    @Test
    void laterStagesDoNotSeeARowsOwnLabelButTheModelHasAllRows() {
        PipelineModel leaking = fit(after(encoder(0)), SINGLES, 2);
        PipelineModel honest = fit(after(Pipeline.of(Pipeline.of(encoder(5)))), SINGLES, 2);
        assertThat(loss(leaking)).isLessThan(0.01);
        assertThat(loss(honest)).isGreaterThan(0.1);
        assertThat(honest.scorer(SCHEMA, "code").scoreAll(SINGLES))
                .isEqualTo(leaking.scorer(SCHEMA, "code").scoreAll(SINGLES));
    }

    @Test
    void theCodesKeepWhatTheOtherRowsOfAValueTell() {
        List<Row> rows =
                IntStream.range(0, 400).mapToObj(i -> Row.of(i % 10, i % 2)).toList();
        assertThat(loss(fit(after(encoder(5)), rows, 2))).isEqualTo(loss(fit(after(encoder(0)), rows, 2)));
    }

    @Test
    void theRowsOfAGroupDoNotEncodeEachOtherIfTheEncoderItselfNamesTheGroup() {
        List<Row> repeated =
                Collections.nCopies(4, SINGLES).stream().flatMap(List::stream).toList();
        CrossValidator search =
                search(after(encoder(5)), List.of(new ParamMap())).setGroupCol("seller");

        assertThat(loss(fit(after(encoder(5)), repeated, 2))).isLessThan(0.01);
        assertThat(loss(fit(after(encoder(5).setGroupCol("seller")), repeated, 2)))
                .isGreaterThan(0.1);
        assertThat(loss((PipelineModel) fit(search, repeated, 2)
                        .stage("cv", CrossValidatorModel.class)
                        .bestModel()))
                .isLessThan(0.01);
    }

    @Test
    void theFoldsFollowTheSeedAndNotTheParallelism() {
        List<Row> rows = rows(600, 100);
        double one = loss(fit(after(encoder(3).setSmoothing(2)), rows, 1));
        assertThat(loss(fit(after(encoder(3).setSmoothing(2)), rows, 3))).isEqualTo(one);
        assertThat(loss(fit(after(encoder(3).setSmoothing(2).setSeed(7)), rows, 1)))
                .isNotEqualTo(one);
    }

    @Test
    void candidatesThatShareAnEncoderAllGetItsCodesOutOfFold() {
        TargetEncoder encoder = encoder(0);
        Pipeline tuned = after(Pipeline.of(encoder));
        List<ParamMap> grid = new ParamGridBuilder()
                .addGrid(encoder.numFolds(), List.of(0, 5))
                .addGrid(((LinearRegression) tuned.getStages().get(2)).regParam(), 0.001, 0.002)
                .build();
        CrossValidatorModel model = fit(search(tuned, grid), SINGLES, 2).stage("cv", CrossValidatorModel.class);
        for (List<Model<?>> fold : model.subModels()) {
            assertThat(fold.stream().map(each -> loss((PipelineModel) each) > 0.1))
                    .containsExactly(false, false, true, true);
        }
    }

    @Test
    void theStagesAfterASearchGetItsBestEncodersCodesOutOfFold() {
        Pipeline tuned = after(encoder(5));
        LinearRegression later = new LinearRegression().setId("later").setPredictionCol("second");
        PipelineModel model = fit(Pipeline.of(search(tuned, List.of(new ParamMap())), later), SINGLES, 2);
        assertThat(model.stage("later", LinearRegressionModel.class).summary().objective())
                .isGreaterThan(0.1);
    }

    @Test
    void oneFoldIsRefused() {
        assertThatThrownBy(() -> encoder(1)).hasMessageContaining("must be 0, or between 2 and 100");
    }

    @Test
    void aValueThatTheOtherFoldsLackGetsACodeThatSaysNothingOfItsLabel() {
        List<Row> rows =
                IntStream.range(0, 400).mapToObj(i -> Row.of(i % 10, i % 2)).toList();
        PipelineModel model = fit(after(encoder(5).setSmoothing(10).setGroupCol("seller")), rows, 2);
        assertThat(model.scorer(SCHEMA, "prediction").scoreAll(rows))
                .allMatch(row -> Math.abs(row.getDouble("prediction") - 0.5) < 1e-9);
    }
}
