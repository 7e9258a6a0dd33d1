package dev.millrace.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.Schema;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.insight.quality.Outcomes;
import dev.millrace.internal.insight.quality.QualityLog;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.support.Shell;
import dev.millrace.support.SmallStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class VersionListTest {
    private static final Instant START = Instant.parse("2026-03-01T08:00:00Z");

    @TempDir
    Path folder;

    private SmallStore small;

    @BeforeEach
    void publish() {
        small = new SmallStore(folder.toString());
    }

    private void add(Map<String, Object> training) {
        small.store.publish(
                PipelineModel.of(SmallStore.MODEL),
                Provenance.of("label", null, Schema.parse("features vector"), training),
                Map.of());
    }

    private void addLearned(Map<String, Object> recent) {
        add(Map.of(
                "recent", recent, "positiveClass", "1", "learning", new Lineage("id", 1, small.store.baseOf(1), 1, 0)));
    }

    private void entry(int sequence, String action, int live, int minute) throws IOException {
        Files.writeString(
                Files.createDirectories(folder.resolve("history/" + sequence)).resolve("entry.json"),
                Json.line(Map.of(
                        "format",
                        1,
                        "action",
                        action,
                        "live",
                        live,
                        "time",
                        START.plusSeconds(60L * minute).toString())));
    }

    private Shell.Result list(Object... flags) {
        return Cli.run("models", "list", "--models", folder, Shell.words(flags)).ok();
    }

    private List<String> lines() {
        return list().lines().stream().map(line -> line.replaceAll(" +", " ")).toList();
    }

    @Test
    void eachVersionHasItsMostHonestFiguresAndSaysWhereTheyAreFrom() {
        Map<String, Object> sample = Map.of("sampleRows", 10, "accuracy", 1.0);
        add(Map.of(
                "metrics",
                sample,
                "holdout",
                Map.of("rows", 900, "share", 0.1, "accuracy", 0.9977, "logLoss", 0.009075)));
        add(Map.of("metrics", sample, "holdout", Map.of("rows", 0)));
        addLearned(Map.of("accuracy", 0.9, "logLoss", 0.3, "liveAccuracy", 0.8, "liveLogLoss", 0.4));
        addLearned(Map.of(
                "labels", 1000, "accuracy", 1.0, "logLoss", 0.0004, "positiveRate", 0.0, "areaUnderROC", Double.NaN));
        List<String> lines = lines();
        assertThat(lines.get(0))
                .isEqualTo("VERSION ROLE CREATED LABEL ROWS OBJECTIVE MEASURED ACCURACY LOGLOSS CLASS RATE LIVE");
        assertThat(lines.get(2)).endsWith(" holdout 0.9977 0.00908 - - never");
        assertThat(lines.get(3)).endsWith(" training 1.0000 - - - never");
        assertThat(lines.get(4)).endsWith(" recent 0.9000 0.3000 - - never");
        assertThat(lines.get(5)).endsWith(" recent:one-class 1.0000 0.000400 1 0.0000 never");
        assertThat(list("--json").lines().get(1))
                .endsWith(
                        "\"quality\":{\"measuredOn\":\"holdout\",\"rows\":900,\"accuracy\":0.9977,\"logLoss\":0.009075},\"livePeriods\":[]}");
    }

    @Test
    void onlyAnotherLiveVersionOrAPrunedEntryEndsAPeriod() throws IOException {
        add(Map.of());
        entry(1, "promote", 1, 0);
        entry(2, "canary", 1, 1);
        entry(3, "promote", 2, 2);
        entry(4, "rollback", 1, 3);
        entry(5, "promote", 1, 4);
        entry(900_000, "rollback", 1, 1445);
        assertThat(lines().get(1))
                .endsWith(
                        " since 2026-03-02T08:05:00Z, 2026-03-01T08:03:00Z to at most 2026-03-02T08:05:00Z, 2026-03-01T08:00:00Z to 08:02:00Z");
        assertThat(list("--json").lines().get(0))
                .contains(
                        "[{\"from\":\"2026-03-01T08:00:00Z\",\"to\":\"2026-03-01T08:02:00Z\"},"
                                + "{\"from\":\"2026-03-01T08:03:00Z\",\"endedBy\":\"2026-03-02T08:05:00Z\"},{\"from\":\"2026-03-02T08:05:00Z\"}]");
    }

    @Test
    void aLongHistoryStillGivesOneLineForEachVersion() throws IOException {
        add(Map.of());
        for (int sequence = 1; sequence <= 400; sequence++) {
            entry(sequence, "promote", 1 + sequence % 2, sequence);
        }
        assertThat(lines())
                .hasSize(3)
                .last()
                .asString()
                .endsWith(", and 197 earlier periods")
                .hasSizeLessThan(220);
        assertThat(Json.parse(list("--json").lines().get(0).getBytes(UTF_8)).list("livePeriods"))
                .hasSize(200);
    }

    @Test
    void aLearnerThatPrunesLeavesTheTimesOfTheVersionsThatStay() {
        SmallStore.teach(small.learner(null), 12);
        assertThat(lines())
                .satisfiesExactly(
                        header -> assertThat(header).contains("MEASURED"),
                        base -> assertThat(base).matches("1 .*Z to at most \\S+"),
                        before -> assertThat(before).matches("12 .* recent.*Z to \\S+"),
                        live -> assertThat(live).matches("13 live .* recent.* since \\S+"));
    }

    @Test
    void aLearnedVersionShowsWhatWasServedInTheMinutesWhenItWasLive() throws IOException {
        QualityLog log = new QualityLog();
        entry(1, "promote", 1, 0);
        for (int version = 2; version <= 3; version++) {
            addLearned(Map.of());
            entry(version, "promote", version, 10 * version);
            for (int i = 0; i < 4; i++) {
                boolean positive = version == 2 && i == 0;
                Outcomes outcomes = log.at(
                        new QualityLog.Series("live", 1, true),
                        START.plusSeconds(600L * version + 70).toEpochMilli());
                outcomes.addClass(!positive, 0.75, positive ? 0.25 : 0.75, 1);
                outcomes.forClasses("1", "0").add(positive, 0.25);
            }
        }
        log.at(new QualityLog.Series("canary", 3, false), START.toEpochMilli()).addClass(true, 0.5, 0.5, 1);
        QualityLog.write(small.store.root(), "out", log.toJson());
        assertThat(String.join("\n", lines()))
                .containsSubsequence(
                        "\n1 ",
                        "monitor, all versions learned from 1, 2026-03-01T08:21:00Z to 08:32:00Z: 8 labels",
                        "\n2 ",
                        "08:21:00Z to 08:22:00Z: 4 labels, accuracy 0.7500",
                        "\"1\" in 1 of 4 labels",
                        "\n3 ",
                        "monitor, as canary, 2026-03-01T08:00:00Z to 08:01:00Z: 1 label",
                        "08:31:00Z to 08:32:00Z: 4 labels, accuracy 1.0000",
                        "no label was \"1\"");
        assertThat(list("--json").lines().get(1))
                .contains(
                        "\"served\":[{\"role\":\"live\",\"learnedFrom\":1,",
                        "\"twoClasses\":{\"positiveClass\":\"1\",\"labels\":4,\"positives\":1,");
    }

    @Test
    void aDamagedLogOrHistoryHidesNoVersion() throws IOException {
        QualityLog.write(small.store.root(), "out", "{\"format\":1,\"periods\":[{\"start\":5}]}".getBytes(UTF_8));
        Files.writeString(Files.createDirectories(folder.resolve("history/2")).resolve("entry.json"), "{");
        Shell.Result result = list();
        assertThat(result.err()).contains("the list lacks the served predictions", "entry.json is damaged");
        assertThat(result.lines()).hasSize(2).last().asString().contains(" to at most ");
    }
}
