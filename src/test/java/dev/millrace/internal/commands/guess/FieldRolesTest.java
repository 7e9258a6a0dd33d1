package dev.millrace.internal.commands.guess;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.DataType;
import dev.millrace.internal.commands.guess.FieldRoles.Role;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class FieldRolesTest {
    private static final int ROWS = 210;

    private static Arguments field(String name, IntFunction<Object> values, Object expected) {
        return Arguments.of(name, values, expected);
    }

    static Stream<Arguments> features() {
        return Stream.of(
                field("member", i -> i % 2 == 0, Role.NUMBER),
                field("price", i -> "$" + i % 50, Role.NUMBER),
                field("rooms", i -> i % 5, Role.NUMBER),
                field("type_count", i -> i % 5, Role.NUMBER),
                field("income", i -> i * 37 % ROWS, Role.NUMBER),
                field("colour", i -> "c" + i % 5, Role.CATEGORY),
                field("branch", i -> "00" + i % 5, Role.CATEGORY),
                field("zip", i -> 10_000 + i % 10, Role.CATEGORY),
                field("store_id", i -> i % 10, Role.CATEGORY),
                field("term", i -> i % 2 == 0 ? "36 months" : "60 months", Role.CATEGORY),
                field("review", Sample::sentence, Role.TEXT),
                field("page", i -> "https://a.example/" + i, Role.URL),
                field("created_at", i -> 1_700_000_000 + i, Role.TIME),
                field("embedding", i -> List.of(i, 0.5), Role.VECTOR),
                field("tags", i -> List.of("t" + i % 5), Role.TERMS),
                field("visits", i -> List.of(Map.of("url", "https://a.example/" + i)), Role.URLS),
                field("logins", i -> List.of("2020-01-0" + (1 + i % 5)), Role.TIMES));
    }

    @ParameterizedTest(name = "{0}: {2}")
    @MethodSource("features")
    void aFieldGetsTheRoleOfWhatItHolds(String name, IntFunction<Object> values, Role role) {
        FieldRoles roles = Sample.labelOnly(ROWS).with(name, values).roles();

        assertThat(roles.features).containsOnlyKeys(role);
        assertThat(roles.of(role))
                .singleElement()
                .extracting(Leaf::path)
                .asString()
                .startsWith(name);
    }

    static Stream<Arguments> useless() {
        return Stream.of(
                field("nothing", i -> null, "it is empty"),
                field("seldom", i -> i == 5 ? 1 : null, "it is nearly always empty"),
                field("country", i -> "DE", "it is constant"),
                field("token", i -> "t" + i, "it is an id"),
                field("row", i -> i + 1, "it is an id"),
                field("churned", i -> i % 3 == 0, "it is a copy of the label"),
                field("amounts", i -> Collections.nCopies(i % 4, 0.5), "no stage takes such a list"));
    }

    @ParameterizedTest(name = "{0}: {2}")
    @MethodSource("useless")
    void aUselessFieldIsLeftOutWithTheReason(String name, IntFunction<Object> values, String why) {
        FieldRoles roles =
                Sample.of(ROWS).with(name, values).with("id", i -> "k" + i).roles();

        assertThat(roles.leftOut).isEqualTo(Map.of(name, why));
        assertThat(roles.key.path()).isEqualTo("id");
    }

    @Test
    void theKeyIsAnIdThatEveryRowHasAndIsReadAsText() {
        Sample sample = Sample.of(ROWS).with("session_id", i -> i == 0 ? null : "s" + i);
        assertThat(sample.roles().key).isNull();

        FieldRoles roles = sample.with("customer_id", i -> i * 37 % ROWS).roles();
        assertThat(roles.key.path()).isEqualTo("customer_id");
        assertThat(roles.typeOf(roles.key)).isEqualTo(DataType.STRING);
    }

    @Test
    void aKeptFieldIsNeitherAnIdNorACopy() {
        FieldRoles roles = Sample.of(ROWS)
                .with("row", i -> i)
                .with("churned", i -> i % 3 == 0)
                .roles("row", "churned");

        assertThat(roles.of(Role.NUMBER)).map(Leaf::path).containsExactly("x", "row", "churned");
    }

    @Test
    void anAmountInAnotherUnitIsACopyOfTheLabel() {
        FieldRoles roles = Sample.of(ROWS)
                .with("y", i -> i * 37 % ROWS + 0.5)
                .with("cents", i -> 100 * (i * 37 % ROWS) + 50)
                .roles();

        assertThat(roles.leftOut).isEqualTo(Map.of("cents", "it is a copy of the label"));
    }

    @Test
    void aCategoryThatGivesTheLabelAwayIsUsedWithANote() {
        FieldRoles roles = Sample.of(ROWS).with("reason", i -> "r" + i % 6).roles();

        assertThat(roles.of(Role.CATEGORY)).map(Leaf::path).containsExactly("reason");
        assertThat(roles.notes).singleElement().asString().startsWith("\"reason\" gives the label away.");
    }

    @Test
    void aRareClassDoesNotMakeEveryFieldLookLikeACopy() {
        FieldRoles roles = Sample.of(ROWS)
                .with("y", i -> i == 4 ? "fraud" : "fine")
                .with("member", i -> i % 2 == 0)
                .roles();

        assertThat(roles.leftOut).isEmpty();
        assertThat(roles.notes).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "y, 2, 0.5, true",
        "y, 20, 0, true",
        "y, 21, 0, false",
        "y, 5, 0.5, false",
        "department_code, 21, 0, true"
    })
    void numbersAreClassesIfTheyAreFewOrNamedAsCodes(String name, int distinct, double fraction, boolean classifies) {
        SchemaGuess guess =
                Sample.of(ROWS).with(name, i -> i % distinct + fraction).types();
        Leaf label = guess.leaves.stream()
                .filter(leaf -> leaf.path().equals(name))
                .findFirst()
                .orElseThrow();

        assertThat(new FieldRoles(guess, label, null, null, List.of()).classifies)
                .isEqualTo(classifies);
        assertThat(new FieldRoles(guess, label, !classifies, null, List.of()).classifies)
                .as("--task overrules the guess")
                .isEqualTo(!classifies);
    }
}
