package dev.millrace.internal.commands.guess;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import dev.millrace.internal.commands.jobfile.Node;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StageGuessTest {
    private static final int ROWS = 210;

    private static List<Map<String, Node>> stages(Sample sample) {
        StageGuess guess = new StageGuess(
                sample.roles(), sample.types().schema(), sample.untyped().estimate());
        return Node.parse("stages", String.join("\n", guess.lines()), false).list().stream()
                .map(Node::map)
                .toList();
    }

    private static List<String> types(Sample sample) {
        return stages(sample).stream().map(stage -> stage.get("type").text()).toList();
    }

    private static Map<String, String> modelParams(Sample sample) {
        return Maps.transformValues(
                Iterables.getLast(stages(sample)).get("params").map(), Node::text);
    }

    @Test
    void aTableGetsBoostedTrees() {
        Sample table = Sample.of(ROWS)
                .with("colour", i -> "c" + i % 5)
                .with("page", i -> "https://a.example/" + i)
                .with("day", i -> "2020-01-0" + (1 + i % 5));

        assertThat(types(table))
                .containsExactly(
                        "DateFeatures",
                        "Url2DomainTransformer",
                        "StringIndexer",
                        "VectorAssembler",
                        "StringIndexer",
                        "BoostedTreesClassifier");
        assertThat(types(table.with("y", i -> i % 11 + 0.5))).endsWith("VectorAssembler", "BoostedTreesRegressor");
    }

    @Test
    void aTextGetsALinearModelOfItsHashedWords() {
        Sample texts = Sample.labelOnly(ROWS).with("review", Sample::sentence);

        assertThat(types(texts))
                .containsExactly(
                        "RegexTokenizer", "HashingTF", "IDF", "Normalizer", "StringIndexer", "LogisticRegression");
        assertThat(types(texts.with("y", i -> i % 11 + 0.5))).endsWith("Normalizer", "LinearRegression");
    }

    @ParameterizedTest
    @CsvSource({"4, LogisticRegression", "5, BoostedTreesClassifier"})
    void aListOfTermsBesideMoreThanFourFieldsIsPartOfATable(int others, String model) {
        Sample sample = Sample.labelOnly(ROWS).with("tags", i -> List.of("t" + i % 5));
        IntStream.range(0, others).forEach(column -> sample.with("x" + column, i -> i % 7));

        assertThat(types(sample)).endsWith(model);
    }

    @Test
    void aLinearModelGetsTheHourAndWeekdayButNoDate() {
        Sample sample =
                Sample.labelOnly(ROWS).with("review", Sample::sentence).with("day", i -> "2020-01-0" + (1 + i % 5));

        assertThat(types(sample)).contains("VisitTimeFeatures").doesNotContain("DateFeatures");
    }

    @Test
    void thePenaltyFallsAsTheInputGrows() {
        Sample texts = Sample.labelOnly(ROWS).with("review", Sample::sentence);

        assertThat(modelParams(texts.takenFrom(1000))).containsEntry("regParam", "0.0001");
        assertThat(modelParams(texts.takenFrom(10_000))).containsEntry("regParam", "0.00001");
    }

    @Test
    void treesStopEarlyUnlessTheRowsAreFewOrAClassIsRare() {
        Sample rare = Sample.of(ROWS).with("y", i -> i == 4 ? "fraud" : "fine");

        assertThat(modelParams(Sample.of(ROWS).takenFrom(5000))).containsKey("validationFraction");
        assertThat(modelParams(Sample.of(ROWS))).doesNotContainKey("validationFraction");
        assertThat(modelParams(rare.takenFrom(5000)))
                .doesNotContainKey("validationFraction")
                .containsEntry("minChildWeight", "0.1");
    }

    @Test
    void newColumnsAvoidTheNamesOfTheInputAndOfEachOther() {
        Sample sample = Sample.of(ROWS).with("a b", Sample::sentence).with("a-b", Sample::sentence);
        Stream.of("features", "labelIndex", "prediction", "a_b_words").forEach(name -> sample.with(name, i -> i % 7));

        assertThat(stages(sample).stream()
                        .flatMap(stage ->
                                Stream.ofNullable(stage.get("params").map().get("outputCol")))
                        .map(Node::text))
                .hasSize(6)
                .doesNotHaveDuplicates()
                .doesNotContainAnyElementsOf(sample.types().schema().names());
        assertThat(modelParams(sample))
                .containsEntry("featuresCol", "features_")
                .containsEntry("labelCol", "labelIndex_")
                .containsEntry("predictionCol", "prediction_");
    }
}
