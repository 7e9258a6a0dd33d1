package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.PublicData;
import dev.millrace.internal.demo.SyntheticClicks;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.support.Clicks;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BacktestTest {
    @TempDir
    Path folder;

    private Path train(String job, Path input, Object... flags) {
        Path models = folder.resolve("models");
        Cli.run("train", job, "--input", input, "--models", models, Shell.words(flags))
                .ok();
        return models;
    }

    private Shell.Result backtest(Object job, List<String> lines, Object... flags) throws IOException {
        return Cli.run(
                "backtest",
                job,
                "--models",
                folder.resolve("models"),
                "--input",
                Files.write(folder.resolve("later.jsonl"), lines),
                "--json",
                Shell.words(flags));
    }

    private static double figure(Shell.Result result, String name) {
        return ((Number) result.ok().json().map().get(name)).doubleValue();
    }

    @Test
    void realBrowsingIsFollowedWhereAFrozenModelIsLost() throws IOException {
        List<String> lines = new ArrayList<>(Files.readAllLines(PublicData.file("proxy-sessions/train.jsonl")));
        lines.addAll(Files.readAllLines(PublicData.file("proxy-sessions/test.jsonl")));
        List<String> sorted = Clicks.inTimeOrder(lines);
        int fifth = sorted.size() / 5;
        train(Clicks.ONLINE, Files.write(folder.resolve("first.jsonl"), sorted.subList(0, fifth)), "--label", "user");
        Shell.Result result = backtest(
                Clicks.ONLINE, sorted.subList(fifth, sorted.size()), "--label-delay", 100, "--publish-every", 50);
        assertThat(figure(result, "accuracy")).isGreaterThanOrEqualTo(0.65);
        assertThat(figure(result, "frozenAccuracy")).isCloseTo(0.25, within(0.01));
        assertThat(figure(result, "lastLabelAccuracy")).isCloseTo(0.35, within(0.01));
    }

    @Test
    void labelsThatComeTooLateLeaveTheFiguresOfEvaluateAndTheStoreAsItWas() throws IOException {
        Path models = Cli.train(folder, 1);
        List<String> lines = new ArrayList<>(Clicks.lines(2, 300, true));
        lines.add(lines.get(0).replaceFirst("[FM]:\\d+-\\d+", "new"));
        lines.addAll(List.of("not JSON", Clicks.lines(3, 1, false).get(0)));
        Shell.Result result = backtest(Clicks.JOB, lines, "--label-delay", 1000, "--publish-every", 1);
        Shell.Result evaluated =
                Cli.run("evaluate", Clicks.JOB, "--models", models, "--input", folder.resolve("later.jsonl"), "--json");
        for (String name : List.of("accuracy", "logLoss", "rows", "rejected", "unlabelled")) {
            assertThat(figure(result, name)).as(name).isCloseTo(figure(evaluated, name), within(1e-9));
        }
        assertThat(figure(result, "frozenAccuracy")).isEqualTo(figure(result, "accuracy"));
        assertThat(result.json().map()).containsEntry("unknownLabels", 1L).doesNotContainKey("lastLabelAccuracy");
        assertThat(Store.at(models.toString()).versions()).containsExactly(1);
    }

    /** Two rows of a class, then two of the other, on a site that is new each time. */
    @Test
    void aRowIsNeverScoredWithItsOwnLabelOrOneThatIsStillOnItsWay() throws IOException {
        IntFunction<String> row = i -> "{\"uid\":\"u\",\"gender_age\":\"" + "ab".charAt(i / 2 % 2)
                + "\",\"visits\":[{\"url\":\"s" + i / 2 + ".test\"}]}";
        train(
                Clicks.ONLINE,
                Files.write(
                        folder.resolve("first.jsonl"),
                        IntStream.range(0, 2000).mapToObj(row).toList()));
        List<String> later = IntStream.range(2000, 2400).mapToObj(row).toList();
        Shell.Result prompt = backtest(Clicks.ONLINE, later, "--publish-every", 1, "--patience", 0);
        Shell.Result late = backtest(Clicks.ONLINE, later, "--publish-every", 1, "--patience", 0, "--label-delay", 1);
        assertThat(figure(prompt, "lastLabelAccuracy")).isEqualTo(200.0 / 399);
        assertThat(figure(late, "lastLabelAccuracy")).isZero();
        assertThat(figure(prompt, "accuracy")).isBetween(0.5, 0.76);
        assertThat(figure(late, "accuracy")).isLessThan(0.51);
    }

    @Test
    void aTrainedLogisticRegressionKeepsUpWithDrift() throws IOException {
        Cli.train(folder, 1);
        SyntheticClicks clicks = new SyntheticClicks(2, 300, 10).drifting(100);
        Shell.Result result = backtest(
                Clicks.JOB, Stream.generate(() -> clicks.next(true)).limit(8000).toList(), "--publish-every", 100);
        assertThat(figure(result, "accuracy")).isGreaterThan(figure(result, "frozenAccuracy") + 0.1);
    }

    @Test
    void wrongCallsSayWhatToDo() throws IOException {
        List<String> lines = Clicks.lines(1, 100, true);
        train(Clicks.ONLINE, Files.write(folder.resolve("first.jsonl"), lines));
        assertThat(backtest(Clicks.ONLINE, lines).err()).contains("give --publish-every as a number of labels");
        assertThat(backtest(Clicks.ONLINE, lines, "--publish-every", 0).err())
                .contains("--publish-every: must be at least 1");
        assertThat(backtest(Clicks.ONLINE, lines, "--publish-every", 9, "--missing-label", "F:18-25")
                        .err())
                .contains("is no class of the model. Did you mean \"F:18-24\"?");
        assertThat(backtest(Clicks.ONLINE, lines, "--publish-every", 9, "--set", "hash.numFeatures=9")
                        .err())
                .contains("only alpha, beta, l1 and l2");
        assertThat(backtest("jobs/click-events.yaml", lines, "--publish-every", 9)
                        .err())
                .contains("grouped on the way");
    }
}
