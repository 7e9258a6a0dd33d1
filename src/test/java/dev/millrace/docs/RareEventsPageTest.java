package dev.millrace.docs;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import dev.millrace.PublicData;
import dev.millrace.internal.cli.Cli;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of docs/rare-events.md, and finds the figures that the page shows in what they print. */
@Tag("slow")
@Timeout(300)
class RareEventsPageTest {
    private static final Pattern COMMANDS = Pattern.compile("(?s)```sh\n(.*?)```(.*?)(?=```sh|\\z)");
    private static final Pattern PRINTED = Pattern.compile("(?s)```text\n(.*?)```");
    private static final Pattern THRESHOLD_ROW =
            Pattern.compile("(?m)^\\| ([\\d.]+) \\| (\\d+) \\| ([\\d.]+) \\| ([\\d.]+) \\|$");

    @TempDir
    Path folder;

    @Test
    void theCommandsPrintWhatThePageSays() throws IOException {
        try (InputStream clicks =
                new GZIPInputStream(Files.newInputStream(PublicData.file("ad-clicks/train_sample.csv.gz")))) {
            Files.copy(clicks, folder.resolve("train_sample.csv"));
        }
        int checked = 0;
        for (MatchResult part : COMMANDS.matcher(Files.readString(Path.of("docs/rare-events.md")))
                .results()
                .toList()) {
            List<List<String>> outputs = part.group(1).lines().map(this::run).toList();
            for (MatchResult shown : PRINTED.matcher(part.group(2)).results().toList()) {
                assertThat(Iterables.getLast(outputs)).containsSubsequence(linesOf(shown.group(1)));
                checked++;
            }
            for (MatchResult row :
                    THRESHOLD_ROW.matcher(part.group(2)).results().toList()) {
                assertThat(outputs)
                        .anySatisfy(lines -> assertThat(lines)
                                .contains(
                                        "threshold " + row.group(1),
                                        "flaggedRows " + row.group(2),
                                        "positivePrecision " + row.group(3),
                                        "positiveRecall " + row.group(4)));
                checked++;
            }
        }
        assertThat(checked).isEqualTo(6);
    }

    /** Millrace's own commands run in this JVM, whose working folder is not the page's. */
    private List<String> run(String command) {
        List<String> words = Splitter.on(' ').splitToList(command);
        List<String> arguments = words.stream()
                .skip(1)
                .map(word -> word.startsWith("ads/") ? folder.resolve(word).toString() : word)
                .toList();
        Shell.Result result = words.get(0).equals("bin/millrace")
                ? Cli.run(arguments)
                : Shell.run("bash", "-c", "cd \"$0\" && " + command, folder);
        assertThat(result.ok().err()).as(command).doesNotContain("warning");
        return linesOf(result.out());
    }

    private static List<String> linesOf(String text) {
        return text.lines().map(line -> line.replaceAll(" +", " ")).toList();
    }
}
