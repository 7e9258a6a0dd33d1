package dev.millrace.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.millrace.PublicData;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import dev.millrace.support.Conversions;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Backtests of rare classes, of labels at their own times, and of grids. */
class BacktestInTimeTest {
    private static final long START = 1_700_000_000_000L;

    @TempDir
    Path folder;

    private Path job;

    private void train(String text, List<String> lines) throws IOException {
        job = Files.writeString(folder.resolve("job.yaml"), text);
        Cli.run(
                        "train",
                        job,
                        "--input",
                        Files.write(folder.resolve("first.csv"), lines),
                        "--models",
                        folder.resolve("models"))
                .ok();
    }

    private Shell.Result backtest(List<String> lines, Object... flags) throws IOException {
        return Cli.run(
                "backtest",
                job,
                "--models",
                folder.resolve("models"),
                "--input",
                Files.write(folder.resolve("later.csv"), lines),
                "--json",
                Shell.words(flags));
    }

    private Shell.Result inTime(List<String> lines, Object... flags) throws IOException {
        return backtest(
                lines,
                "--label-time",
                "converted_at",
                "--label-wait",
                "1h",
                "--missing-label",
                "no",
                Shell.words(flags));
    }

    private static double figure(Shell.Result result, String name) {
        return ((Number) result.ok().json().map().get(name)).doubleValue();
    }

    private static double level(Shell.Result result) {
        return figure(result, "meanProbability") / figure(result, "positiveRate");
    }

    private static List<String> publicLines(String file) throws IOException {
        try (var in = new GZIPInputStream(Files.newInputStream(PublicData.file(file)))) {
            return new String(in.readAllBytes(), UTF_8).lines().toList();
        }
    }

    private static List<String> under(String header, List<String> rows) {
        return Stream.concat(Stream.of(header), rows.stream()).toList();
    }

    @Test
    void realInstallsThatComeLateLeaveTheProbabilitiesRight() throws IOException {
        List<String> lines = publicLines("ad-clicks/train_sample.csv.gz");
        List<String> sorted = lines.stream()
                .skip(1)
                .sorted(Comparator.comparing(line -> line.split(",")[5]))
                .toList();
        train(Files.readString(Path.of("jobs/ad-clicks-online.yaml")), under(lines.get(0), sorted.subList(0, 40_000)));

        Shell.Result result =
                backtest(under(lines.get(0), sorted.subList(40_000, 100_000)), "--label-time", "attributed_time");

        assertThat(level(result)).isCloseTo(1, within(0.15));
        assertThat(figure(result, "logLoss")).isLessThan(figure(result, "frozenLogLoss"));
        assertThat(result.err()).doesNotContain("warning");
    }

    @Test
    void fortyPercentOfLateConversionsAreLearnedFromRowsInAnyOrder() throws IOException {
        Conversions clicks = new Conversions(1, 0.03, 0.4);
        train(Conversions.JOB, Conversions.csv(clicks.take(20_000, START, 1)));
        List<String> later = Conversions.csv(clicks.take(100_000, START, 3000));

        Shell.Result result = inTime(under(later.get(0), Lists.reverse(later.subList(1, later.size()))));

        assertThat(level(result)).isCloseTo(1, within(0.05));
        assertThat(figure(result, "correctedLabels") / (100_000 * figure(result, "positiveRate")))
                .isCloseTo(0.4, within(0.04));
        assertThat(level(inTime(later, "--late-label-wait", "0 s"))).isLessThan(0.7);
    }

    @Test
    void theFiguresOfTwoClassesAreThoseOfEvaluateUntilALabelComes() throws IOException {
        Conversions clicks = new Conversions(1, 0.03, 0.4);
        train(Conversions.JOB, Conversions.csv(clicks.take(3000, START, 1)));
        List<String> later = Conversions.csv(clicks.take(3000, START, 1));

        for (String positive : List.of("yes", "no")) {
            Shell.Result result = inTime(later, "--positive-class", positive, "--threshold", 0.05);
            Shell.Result evaluated = Cli.run(
                    "evaluate",
                    job,
                    "--models",
                    folder.resolve("models"),
                    "--input",
                    folder.resolve("later.csv"),
                    "--json",
                    "--positive-class",
                    positive,
                    "--threshold",
                    0.05);
            for (String name : Iterables.concat(
                    TwoClassTally.METRICS, List.of("accuracy", "positivePrecision", "positiveRecall"))) {
                assertThat(figure(result, name)).as(name).isCloseTo(figure(evaluated, name), within(1e-6));
            }
            assertThat(figure(result, "frozenAreaUnderPR")).isEqualTo(figure(result, "areaUnderPR"));
            assertThat(result.json().map()).containsEntry("positiveClass", positive);
        }
        assertThat(backtest(later, "--label-time", "converted_at").ok().err())
                .contains("those labels never come", "give --missing-label no");
        assertThat(backtest(later, "--label-time", "bought", "--missing-label", "no")
                        .err())
                .contains("no record has a value for \"bought\"", "converted_at");
        assertThat(inTime(later, "--label-delay", 5).err()).contains("there is no delay to give");
        assertThat(backtest(later, "--label-wait", "1h", "--publish-every", 1).err())
                .contains("--label-wait: goes with --label-time");
        assertThat(backtest(later, "--label-time", "at").err()).contains("give --event-time");
        assertThat(inTime(later, "--grid", "hash.numFeatures=8,16").err())
                .contains("only alpha, beta, l1 and l2", "as in lr.alpha");
        assertThat(inTime(later, "--grid", "lr.alpha=1,-1").err()).contains("--grid lr.alpha=1,-1", "alpha");
        assertThat(inTime(later, "--choose-on", 0.5).err()).contains("no rates to choose among");
    }

    @Test
    void aGridIsJudgedByTheEarlierRowsAlone() throws IOException {
        String search = """
                search:
                  type: TrainValidationSplit
                  evaluator: {type: BinaryClassificationEvaluator, params: {labelCol: y}}
                  grid: {lr.alpha: [0.01, 20], hash.numFeatures: [4096]}
                """;
        List<String> steady = Conversions.csv(new Conversions(1, 0.3, 0).take(6000, START, 1));
        train(Conversions.JOB + search, steady);
        // Only quick steps follow the later rows, whose class turns every hundred rows.
        List<String> lines = new ArrayList<>(steady.subList(0, 1001));
        IntStream.range(0, 3000)
                .forEach(i -> lines.add(i + ",s1,a1," + START + ",," + (i / 100 % 2 == 0 ? "yes" : "no")));

        Shell.Result early = backtest(lines, "--publish-every", 1, "--choose-on", 0.25);
        Shell.Result late = backtest(lines, "--publish-every", 1, "--grid", "lr.alpha=0.01,20", "--choose-on", 0.75);

        assertThat(early.ok().json().map())
                .containsEntry("chosen", Map.of("lr.alpha", 0.01))
                .containsEntry("chosenOnRows", 1000L);
        assertThat(figure(early, "positiveRate")).isEqualTo(0.5);
        assertThat(late.ok().json().map()).containsEntry("chosen", Map.of("lr.alpha", 20.0));
        assertThat(backtest(lines, "--publish-every", 1).ok().json().map()).doesNotContainKey("chosen");
    }

    @Test
    void ratesThatAreChosenOnAThirdOfRealPricesBeatTheLastLabelOnTheRest() throws IOException {
        List<String> lines = publicLines("electricity/elec.csv.gz");
        train(Files.readString(Path.of("jobs/electricity.yaml")), lines.subList(0, 501));

        Shell.Result result = backtest(
                under(lines.get(0), lines.subList(501, lines.size())),
                "--publish-every",
                1,
                "--grid",
                "lr.alpha=0.1,0.3,1,3,10,30,100");

        assertThat(figure(result, "accuracy"))
                .isGreaterThanOrEqualTo(0.88)
                .isGreaterThan(figure(result, "lastLabelAccuracy"));
    }
}
