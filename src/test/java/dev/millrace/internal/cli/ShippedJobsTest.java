package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.PublicData;
import dev.millrace.support.Clicks;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ShippedJobsTest {
    private static final String TOXIC = "jobs/toxic-comments.yaml";
    private static final String TUNED = "jobs/clickstream-tuned.yaml";

    @TempDir
    Path folder;

    private Shell.Result run(String command, Object job, Object input, Object... flags) {
        return Cli.run(command, job, "--input", input, "--models", folder.resolve("models"), Shell.words(flags))
                .ok();
    }

    private double metric(Object job, Object input, String name) {
        return (double) run("evaluate", job, input, "--json").json().map().get(name);
    }

    @Test
    void toxicCommentsAreScoredWithoutTheirFlags() throws IOException {
        run("train", TOXIC, Files.writeString(folder.resolve("a.csv"), """
                id,comment_text,toxic,severe_toxic,obscene,threat,insult,identity_hate
                1,"rude,
                words",0,0,0,0,1,0
                2,kind,0,0,0,0,0,0
                """));
        assertThat(run("predict", TOXIC, Files.writeString(folder.resolve("b.csv"), "comment_text,id\nRude!,x\n"))
                        .out())
                .startsWith("{\"id\":\"x\",\"target\":1,\"probability\":0.");
    }

    @Test
    void toxicCommentsReachSparksAreaUnderTheCurve() {
        run("train", TOXIC, PublicData.file("jigsaw-toxic/train_sample.csv"));
        assertThat(metric(TOXIC, PublicData.file("jigsaw-toxic/val_sample.csv"), "areaUnderROC"))
                .isCloseTo(0.884123, within(0.005));
    }

    @Test
    void aSearchPrintsItsRankingAndSetPinsAParam() throws IOException {
        assertThat(run(
                                "train",
                                TUNED,
                                Clicks.file(folder.resolve("clicks"), 1, 300),
                                "--set",
                                "domains.mode=host",
                                "--set",
                                "lr.maxIter=5",
                                "--set",
                                "cv.numFolds=2")
                        .out())
                .containsPattern("rank +accuracy +params\n +1 +0\\.\\d+ +lr.regParam=\\S+\n +2 .*\n +3 .*\n$");
        assertThat(Cli.predict(folder.resolve("models"), List.of("{\"uid\":\"a\",\"visits\":[]}"))
                        .get(0))
                .contains("\"gender_age\":\"");
        assertThat(Cli.run("models", "inspect", "--models", folder.resolve("models"))
                        .ok()
                        .out())
                .contains("rank", "cv: CrossValidatorModel", "lr: LogisticRegressionModel");
    }

    @Test
    void tuningOnRealBrowsingBeatsTheDefaults() {
        run("train", TUNED, PublicData.file("proxy-sessions/train.jsonl"), "--label", "user");
        assertThat(metric(TUNED, PublicData.file("proxy-sessions/test.jsonl"), "accuracy"))
                .isGreaterThanOrEqualTo(0.62);
    }

    @Test
    void boostedTreesLearnFromHashedClickstreams() throws IOException {
        String job = "jobs/clickstream-boosted.yaml";
        String clicks = Clicks.file(folder.resolve("clicks"), 1, 600);
        run("train", job, clicks, "--set", "trees.maxIter=5");
        assertThat(metric(job, clicks, "accuracy")).isGreaterThan(2 * metric(job, clicks, "baselineAccuracy"));
    }

    @Test
    void aRegressionOnLibsvmHasRegressionMetrics() throws IOException {
        Path job = Files.writeString(
                folder.resolve("job.yaml"),
                "{schema: 'label double, features vector', label: label, stages: [{type: LinearRegression}]}");
        run("train", job, "examples/synthetic.libsvm");
        assertThat(metric(job, "examples/synthetic.libsvm", "r2")).isGreaterThan(0.99);
        assertThat(run("predict", job, "examples/synthetic.libsvm").lines())
                .hasSize(60)
                .allMatch(line -> line.matches("\\{\"label\":[-0-9.E]+,\"model_version\":1}"));
    }
}
