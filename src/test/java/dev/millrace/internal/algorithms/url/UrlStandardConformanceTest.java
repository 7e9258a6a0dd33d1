package dev.millrace.internal.algorithms.url;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.millrace.PublicData;
import java.io.IOException;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;

/** The absolute http(s) cases of the URL Standard's web-platform-tests. docs/urls.md quotes the counts. */
class UrlStandardConformanceTest {
    private enum Outcome {
        SAME_HOST,
        BOTH_REJECT,
        WWW_STRIPPED,
        EMPTY_LABEL_REJECTED,
        PUNCTUATION_REJECTED
    }

    @Test
    void everyAbsoluteHttpCaseAgreesOrDiffersOnPurpose() throws IOException {
        Map<Outcome, Integer> counts = new EnumMap<>(Outcome.class);
        for (JsonNode test : new ObjectMapper()
                .readTree(PublicData.file("wpt-url/urltestdata.json").toFile())) {
            if (test.isObject()
                    && isAbsoluteHttp(
                            test.get("input").asText(), test.path("base").asText(""))) {
                counts.merge(
                        outcome(
                                test.get("input").asText(),
                                test.path("hostname").textValue()),
                        1,
                        Integer::sum);
            }
        }
        assertThat(counts)
                .isEqualTo(Map.of(
                        Outcome.SAME_HOST, 161,
                        Outcome.BOTH_REJECT, 198,
                        Outcome.WWW_STRIPPED, 20,
                        Outcome.EMPTY_LABEL_REJECTED, 3,
                        Outcome.PUNCTUATION_REJECTED, 1));
    }

    /** Without two slashes, "http:a" is relative to a base of the same scheme. */
    private static boolean isAbsoluteHttp(String input, String base) {
        String url = input.trim().replaceAll("[\t\n\r]", "").toLowerCase(Locale.ROOT);
        String scheme = url.substring(0, url.indexOf(':') + 1);
        return scheme.matches("https?:") && (!base.startsWith(scheme) || url.matches("(?s)https?:[/\\\\]{2}.*"));
    }

    private static Outcome outcome(String input, String expected) {
        String actual = Domains.host(input);
        if (Objects.equals(actual, expected)) {
            return expected == null ? Outcome.BOTH_REJECT : Outcome.SAME_HOST;
        }
        assertThat(expected)
                .as("the standard's host for %s, where ours is %s", input, actual)
                .isNotNull();
        if (actual != null) {
            assertThat("www." + actual).as(input).isEqualTo(expected);
            return Outcome.WWW_STRIPPED;
        }
        if (expected.startsWith(".") || expected.contains("..")) {
            return Outcome.EMPTY_LABEL_REJECTED;
        }
        assertThat(expected).as(input).containsPattern("[!\"$&'()*+,;=`{}~]");
        return Outcome.PUNCTUATION_REJECTED;
    }
}
