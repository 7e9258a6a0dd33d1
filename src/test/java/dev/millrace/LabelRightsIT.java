package dev.millrace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.util.concurrent.Futures;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.TopicTool;
import dev.millrace.internal.insight.quality.Outcomes;
import dev.millrace.internal.insight.quality.QualityLog;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Clicks;
import dev.millrace.support.Kafka;
import dev.millrace.support.LearningFixture;
import dev.millrace.support.ScoringFixture;
import dev.millrace.support.SecureKafka;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Learning and monitoring over SASL_SSL, with just the rights that docs/kafka.md gives them. */
class LabelRightsIT extends LearningFixture {
    private static final String ONLY_READING = "Topic OUT.*|Topic IN Write|TransactionalId .*";

    @TempDir
    static Path shared;

    private static SecureKafka kafka;

    private final List<String> lines = Clicks.lines(2, 40, true);
    private final String out = events + "-out";

    @BeforeAll
    static void startTheBroker() throws IOException {
        kafka = new SecureKafka(shared);
    }

    @AfterAll
    static void stopTheBroker() {
        kafka.close();
    }

    /** The documented rights but those withheld, with the rights of IN on each of the topics that are read. */
    private void grant(String withheld, String... read) throws IOException {
        kafka.grantDocumented(read[0], labels, right -> right.matches(withheld));
        try (Admin admin = Admin.create(Map.<String, Object>of("bootstrap.servers", kafka.plainServers()))) {
            List<AclBinding> more = Futures.getUnchecked(
                            admin.describeAcls(AclBindingFilter.ANY).values())
                    .stream()
                    .filter(acl -> acl.pattern().name().equals(read[0]))
                    .flatMap(acl -> Stream.of(read)
                            .map(topic -> new AclBinding(
                                    new ResourcePattern(ResourceType.TOPIC, topic, PatternType.LITERAL), acl.entry())))
                    .toList();
            Futures.getUnchecked(admin.createAcls(more).all());
            await().until(() ->
                    admin.describeAcls(AclBindingFilter.ANY).values().get().containsAll(more));
        }
    }

    private void send(List<String> labelled) {
        send(events, labelled.stream().map(LabelRightsIT::withoutLabel));
        send(labels, labelled.stream().map(LabelRightsIT::labelOf));
    }

    private static void send(String topic, Stream<String> messages) {
        TopicTool.put(
                kafka.plainServers(),
                messages.map(each -> new ProducerRecord<byte[], byte[]>(topic, each.getBytes(StandardCharsets.UTF_8)))
                        .toList());
    }

    private List<String> command(String name, Object... flags) throws IOException {
        return Shell.words(
                name,
                Clicks.job(Clicks.ONLINE, folder, yaml -> yaml + kafka.settings()),
                "--models",
                models,
                "--bootstrap-servers",
                kafka.servers(),
                "--labels",
                labels,
                "--state",
                folder.resolve(name),
                Shell.words(flags));
    }

    /** The scorer has every right. */
    private void score() {
        Cli.run(
                        ScoringFixture.draining(Clicks.ONLINE, models, events, folder.resolve("scorer")),
                        "--bootstrap-servers",
                        kafka.plainServers())
                .ok();
    }

    private List<Long> judgedByVersion() throws IOException {
        return QualityLog.read(Storage.path(models.toString())).since(0).values().stream()
                .map(Outcomes::labels)
                .toList();
    }

    @Test
    void learnNeedsToReadItsTopicsAndWriteItsDeadLetters() throws IOException {
        send(lines);
        send(labels, Stream.of("not JSON"));
        grant("Topic OUT(\\.shadow)? .*|Topic IN Write", events, labels);
        assertThat(Cli.run(command("learn", "--in", events, "--drain")).ok().err())
                .contains("learned from 40 labels", "sent 1 to " + labels + ".dead")
                .doesNotContain("restarting", "DescribeConfigs");
        assertThat(TopicTool.get(kafka.plainServers(), labels + ".dead")).hasSize(1);
    }

    @Test
    void monitorOnlyReadsAndTakesUpAShadowTopicThatAppearsWhileItRuns() throws IOException {
        train("models", trainedOn, "--no-promote");
        send(lines.subList(0, 10));
        score();
        grant(ONLY_READING, out, labels);
        assertThat(Cli.run(command("monitor", "--out", out, "--drain")).ok().err())
                .contains("judged 10 predictions\n", "without Read on " + out + ".shadow");

        grant(ONLY_READING, out, labels, out + ".shadow");
        try (Shell monitor = new Shell(
                Map.of(),
                "bin/millrace",
                command(
                        "monitor",
                        "--out",
                        out,
                        "-Dexecution.checkpointing.interval=300ms",
                        "-Dexecution.checkpointing.min-pause=0s"))) {
            send(lines.subList(10, 20));
            score();
            ScoringFixture.eventually(() -> judgedByVersion().equals(List.of(20L)));

            Kafka.admin(
                    kafka.plainServers(),
                    admin -> admin.createTopics(List.of(new NewTopic(out + ".shadow", 3, (short) 1)))
                            .all());
            ModelStore.open(models.toString()).startShadow(2);
            send(lines.subList(20, 40));
            score();
            ScoringFixture.eventually(() -> judgedByVersion().equals(List.of(40L, 20L)));
            monitor.signal("TERM");
            assertThat(monitor.finish().err())
                    .contains("judged 50 predictions")
                    .doesNotContain("restarting", "warning");
        }
        assertThat(Cli.run(command("monitor", "--out", out, "--drain")).ok().err())
                .contains("judged 0 predictions\n", "shadow version 2: 20 labels");
    }
}
