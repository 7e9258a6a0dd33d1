package dev.millrace.internal.commands.guess;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.collect.Maps;
import dev.millrace.data.DataType;
import dev.millrace.internal.io.values.Dialect;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScalarGuessTest {
    private final ScalarGuess guess = new ScalarGuess(Dialect.UNKNOWN, true);

    /** The cells have a space between them. */
    private static List<Object> cells(String cells) {
        return List.copyOf(Splitter.on(' ').splitToList(cells));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            x          | 1 -2.5 3e2                        | double    |
            x          | TRUE false                        | boolean   |
            x          | red green                         | string    |
            x          | 0 0.5 10                          | double    |
            zip        | 10115 01067 80331                 | string    |
            phone      | +4930123456 +4989123456           | string    |
            card       | 4111111111111111 5500000000000004 | string    |
            term       | 36months 60months                 | string    |
            price      | $12 $1.50                         | double    | units=ignore
            share      | 45% 5%                            | double    | units=ignore
            x          | 1,5 2,25                          | double    | decimal=comma
            x          | 1,234.5 17                        | double    | decimal=point
            day        | 2020-01-31 2021-12-01T10:00:00Z   | timestamp |
            day        | 31/01/2020 01/02/2020             | timestamp |
            day        | 01/31/2020 01/02/2020             | timestamp |
            created_at | 1700000000 1700000500             | timestamp | epoch=seconds
            createdAt  | 1700000000000 1700000500000       | timestamp | epoch=millis
            revenue    | 1700000000 1700000500             | double    |
            created_at | 17 18                             | double    |
            """)
    void theValuesAndTheNameGiveTheTypeAndTheOptions(String name, String cells, String type, String option) {
        assertThat(guess.of(name, 0, cells(cells)).type()).hasToString(type);
        assertThat(Maps.filterKeys(guess.dialect().options(), key -> !key.equals(Dialect.DATE_ORDER)))
                .hasToString(option == null ? "{}" : "{" + option + "}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        3.25 4.5              | 3,5 2,25              | decimal is comma, and that of "a" is point
        3,5 2,25              | 3.25 4.5              | decimal is point, and that of "a" is comma
        31/01/2020 01/02/2020 | 01/31/2020 01/02/2020 | date-order is mdy, and that of "a" is dmy
        """)
    void aFieldThatContradictsAnEarlierOneStaysTextWithANote(String first, String second, String note) {
        Leaf earlier = guess.of("a", 0, cells(first));
        assertThat(guess.of("b", 0, cells(second)).type()).hasToString("string");
        assertThat(guess.notes).singleElement().asString().contains(note);
        assertThat(guess.of("a", 0, cells(first)).values()).isEqualTo(earlier.values());
    }

    @Test
    void aPointThatBecomesAMarkOfThousandsGetsANote() {
        guess.of("a", 0, cells("1.125 2.500"));
        guess.of("b", 0, cells("3,5 2,25"));
        assertThat(guess.notes).singleElement().asString().contains("In \"a\", a point is taken to group thousands");
    }

    @ParameterizedTest
    @CsvSource({"31/01/2020, dmy, 2020-02-01", "01/31/2020, mdy, 2020-01-02"})
    void oneClearDateSettlesTheOrderOfTheOthers(String clear, String order, String day) {
        Leaf leaf = guess.of("day", 0, cells(clear + " 01/02/2020"));

        assertThat(leaf.values()).containsExactly("2020-01-31T00:00:00Z", day + "T00:00:00Z");
        assertThat(guess.dialect().get(Dialect.DATE_ORDER)).isEqualTo(order);
        assertThat(guess.notes).isEmpty();
    }

    @Test
    void datesThatFitEitherOrderGetANote() {
        assertThat(guess.of("day", 0, cells("01/02/2020")).values()).containsExactly("2020-02-01T00:00:00Z");
        assertThat(guess.notes).singleElement().asString().contains("the day is taken to come before the month");
    }

    @Test
    void codesKeepTheirLeadingZeros() {
        assertThat(guess.of("zip", 0, cells("01067 1067")).values()).containsExactly("01067", "1067");
    }

    @Test
    void wordsAmongNumbersMeanNoValueButAmongTextsAreValues() {
        assertThat(guess.of("colour", 0, cells("red unknown")).values()).containsExactly("red", "unknown");
        assertThat(guess.of("x", 0, cells("1 NA ? 2")).values()).containsExactly("1.0", null, null, "2.0");
        assertThat(guess.dialect().nullValues())
                .as("a table reads NA as no value anyway")
                .containsExactly("?");
    }

    @Test
    void jsonMustBeToldOfEveryWordForNoValue() {
        ScalarGuess ofJson = new ScalarGuess(Dialect.UNKNOWN, false);

        assertThat(ofJson.of("x", 0, List.of(1, "NA", Double.NaN)).values()).containsExactly("1.0", null, null);
        assertThat(ofJson.dialect().nullValues()).containsExactly("NA");
    }

    @Test
    void aColumnWithNoValuesIsTextThatHoldsNothing() {
        Leaf leaf = guess.of("x", 0, Arrays.asList(null, "", " "));

        assertThat(leaf.type()).isEqualTo(DataType.STRING);
        assertThat(leaf.present()).isEmpty();
    }

    @Test
    void amountsInTwoUnitsAreText() {
        assertThat(guess.of("price", 0, cells("$12 €12")).type()).isEqualTo(DataType.STRING);
        assertThat(guess.notes).singleElement().asString().contains("mixes the units $ and €");
    }

    @Test
    void oneWordAmongManyNumbersIsAMistakeAndSeveralMakeText() {
        String numbers = "1 ".repeat(99);

        assertThat(guess.of("a", 0, cells(numbers + "ten")).type()).isEqualTo(DataType.DOUBLE);
        assertThat(guess.of("b", 0, cells(numbers + "ten ten")).type()).isEqualTo(DataType.STRING);
        assertThat(guess.notes).singleElement().asString().contains("\"b\" is mostly numbers", "\"ten\"");
    }

    @Test
    void countsOfDaysAreDatesOnlyIfTheUserSaysSo() {
        List<Object> days = cells("44000 44001.5");
        ScalarGuess told = new ScalarGuess(Dialect.UNKNOWN.with(Dialect.EPOCH, "spreadsheet"), true);

        assertThat(guess.of("date", 0, days).type()).isEqualTo(DataType.DOUBLE);
        assertThat(guess.notes).singleElement().asString().contains("--epoch spreadsheet");
        assertThat(told.of("date", 0, days).values()).containsExactly("2020-06-18T00:00:00Z", "2020-06-19T12:00:00Z");
    }
}
