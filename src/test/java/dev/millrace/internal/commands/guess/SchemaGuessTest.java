package dev.millrace.internal.commands.guess;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.Schema;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SchemaGuessTest {
    @Test
    void recordsAndListsKeepTheirShape() {
        SchemaGuess guess = Sample.labelOnly(10)
                .with("order", i -> Map.of("returned", i % 2 == 0))
                .with("visits", i -> Collections.nCopies(i % 3, Map.of("url", "http://a.example")))
                .with("late", i -> i == 9 ? 1 : null)
                .types();

        assertThat(guess.schema())
                .isEqualTo(Schema.parse(
                        "y string, order struct<returned: boolean>, visits array<struct<url: string>>, late double"));
        assertThat(guess.leaves)
                .map(leaf -> leaf.path() + " " + leaf.depth())
                .containsExactly("y 0", "order.returned 0", "visits.url 1", "late 0");
    }

    @Test
    void listsOfNumbersAreVectorsOnlyIfAllHaveOneLength() {
        Schema schema = Sample.labelOnly(10)
                .with("even", i -> i == 0 ? null : List.of(i, 0.5))
                .with("ragged", i -> Collections.nCopies(2 + i % 2, i))
                .with("sparse", i -> Map.of("size", 9, "indices", List.of(1), "values", List.of(i)))
                .types()
                .schema();

        assertThat(schema).isEqualTo(Schema.parse("y string, even vector, ragged array<double>, sparse vector"));
    }

    @Test
    void cellsThatAllHoldJsonAreUnpacked() {
        Schema schema = Sample.labelOnly(10)
                .with("tags", i -> i == 0 ? "NA" : "[\"a\", \"b\"]")
                .with("title", i -> i == 0 ? "[draft] a title" : "[1]")
                .types()
                .schema();

        assertThat(schema).isEqualTo(Schema.parse("y string, tags array<string>, title string"));
    }

    @Test
    void aFieldThatNoColumnCanHoldIsLeftOutWithTheReason() {
        SchemaGuess guess = Sample.labelOnly(300)
                .with("mixed", i -> i % 2 == 0 ? List.of("a") : "a")
                .with("counts", i -> Map.of("word" + i, 1))
                .with("image", i -> new byte[] {-1})
                .with("two\nlines", i -> 1)
                .types();

        assertThat(guess.schema().names()).containsExactly("y");
        assertThat(guess.unusable)
                .isEqualTo(Map.of(
                        "mixed", "its values have different shapes",
                        "counts", "it has no fixed fields",
                        "image", "it holds bytes",
                        "two\nlines", "its name cannot be written"));
    }

    @Test
    void columnsWithoutANameOfTheirOwnAreLeftOut() {
        SchemaGuess guess = Sample.of(10).underHeader("y", "x", " x", "").types();

        assertThat(guess.schema().names()).containsExactly("y");
        assertThat(guess.unusable)
                .isEqualTo(Map.of("x", "several columns have its name", "(blank)", "it has no name of its own"));
    }
}
