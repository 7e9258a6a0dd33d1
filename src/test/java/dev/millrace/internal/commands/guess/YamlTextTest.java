package dev.millrace.internal.commands.guess;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.commands.jobfile.Node;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class YamlTextTest {
    private static final List<String> PIECES = List.of(
            "a", "1", "null", "true", "~", " ", ": ", " #", ",", "-", "?", "'", "\"", "\\", "[", "]", "{", "}", "&",
            "*", "!", "|", ">", "%", "@", "`", "$", ".", "/", "<<", "=", "é", "😀", "\t", "\n", "\u0085", "\u00a0",
            "\u2028", "\ufeff", "\uffff");

    @Property(seed = "1", tries = 500)
    void anyTextReadsBackAsAValueAnItemAndAKey(@ForAll long seed) {
        Random random = new Random(seed);
        String text = random.ints(random.nextInt(1, 4), 0, PIECES.size())
                .mapToObj(PIECES::get)
                .collect(Collectors.joining());
        List<String> lines = new ArrayList<>(List.of(YamlText.comment(text)));
        lines.addAll(YamlText.entry("value", text));
        lines.addAll(YamlText.entry("list", List.of(text, text)));
        lines.addAll(YamlText.entry("map", Map.of(text, "x")));

        Map<String, Node> read =
                Node.parse("job.yaml", String.join("\n", lines), false).map();

        assertThat(read).containsOnlyKeys("value", "list", "map");
        assertThat(read.get("value").text()).isEqualTo(text);
        assertThat(read.get("list").list()).map(Node::text).containsExactly(text, text);
        assertThat(read.get("map").map()).containsOnlyKeys(text);
    }

    @Example
    void onlyWhatNeedsQuotesGetsThem() {
        assertThat(YamlText.value(List.of("../data/a.csv", "$label", new BigDecimal("1.0E-5"), "Null", "it's", "a b")))
                .isEqualTo("[../data/a.csv, $label, 0.00001, 'Null', 'it''s', 'a b']");
    }

    @Example
    void aLongListBreaksBetweenItems() {
        String item = "x".repeat(50);

        assertThat(YamlText.wrapped("a: [", "  ", List.of(item, item, item), "]"))
                .containsExactly("a: [" + item + ", " + item + ",", "  " + item + "]");
    }
}
