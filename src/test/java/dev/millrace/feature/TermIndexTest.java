package dev.millrace.feature;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.pipeline.Scorer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class TermIndexTest {
    @Test
    void itNumbersTermsAsAMapWould() {
        Random random = new Random(1);
        TermIndex index = new TermIndex();
        Map<String, Integer> expected = new LinkedHashMap<>();
        for (int i = 0; i < 200_000; i++) {
            String term;
            if (i == 7) {
                term = "x".repeat(70_000);
            } else if (i % 50 == 0) {
                term = "";
            } else {
                term = "\u4e16".repeat(i % 2) + Integer.toString(random.nextInt(90_000), 36);
            }
            assertThat(index.indicesOf(List.of(term))).containsExactly(expected.getOrDefault(term, -1));
            assertThat(index.addAll(Arrays.asList(term, null)))
                    .containsExactly(expected.computeIfAbsent(term, unused -> expected.size()), -1);
        }
        assertThat(index.terms()).isEqualTo(List.copyOf(expected.keySet()));
    }

    @Test
    void theTokenizerSplitsAsTheRegularExpressionDoes() {
        Random random = new Random(2);
        try (Scorer scorer =
                new Tokenizer().setInputCol("text").setOutputCol("words").scorer(Schema.parse("text string"))) {
            for (int i = 0; i < 5000; i++) {
                String text = random.ints(random.nextInt(7), 0, 9)
                        .mapToObj(at -> "ab \t\n\013\f\u001c\u00a0".substring(at, at + 1))
                        .collect(Collectors.joining());
                assertThat(scorer.score(Row.of(text)).orElseThrow().get("words"))
                        .isEqualTo(List.of(text.split("\\s")));
            }
        }
    }
}
