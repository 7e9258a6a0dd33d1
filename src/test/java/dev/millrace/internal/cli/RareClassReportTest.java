package dev.millrace.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.insight.quality.Figures;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The report on rows of which about one in 300 is a "buy". */
@Tag("slow")
class RareClassReportTest {
    private static final String JOB = """
            schema: x double, y string
            label: y
            stages:
              - {type: VectorAssembler, params: {inputCols: [x], outputCol: features}}
              - {type: StringIndexer, params: {inputCol: y, outputCol: label}}
              - {type: LogisticRegression}
            """;

    @TempDir
    static Path folder;

    private static final List<String> LINES = new ArrayList<>();
    private static Path input;

    /** The probabilities of "leave" and "buy" for each row, as predict gives them. */
    private static List<Json.Members> predicted;

    @BeforeAll
    static void train() throws IOException {
        Random random = new Random(1);
        for (int i = 0; i < 15_000; i++) {
            double x = random.nextGaussian();
            LINES.add(Json.line(Map.of("x", x, "y", random.nextDouble() < 0.002 * Math.exp(x) ? "buy" : "leave")));
        }
        input = Files.write(folder.resolve("rows.jsonl"), LINES);
        run("train", Files.writeString(folder.resolve("job.yaml"), JOB), "--input", input);
        predicted = run("predict", "--input", input, "--columns", "x,probability", "--parallelism", 1).lines().stream()
                .map(line -> Json.parse(line.getBytes(UTF_8)))
                .toList();
    }

    private static Shell.Result run(Object... words) {
        return Cli.run(Shell.words(words), "--models", folder.resolve("models")).ok();
    }

    private static String report(String positive, Path rows) throws IOException {
        Path job = Files.writeString(folder.resolve(positive + ".yaml"), JOB + "positive-class: " + positive);
        Path page = folder.resolve("report.html");
        run("models", "report", "--job", job, "--input", rows, "--output", page, "--parallelism", 2);
        return Files.readString(page);
    }

    private static String section(String page, String title) {
        assertThat(page).contains("<h2>" + title + "</h2>");
        return page.replaceFirst("(?s).*<h2>" + title + "</h2>(.*?)</section>.*", "$1");
    }

    private static List<List<String>> cells(String section) {
        return Pattern.compile("<tr>(<td.*?)</tr>")
                .matcher(section)
                .results()
                .map(row -> Splitter.onPattern("<[^>]*>")
                        .omitEmptyStrings()
                        .splitToList(row.group(1).replace(",", "")))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"buy, 1", "leave, 0"})
    void eachThresholdAsItIsPrintedGivesTheFiguresBesideIt(String positive, int index) throws IOException {
        String page = report(positive, input);
        long positives = LINES.stream().filter(line -> line.contains(positive)).count();
        List<List<String>> thresholds = cells(section(page, "Thresholds"));
        assertThat(thresholds).hasSizeGreaterThan(8);
        for (List<String> shown : thresholds) {
            double least = Double.parseDouble(shown.get(0));
            List<String> flagged = IntStream.range(0, LINES.size())
                    .filter(i -> (double) predicted.get(i).list("probability").get(index) >= least)
                    .mapToObj(LINES::get)
                    .toList();
            double hits = (double)
                    flagged.stream().filter(line -> line.contains(positive)).count();
            assertThat(shown.subList(1, 4))
                    .containsExactly(
                            "" + flagged.size(), Figures.show(hits / flagged.size()), Figures.show(hits / positives));
        }
        assertThat(section(page, "Calibration").split("<circle", -1)).hasSizeGreaterThan(8);
        assertThat(section(page, "ROC").replaceFirst(".*points='(.*?)'.*", "$1").split(" ", -1))
                .hasSizeGreaterThan(100);
        assertThat(cells(section(page, "Quantiles")).stream()
                        .mapToLong(group -> Long.parseLong(group.get(2)))
                        .sum())
                .isEqualTo(positives);
        assertThat(page)
                .contains("<h2>Lift", "The positive class is &quot;" + positive)
                .doesNotContain("NaN", "Infinity");
    }

    @Test
    void rowsWithoutThePositiveClassAreSaidToBeSo() throws IOException {
        Path rows = Files.write(
                folder.resolve("none.jsonl"),
                LINES.stream().filter(line -> line.contains("leave")).limit(500).toList());
        assertThat(report("buy", rows))
                .contains("No row has the label &quot;buy&quot;")
                .doesNotContain("<h2>Thresholds", "NaN");
    }
}
