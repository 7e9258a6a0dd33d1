package dev.millrace.internal.algorithms.url;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.PublicData;
import java.io.IOException;
import java.net.IDN;
import java.nio.file.Files;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;

/** The Public Suffix List's own tests. docs/urls.md quotes the counts. */
class PublicSuffixConformanceTest {
    private enum Outcome {
        AGREES,
        AGREES_IN_PUNYCODE,
        SUFFIX_STAYS
    }

    @Test
    void everyCaseAgreesOrDiffersOnPurpose() throws IOException {
        Map<Outcome, Integer> counts = new EnumMap<>(Outcome.class);
        for (String line : Files.readAllLines(PublicData.file("psl-tests/tests.txt"))) {
            if (!line.isBlank() && !line.startsWith("//")) {
                String[] fields = line.split(" ", 2);
                counts.merge(outcome(fields[0], fields[1].equals("null") ? null : fields[1]), 1, Integer::sum);
            }
        }
        assertThat(counts)
                .isEqualTo(Map.of(Outcome.AGREES, 60, Outcome.AGREES_IN_PUNYCODE, 7, Outcome.SUFFIX_STAYS, 11));
    }

    private static Outcome outcome(String input, String expected) {
        String actual = Domains.registrable(input);
        if (Objects.equals(actual, expected)) {
            return Outcome.AGREES;
        }
        // The JDK's converter is a second opinion, and is right for these names.
        assertThat(actual).as(input).isEqualTo(IDN.toASCII(expected == null ? input : expected));
        return expected == null ? Outcome.SUFFIX_STAYS : Outcome.AGREES_IN_PUNYCODE;
    }
}
