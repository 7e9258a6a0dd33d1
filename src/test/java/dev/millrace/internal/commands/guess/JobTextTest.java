package dev.millrace.internal.commands.guess;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.data.Schema;
import dev.millrace.internal.commands.jobfile.Node;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JobTextTest {
    private static final int ROWS = 210;

    private static Map<String, Node> keys(Sample sample) {
        return Node.parse("job.yaml", sample.job().text(Map.of("input", "my data.csv")), false)
                .map();
    }

    @Test
    void theFileStartsWithTheGuessesAndHasOnlyTheFieldsThatAreUsed() {
        Sample sample = Sample.of(ROWS)
                .with("id", i -> i)
                .with("zip", i -> "0" + i % 5)
                .with("nothing", i -> null)
                .with("size", i -> i % 5 == 0 ? "?" : i % 4);
        Map<String, Node> keys = keys(sample);

        assertThat(sample.job().text(Map.of())).startsWith("""
                # Predicts "y", one of 2 classes, with BoostedTreesClassifier. Guessed from 210 rows.
                # Rows by class: no (140), yes (70).
                # The key is "id".
                # Numbers: x, size.
                # Categories: zip.
                # Left out, since it is empty: nothing.
                # Some values are missing in: size.
                schema:""");
        assertThat(Schema.parse(keys.get("schema").text()))
                .isEqualTo(Schema.parse("y string, x double, id string, zip string, size double"));
        assertThat(Stream.of("key", "label", "positive-class", "input")
                        .map(key -> keys.get(key).text()))
                .containsExactly("id", "y", "yes", "my data.csv");
        assertThat(keys.get("null-values").list()).map(Node::text).containsExactly("?");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Total Charges",
                "a: b",
                "a, b",
                "it's",
                "say \"no\"",
                "`tick`",
                "# of rooms",
                "a #b",
                "Sepal.Length",
                "null",
                "007",
                "größe",
                "a<b>",
                "- x",
                "{a}"
            })
    void anOddNameSurvivesInTheSchemaAndInTheStages(String name) {
        Map<String, Node> keys = keys(Sample.labelOnly(ROWS).with(name, Sample::sentence));

        assertThat(Schema.parse(keys.get("schema").text()).names()).containsExactly("y", name);
        assertThat(keys.get("stages")
                        .list()
                        .get(0)
                        .map()
                        .get("params")
                        .map()
                        .get("inputCol")
                        .text())
                .isEqualTo(name);
    }

    @Test
    void aRareClassIsNamedAndIsThePositiveOne() {
        Sample sample = Sample.of(ROWS).with("y", i -> i < 2 ? "fraud" : "fine");

        assertThat(sample.job().guesses())
                .contains(
                        "Rows by class: fine (208), fraud (2).",
                        "With under 20 rows, one class is hard to learn and to measure.");
        assertThat(keys(sample).get("positive-class").text()).isEqualTo("fraud");
        assertThat(sample.takenFrom(10 * ROWS).job().guesses()).noneMatch(line -> line.contains("hard to learn"));
    }

    @Test
    void aWordThatIsAClassIsNeverAWordForNoValue() {
        Sample sample = Sample.of(ROWS)
                .with("y", i -> i % 3 == 0 ? "unknown" : "known")
                .with("size", i -> i % 5 == 0 ? "unknown" : i % 4);

        assertThat(keys(sample)).doesNotContainKey("null-values");
        assertThat(sample.job().guesses())
                .anyMatch(line -> line.startsWith("Some classes may mean that the label is missing: unknown."));
    }

    @Test
    void aLabelThatCannotBeLearnedIsAnErrorThatSaysWhy() {
        assertThatThrownBy(Sample.of(ROWS).with("y", i -> null)::job)
                .hasMessage("the label \"y\" has no value in 210 rows");
        assertThatThrownBy(Sample.of(ROWS).with("y", i -> "a")::job)
                .hasMessage("the label \"y\" has only one value in 210 rows");
        assertThatThrownBy(Sample.of(ROWS).with("y", i -> "a" + i)::job)
                .hasMessageEndingWith("Is it an id rather than a class?");
        assertThatThrownBy(Sample.of(ROWS).with("y", i -> "2020-01-0" + (1 + i % 5))::job)
                .hasMessageEndingWith("is a time, which cannot be predicted");
        assertThatThrownBy(Sample.of(ROWS).with("x", i -> 1)::job)
                .hasMessage("no field is left to predict from; \"x\": it is constant");
    }
}
