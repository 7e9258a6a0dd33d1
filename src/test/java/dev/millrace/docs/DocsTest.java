package dev.millrace.docs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.internal.commands.jobfile.KeyReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The docs' generated parts are current. `make docs` runs this with -Dupdate, which rewrites them. */
class DocsTest {
    private static final Pattern EXAMPLE =
            Pattern.compile("(?s)(\\[`(examples/\\w+\\.java)`]\\([^)]*\\):\n\n```java\n).*?```");

    private static void assertCurrent(Path page, String wanted) throws IOException {
        if (Boolean.getBoolean("update")) {
            Files.writeString(page, wanted);
        }
        assertThat(page).as("run `make docs`").content(UTF_8).isEqualTo(wanted);
    }

    private static List<Path> pages() throws IOException {
        try (Stream<Path> docs = Files.list(Path.of("docs"))) {
            return Stream.concat(
                            Stream.of(Path.of("README.md"), Path.of("CHANGELOG.md"), Path.of("CONTRIBUTING.md")),
                            docs.filter(page -> page.toString().endsWith(".md")))
                    .toList();
        }
    }

    private static String snippet(String file) {
        try {
            return Files.readString(Path.of(file))
                            .replaceAll("(?s).*// docs:start\n(.*?)\\s*// docs:end.*", "$1")
                            .stripIndent()
                    + "\n";
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void theStageReferenceIsCurrent() throws IOException {
        assertCurrent(Path.of("docs/stages.md"), StageReference.text());
    }

    @Test
    void theKeysOfEachCommandAreCurrent() throws IOException {
        Map<Set<KeyReader>, List<String>> keys = new TreeMap<>(
                Comparator.<Set<KeyReader>>comparingInt(each -> -each.size()).thenComparing(Object::toString));
        for (Key key : Key.values()) {
            keys.computeIfAbsent(key.readers(), unused -> new ArrayList<>()).add("`" + key + "`");
        }
        StringBuilder table = new StringBuilder("| Commands | Keys |\n|---|---|\n");
        keys.forEach(
                (readers, names) -> table.append("| " + describe(readers) + " | " + String.join(", ", names) + " |\n"));
        Path page = Path.of("docs/jobs.md");
        assertThat(page).content(UTF_8).contains("| Commands | Keys |");
        assertCurrent(
                page, Files.readString(page).replaceFirst("\\| Commands \\| Keys \\|\n(\\|.*\n)*", table.toString()));
    }

    private static String describe(Set<KeyReader> readers) {
        Set<KeyReader> others = EnumSet.complementOf(EnumSet.copyOf(readers));
        if (others.isEmpty()) {
            return "All";
        }
        boolean most = others.size() < readers.size() / 2;
        return (most ? others : readers)
                .stream().map(each -> "`" + each + "`").collect(Collectors.joining(", ", most ? "All but " : "", ""));
    }

    @Test
    void codeIsTakenFromTheExamples() throws IOException {
        for (Path page : pages()) {
            assertCurrent(
                    page,
                    EXAMPLE.matcher(Files.readString(page))
                            .replaceAll(found ->
                                    Matcher.quoteReplacement(found.group(1) + snippet(found.group(2)) + "```")));
        }
    }

    @Test
    void linksLeadToFiles() throws IOException {
        for (Path page : pages()) {
            assertThat(Pattern.compile("]\\((?!http)([\\w./-]+)[#)]")
                            .matcher(Files.readString(page))
                            .results()
                            .map(link -> page.resolveSibling(link.group(1))))
                    .allMatch(Files::exists);
        }
    }

    @Test
    void linksLeadToHeadings() throws IOException {
        for (Path page : pages()) {
            for (MatchResult link : Pattern.compile("]\\(([\\w./-]*)#([^)]+)\\)")
                    .matcher(Files.readString(page))
                    .results()
                    .toList()) {
                assertThat(Files.readAllLines(link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1))))
                        .filteredOn(line -> line.startsWith("#"))
                        .map(line -> line.toLowerCase(Locale.ROOT)
                                .replaceAll("[^\\w -]", "")
                                .strip()
                                .replace(' ', '-'))
                        .as(page + " links to " + link.group())
                        .contains(link.group(2));
            }
        }
    }
}
