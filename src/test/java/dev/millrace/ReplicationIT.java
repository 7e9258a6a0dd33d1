package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.TopicTool;
import dev.millrace.internal.io.kafka.Broker;
import dev.millrace.internal.io.kafka.ClientSettings;
import dev.millrace.internal.io.kafka.OutputTopics;
import dev.millrace.internal.io.kafka.TopicLayout;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.serving.KafkaLearner;
import dev.millrace.serving.KafkaScorer;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Clicks;
import dev.millrace.support.Flink;
import dev.millrace.support.KafkaCluster;
import dev.millrace.support.ScoringFixture;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** The topics that Millrace creates on three brokers. The last test takes a broker away. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ReplicationIT extends ScoringFixture {
    @TempDir
    static Path shared;

    private static KafkaCluster kafka;

    @BeforeAll
    static void startTheBrokers() throws IOException {
        kafka = new KafkaCluster(shared);
    }

    @AfterAll
    static void stopTheBrokers() throws IOException {
        kafka.close();
    }

    private void put(int count) {
        TopicTool.put(
                kafka.servers(),
                Clicks.lines(1, count, false).stream()
                        .map(line -> new ProducerRecord<byte[], byte[]>(in, line.getBytes(UTF_8)))
                        .toList());
    }

    /** Does what a scorer does at its start, and returns the warnings. */
    private List<String> prepare(String output, TopicLayout layout) {
        var settings = new ClientSettings(Map.of(), Set.of());
        List<String> warnings = new ArrayList<>();
        try (Broker broker = new Broker(
                new Topics(kafka.servers(), settings, in, output, output + ".dead", output + ".shadow", layout))) {
            new OutputTopics(broker).prepareForScoring(warnings::add);
        }
        return warnings;
    }

    private Shell.Result send(Object... arguments) throws IOException {
        Path file = Files.write(folder.resolve("sent.jsonl"), Clicks.lines(1, 3, false));
        return Cli.run("send", Shell.words(arguments), "--input", file, "--bootstrap-servers", kafka.servers());
    }

    @Test
    void predictionsDeadLettersAndTheShadowFollowTheInput() {
        kafka.create(in, 4, 3, 2);
        put(5);
        Cli.run("models", "shadow", "--models", models, 2).ok();
        assertThat(drain(Clicks.JOB, "--bootstrap-servers", kafka.servers())
                        .ok()
                        .err())
                .doesNotContain("weaker", "replica");
        assertThat(Stream.of(out, out + ".dead", out + ".shadow").map(kafka::layoutOf))
                .containsOnly(List.of(4, 3, 2));
        assertThat(prepare(out, TopicLayout.UNSET)).isEmpty();
    }

    @Test
    void aSettingFromJavaWinsAndTheRestFollowsTheInput() throws Exception {
        kafka.create(in, 4, 3, 3);
        Path online = folder.resolve("online");
        Cli.run("train", "jobs/clickstream-online.yaml", "--input", trainingFile(), "--models", online)
                .ok();
        new KafkaScorer(ModelStore.open(models.toString()), kafka.servers(), in, out, folder + "/scorer")
                .setTopicLayout(0, 2, 0)
                .drain(Flink.env());
        new KafkaLearner(ModelStore.open(online.toString()), kafka.servers(), in, folder + "/learner")
                .setTopicLayout(1, 0, 2)
                .drain(Flink.env());
        assertThat(kafka.layoutOf(out)).containsExactly(4, 2, 2);
        assertThat(kafka.layoutOf(in + ".dead")).containsExactly(1, 3, 2);
    }

    @Test
    void anExistingTopicThatIsWeakerGetsAWarningUnlessTheJobAcceptsIt() {
        kafka.create(in, 3, 3, 2);
        kafka.create(out, 1, 1, 1);
        kafka.create(out + ".dead", 1, 3, 1);
        kafka.create(out + ".shadow", 3, 2, 2);
        assertThat(prepare(out, TopicLayout.UNSET))
                .satisfiesExactly(
                        first -> assertThat(first)
                                .startsWith(out + " is weaker than the input " + in)
                                .contains("1 partition instead of 3, 1 replica instead of 3", "One lost disk"),
                        second -> assertThat(second)
                                .startsWith(out + ".dead is weaker")
                                .contains("it has min.insync.replicas 1 instead of 2."),
                        third -> assertThat(third)
                                .startsWith(out + ".shadow is weaker")
                                .contains("it has 2 replicas instead of 3."));
        assertThat(prepare(out, new TopicLayout(1, 1, 0))).isEmpty();
    }

    @Test
    void sendFollowsItsFlagsOrTheJobsInputAndElseKeepsThreeReplicas() throws IOException {
        send("--topic", out).ok();
        assertThat(kafka.layoutOf(out)).containsExactly(1, 3, 1);
        Path job = job("in: " + in + "\npartitions: 5\n");
        send(job, "--replicas", 2, "--min-insync-replicas", 2).ok();
        assertThat(kafka.layoutOf(in)).containsExactly(5, 2, 2);
        send(job, "--topic", in + "-labels").ok();
        assertThat(kafka.layoutOf(in + "-labels")).containsExactly(5, 2, 2);
    }

    @Test
    void aLayoutThatCannotBeIsRefused() throws IOException {
        assertThat(send("--topic", out, "--replicas", 4).err())
                .contains("error: " + out + " is to have 4 replicas, but only 3 brokers are up");
        assertThat(send("--topic", out, "--partitions", 0).err()).contains("--partitions: must be at least 1");
        kafka.create(in, 1, 2, 1);
        assertThatThrownBy(() -> prepare(out, new TopicLayout(0, 0, 3)))
                .hasMessageContaining("a topic with 2 replicas cannot have 3 in sync");
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void withABrokerDownAStalledScorerSaysWhyAndTopicsAreStillCreated() throws IOException {
        kafka.create(in, 3, 3, 2);
        kafka.create(out, 3, 3, 3);
        put(10);
        Path run = folder.resolve("state/runs/1");
        try (Shell scorer = start(Clicks.JOB, "--bootstrap-servers", kafka.servers())) {
            eventually(() -> TopicTool.get(kafka.servers(), out).size() == 10);
            kafka.kill(3);
            put(10);
            assertThat(prepare(out + "-2", TopicLayout.UNSET))
                    .hasSize(2)
                    .allMatch(warning -> warning.contains("is to have 3 replicas, but only 2 brokers are up. Until"));
            assertThat(kafka.layoutOf(out + "-2")).containsExactly(3, 3, 2);

            String reason = "of " + out + " has 2 replicas in sync, but min.insync.replicas is 3";
            eventually(() -> scorer.err().contains("stalled on its sink for")
                    && scorer.err().contains(reason));
            assertThat(run.resolve("stalls")).isNotEmptyDirectory();
            assertThat(run.resolve("notices").toFile().listFiles())
                    .anySatisfy(notice -> assertThat(notice).content().contains("the job is stalled", reason));

            kafka.start(3);
            eventually(() -> TopicTool.get(kafka.servers(), out).size() == 20);
            eventually(() -> run.resolve("stalls").toFile().list().length == 0);
        }
        kafka.kill(3);
        kafka.ask(admin -> admin.unregisterBroker(3).all());
        assertThat(prepare(out + "-3", TopicLayout.UNSET))
                .hasSize(2)
                .allMatch(warning -> warning.contains("only 2 brokers are up, so it gets 2"));
        assertThat(kafka.layoutOf(out + "-3")).containsExactly(3, 2, 2);
    }
}
