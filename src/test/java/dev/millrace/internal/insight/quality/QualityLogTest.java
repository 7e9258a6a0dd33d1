package dev.millrace.internal.insight.quality;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import dev.millrace.internal.base.Storage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QualityLogTest {
    private static final QualityLog.Series LIVE = new QualityLog.Series("live", 1, true);

    @TempDir
    Path folder;

    @Test
    void monthsOfMinutesStaySmallAndLoseNoLabel() throws IOException {
        QualityLog log = new QualityLog();
        int steps = 10_000;
        for (int i = 0; i < steps; i++) {
            log.at(LIVE, 1_700_000_000_000L + i * Duration.ofMinutes(9).toMillis())
                    .addClass(i % 4 > 0, 0.75, 0.5, 1);
        }
        org.apache.flink.core.fs.Path store = Storage.path(folder.toString());
        for (int i = 0; i < 5; i++) {
            QualityLog.write(store, "predictions", log.toJson());
        }
        QualityLog read = QualityLog.read(store);
        assertThat(read.periods()).hasSameSizeAs(log.periods()).hasSizeLessThan(300);
        assertThat(read.since(0).get(LIVE).labels()).isEqualTo(steps);
        assertThat(read.since(0).get(LIVE).metrics())
                .containsOnlyKeys("accuracy", "logLoss", "calibrationError")
                .containsEntry("accuracy", 0.75)
                .containsEntry("calibrationError", 0.0);
        assertThat(read.lastHour().get(LIVE).labels()).isEqualTo(7);
        assertThat(folder.resolve("quality/predictions").toFile().list()).hasSize(2);
    }

    private static void add(Outcomes outcomes, String positiveClass, boolean buy, double ofBuy) {
        outcomes.addClass(buy == ofBuy > 0.5, Math.max(ofBuy, 1 - ofBuy), buy ? ofBuy : 1 - ofBuy, 1);
        if (positiveClass.equals("buy")) {
            outcomes.forClasses("buy", "leave").add(buy, ofBuy);
        } else {
            outcomes.forClasses("leave", "buy").add(!buy, 1 - ofBuy);
        }
    }

    private static QualityLog fixture(String file) throws IOException {
        QualityLog log = new QualityLog();
        log.addJson(Files.readAllBytes(Path.of("src/test/resources/formats/1", file)));
        return log;
    }

    @Test
    void moreThanAYearOfARareClassStaysSmallAndKeepsItsFigures() {
        QualityLog log = new QualityLog();
        TwoClassTally exact = new TwoClassTally(1 << 20);
        Random random = new Random(1);
        long end = 1_700_000_000_000L;
        // Each period that a log can hold is filled, the newest first.
        for (long age = 0; age < 399 * 1440; age += minutesOfPeriod(age)) {
            Outcomes outcomes = log.at(LIVE, end - age * 60_000);
            for (int i = 0; i < 400; i++) {
                double probability = 1 / (1 + Math.exp(8 - 2 * random.nextGaussian()));
                boolean buy = random.nextDouble() < probability;
                add(outcomes, age % 3 == 1 ? "leave" : "buy", buy, probability);
                exact.add(buy, probability);
            }
        }
        QualityLog read = new QualityLog();
        read.addJson(log.toJson());
        assertThat(log.toJson().length).isLessThan(1_300_000);
        assertThat(read.positiveClass()).isEqualTo("buy");
        Map<String, Double> metrics = read.since(0).get(LIVE).allMetrics();
        exact.metrics()
                .forEach((name, value) -> assertThat(metrics.get(name))
                        .as(name)
                        .isCloseTo(value, name.startsWith("area") ? within(0.005) : within(value * 1e-4)));
    }

    private static int minutesOfPeriod(long ageInMinutes) {
        if (ageInMinutes < 240) {
            return 1;
        }
        return ageInMinutes < 8 * 1440 ? 60 : 1440;
    }

    @Test
    void labelsThatAnEarlierReleaseHasJudgedStayOutOfTheFiguresOfTwoClasses() throws IOException {
        QualityLog log = fixture("learning/store/quality/format-1-learn-predictions/1/periods.json");
        QualityLog.Period old = log.periods().get(0);
        add(log.at(old.series(), old.start()), "buy", true, 0.5);
        add(log.at(old.series(), old.end()), "buy", false, 0.25);
        Outcomes total = log.since(0).get(old.series());
        assertThat(total.describe())
                .containsExactly(
                        "5 labels, accuracy 0.2000, logLoss 1.8509, calibrationError 0.3361",
                        "\"buy\" in 1 of 2 labels: areaUnderROC 1.0000, areaUnderPR 1.0000, meanProbability 0.3750,"
                                + " positiveRate 0.5000, logLoss 0.4904, baselineLogLoss 0.6931");
        assertThat(total.allMetrics()).containsKey("positiveRate").doesNotContainKey("baselineLogLoss");
        assertThat(log.since(old.end()).get(old.series()).allMetrics()).containsKey("baselineLogLoss");
    }

    @Test
    void aStoredLogOfTwoClassesKeepsItsFigures() throws IOException {
        assertThat(fixture("two-classes/periods.json").since(0).values().stream()
                        .flatMap(each -> each.describe().stream()))
                .containsExactlyElementsOf(
                        Files.readAllLines(Path.of("src/test/resources/formats/1/two-classes/judged.txt")));
    }

    @Test
    void aRegressionHasItsOwnMetrics() {
        Outcomes outcomes = Outcomes.none();
        outcomes.addError(1, 1);
        outcomes.addError(-7, 1);
        assertThat(outcomes.metrics()).isEqualTo(Map.of("rmse", 5.0, "mae", 4.0));
    }
}
