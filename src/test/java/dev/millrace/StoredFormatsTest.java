package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.classification.LogisticRegressionModel;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.feature.HashingTF;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.insight.Profile;
import dev.millrace.internal.io.json.JsonEncoder;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.support.Clicks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What earlier releases stored must still open, and give the results that it gave then. */
class StoredFormatsTest {
    static final Path FORMAT_1 = Path.of("src/test/resources/formats/1");

    @Test
    void aStoreOfFormat1PredictsAsItDid() throws IOException {
        assertThat(Cli.run(
                                "predict",
                                Clicks.JOB,
                                "--input",
                                FORMAT_1.resolve("messages.jsonl"),
                                "--models",
                                FORMAT_1.resolve("store"))
                        .ok()
                        .lines())
                .isEqualTo(Files.readAllLines(FORMAT_1.resolve("predictions.jsonl")));
        assertThat(Store.at(FORMAT_1.resolve("store").toString()).history().entries())
                .extracting(HistoryEntry::version)
                .containsExactly(1, 2, 1);
    }

    @Test
    void aVersionKeepsItsMeaningsAndAStoreItsRefusals() throws IOException {
        Path folder = FORMAT_1.resolve("meanings");

        assertThat(Cli.run("predict", "--input", folder.resolve("new.jsonl"), "--models", folder.resolve("store"))
                        .ok()
                        .lines())
                .isEqualTo(Files.readAllLines(folder.resolve("predictions.jsonl")));
        assertThat(Cli.run("models", "list", "--models", folder.resolve("store"))
                        .ok()
                        .out())
                .contains("version 1 was refused by the job \"shop\" (SQL) at 2026-12-21T05:44:00Z: version 1 reads");
    }

    @Test
    void aSavedModelOfFormat1KeepsItsParams() {
        PipelineModel model =
                PipelineModel.load(FORMAT_1.resolve("store/versions/2").toString());
        assertThat(model.stage("lr", LogisticRegressionModel.class).getRegParam())
                .isEqualTo(0.5);
        assertThat(model.stage("hash", HashingTF.class).getNumFeatures()).isEqualTo(64);
    }

    /** One of each model that has data of its own, except Python's, whose pickle is tied to a version of scikit-learn. */
    @Test
    void everyKindOfModelOfFormat1ScoresAsItDid() throws IOException {
        Schema schema = Schema.parse("words array<string>, colour string, v vector, y double");
        Row result = PipelineModel.load(FORMAT_1.resolve("every-model").toString())
                .scorer(schema)
                .score(Row.of(List.of("a", "b"), "red", Vectors.dense(1, 2), 0))
                .orElseThrow();
        assertThat(FORMAT_1.resolve("every-model.json"))
                .content(UTF_8)
                .isEqualTo(new String(new JsonEncoder().encode(result), UTF_8));
    }

    @Test
    void treesAndTheOtherModelsOfFormat1ScoreAsTheyDid() throws IOException {
        Row result = PipelineModel.load(FORMAT_1.resolve("more-models").toString())
                .scorer(Schema.parse("x double, colour string, label double"))
                .score(Row.of(null, "green", 0))
                .orElseThrow();
        assertThat(FORMAT_1.resolve("more-models.json"))
                .content(UTF_8)
                .isEqualTo(new String(new JsonEncoder().encode(result), UTF_8));
    }

    @Test
    void aProfileOfFormat1KeepsItsFeatures() throws IOException {
        Profile profile = Profile.in(Map.of(Profile.FILE, Files.readAllBytes(FORMAT_1.resolve("profile.json"))));
        assertThat(profile)
                .isEqualTo(new Profile(BitSet.valueOf(new long[] {0b1_0000_0101}), 0.125, List.of(0.75, 0.25)));
    }
}
