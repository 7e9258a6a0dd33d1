package dev.millrace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.google.common.primitives.Doubles;
import dev.millrace.data.Row;
import dev.millrace.feature.StringIndexerModel;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.SyntheticClicks;
import dev.millrace.pipeline.LoadOption;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.python.SklearnEstimatorModel;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Clicks;
import dev.millrace.support.DirectPython;
import dev.millrace.support.Kafka;
import dev.millrace.support.LocalCluster;
import dev.millrace.support.ScoringFixture;
import dev.millrace.support.Shell;
import dev.millrace.support.SqlOnCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The job jar, through `flink run`, on a JobManager and two TaskManagers in processes of their own. */
class ClusterIT {
    @TempDir
    static Path shared;

    private static LocalCluster cluster;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() throws IOException {
        cluster = new LocalCluster(shared.resolve("a cluster"));
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    @Test
    void aModelLargerThanAnRpcFrameTrainsAndScores() throws IOException {
        SyntheticClicks clicks = new SyntheticClicks(1, 2_000_000, 150);
        Path training = Files.write(
                folder.resolve("train.jsonl"),
                Stream.generate(() -> clicks.next(true)).limit(3500).toList());
        List<String> lines = new ArrayList<>(
                Stream.generate(() -> clicks.next(false)).limit(100).toList());
        lines.add("{\"uid\":\"idn\",\"visits\":[{\"url\":\"http://пример.рф/\"}]}");
        Path models = folder.resolve("models");

        Shell.Result trained = cluster.millrace(
                        "train", Clicks.JOB, "--input", training, "--models", models, "--set", "lr.maxIter=2", "--json")
                .ok();
        assertThat(trained.json().number("rows")).isEqualTo(3500);
        assertThat(trained.err()).contains("lr: iteration 2");
        assertThat(Files.size(models.resolve("versions/1/data/1.avro"))).isGreaterThan(10 << 20);

        List<String> expected = Cli.predict(models, lines);
        assertThat(cluster.millrace(
                                "predict",
                                Clicks.JOB,
                                "--input",
                                Files.write(folder.resolve("new.jsonl"), lines),
                                "--models",
                                models)
                        .ok()
                        .lines())
                .isEqualTo(expected);
        String in = Kafka.newTopic();
        Kafka.put(in, lines);
        cluster.millrace(ScoringFixture.draining(Clicks.JOB, models, in, folder.resolve("state")))
                .ok();
        assertThat(Kafka.values(in + "-out")).containsExactlyInAnyOrderElementsOf(expected);
    }

    @Test
    void aForestTrainsAndScoresAsInOneProcess() throws IOException {
        Path jobs = Path.of("src/test/resources/spark-jobs/usual");
        Path job = Files.writeString(
                folder.resolve("job.yaml"),
                Files.readString(jobs.resolve("forest-classifier-random/job.yaml"))
                        .replaceFirst("columns: .*", "key: id"));
        Path models = folder.resolve("models");
        Path local = folder.resolve("local");
        cluster.millrace("train", job, "--input", jobs.resolve("train.jsonl"), "--models", models, "--parallelism", 2)
                .ok();
        Cli.run("train", job, "--input", jobs.resolve("train.jsonl"), "--models", local, "--parallelism", 1)
                .ok();

        String in = Kafka.newTopic();
        Kafka.put(in, Files.readAllLines(jobs.resolve("test.jsonl")));
        cluster.millrace(ScoringFixture.draining(job, models, in, folder.resolve("state")))
                .ok();
        assertThat(Kafka.values(in + "-out"))
                .hasSize(40)
                .containsExactlyInAnyOrderElementsOf(
                        Cli.run("predict", job, "--input", jobs.resolve("test.jsonl"), "--models", local)
                                .ok()
                                .lines());
    }

    @Test
    void tooFewSlotsIsAnErrorAndLeavesNoJobBehind() throws IOException {
        Shell.Result result = cluster.millrace(
                "train",
                Clicks.JOB,
                "--input",
                Clicks.file(folder.resolve("in"), 1, 10),
                "--models",
                folder.resolve("m"),
                "--parallelism",
                3,
                "-Dmillrace.slot-timeout=2s");
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.err()).contains("needs 3 task slots").doesNotContain("\tat ");
        assertThat(cluster.flink("list").ok().out()).contains("No running jobs");
    }

    @Test
    void realBrowsingReachesSparksResultAndScoresThroughKcat() throws IOException {
        Path train = PublicData.file("proxy-sessions/train.jsonl");
        Path test = PublicData.file("proxy-sessions/test.jsonl");
        Assumptions.assumeTrue(Shell.run("sh", "-c", "command -v kcat").exit() == 0, "needs kcat");
        Path models = folder.resolve("models");
        List<String> training = Shell.words(
                "train",
                Clicks.JOB,
                "--input",
                train,
                "--label",
                "user",
                "--models",
                models,
                "--set",
                "lr.regParam=0.01",
                "--set",
                "lr.maxIter=100",
                "--json");

        Object objective =
                Cli.run(training, "--parallelism", 1).ok().json().map().get("objective");
        assertThat((double) objective).isCloseTo(0.559464, withinPercentage(0.5));
        assertThat(cluster.millrace(training, "--parallelism", 2).ok().json().map())
                .containsEntry("objective", objective);
        assertThat((double) cluster.millrace("evaluate", Clicks.JOB, "--input", test, "--models", models, "--json")
                        .ok()
                        .json()
                        .map()
                        .get("accuracy"))
                .isGreaterThanOrEqualTo(0.60);

        String in = Kafka.newTopic();
        Shell.run("kcat", "-P", "-b", Kafka.SERVERS, "-t", in, "-l", test).ok();
        cluster.millrace(ScoringFixture.draining(Clicks.JOB, models, in, folder.resolve("state")))
                .ok();
        assertThat(Shell.run("kcat", "-C", "-e", "-q", "-b", Kafka.SERVERS, "-t", in + "-out")
                        .ok()
                        .lines())
                .hasSize(2594)
                .containsExactlyInAnyOrderElementsOf(Cli.predict(models, Files.readAllLines(test)));
    }

    @Test
    void sqlScoresWithTheJobJarAloneThroughAddJar() throws IOException {
        SqlOnCluster.assertBothFormsScore(cluster, folder);
    }

    @Test
    void theJobJarLeavesOutFlinkAndTheBroker() throws IOException {
        try (ZipFile jar = new ZipFile("target/millrace-job.jar")) {
            assertThat(
                            jar.stream()
                                    .map(ZipEntry::getName)
                                    .filter(
                                            name -> name.matches(
                                                    "(org/apache/(flink/(runtime|core|api|client|connector|streaming)|parquet)|kafka|scala|org/slf4j|org/apache/log4j)/.*class")))
                    .isEmpty();
            assertThat(jar.getEntry("millrace/shaded/flink/connector/kafka/source/KafkaSource.class"))
                    .isNotNull();
        }
    }

    @Test
    void scikitLearnTrainsOnRealBrowsingAndScoresThroughKafkaAsPythonDoes() throws IOException {
        String job = "jobs/clickstream-sklearn.yaml";
        Path test = PublicData.file("proxy-sessions/test.jsonl");
        Path models = folder.resolve("models");
        cluster.millrace(
                        "train",
                        job,
                        "--input",
                        PublicData.file("proxy-sessions/train.jsonl"),
                        "--label",
                        "user",
                        "--models",
                        models)
                .ok();
        assertThat((double) Cli.run("evaluate", job, "--input", test, "--models", models, "--json")
                        .ok()
                        .json()
                        .map()
                        .get("accuracy"))
                .isGreaterThanOrEqualTo(0.60);
        List<String> lines = Files.readAllLines(test);
        String in = Kafka.newTopic();
        Kafka.put(in, lines);
        cluster.millrace(ScoringFixture.draining(job, models, in, folder.resolve("state")))
                .ok();

        PipelineModel model = ModelStore.open(models.toString()).load(1, LoadOption.ALLOW_PYTHON);
        List<Row> features = model.scorer(Clicks.SCHEMA, "features")
                .scoreAll(lines.stream().map(Clicks::row).toList());
        List<String> direct =
                DirectPython.run(folder, model.stage("sk", SklearnEstimatorModel.class), features, "probabilities");
        Map<String, Json.Members> byUid = Kafka.records(in + "-out").stream()
                .map(record -> Json.parse(record.value()))
                .collect(Collectors.toMap(each -> each.text("uid"), each -> each));
        assertThat(byUid).hasSize(2594);
        for (int i = 0; i < lines.size(); i++) {
            Json.Members prediction = byUid.get(Clicks.row(lines.get(i)).getString("uid"));
            double[] python = Arrays.stream(direct.get(i).split(" "))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            assertThat((double) prediction.map().get("probability"))
                    .isCloseTo(Doubles.max(python), within(1e-9))
                    .isCloseTo(
                            python[
                                    model.stage("labels", StringIndexerModel.class)
                                            .labels()
                                            .indexOf(prediction.text("user"))],
                            within(1e-9));
        }
        await().until(() -> cluster.pythonProcesses() == 0);
    }
}
