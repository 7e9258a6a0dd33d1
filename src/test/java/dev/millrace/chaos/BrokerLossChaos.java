package dev.millrace.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.TopicTool;
import dev.millrace.support.Clicks;
import dev.millrace.support.KafkaCluster;
import dev.millrace.support.ScoringFixture;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** Scoring on three brokers, into topics that the scorer has created, while brokers are killed and lose their disks. */
class BrokerLossChaos extends ScoringFixture {
    private static final int PHASE = Integer.getInteger("chaos.messages", 4000) / 20;
    private static final int PHASES = 5;

    private final List<String> lines = Clicks.lines(Long.getLong("chaos.seed", 1), PHASES * PHASE, false);

    @Test
    void noPredictionOrDeadLetterIsLostWithADisk() throws IOException {
        try (KafkaCluster kafka = new KafkaCluster(folder.resolve("kafka"))) {
            kafka.create(in, 3, 3, 2);
            send(kafka, 0);
            try (Shell scorer = start(Clicks.JOB, "--bootstrap-servers", kafka.servers())) {
                awaitScored(kafka, 1);
                for (int broker = 2; broker <= 3; broker++) {
                    int phase = 2 * broker - 3;
                    int before = values(kafka, out).size();
                    CompletableFuture<Void> sending = CompletableFuture.runAsync(() -> send(kafka, phase));
                    eventually(() -> values(kafka, out).size() > before);
                    kafka.kill(broker);
                    kafka.eraseDisk(broker);
                    sending.join();
                    send(kafka, phase + 1);
                    awaitScored(kafka, phase + 2);
                    if (broker == 2) {
                        kafka.start(broker);
                        eventually(() -> Stream.of(in, out, out + ".dead", "__transaction_state", "__consumer_offsets")
                                .flatMap(topic -> kafka.partitionsOf(topic).stream())
                                .allMatch(partition -> partition.isr().size() == 3));
                    }
                }
                scorer.signal("TERM");
                assertThat(scorer.finish().ok().err()).doesNotContain("are lost", "has lost");
            }
            assertThat(values(kafka, out))
                    .isEqualTo(Cli.predict(models, lines).stream().sorted().toList());
            assertThat(values(kafka, out + ".dead"))
                    .isEqualTo(IntStream.range(0, PHASES)
                            .mapToObj(BrokerLossChaos::malformed)
                            .toList());
        }
    }

    private static String malformed(int phase) {
        return "{" + phase;
    }

    /** In small portions, so that a kill finds messages on their way. */
    private void send(KafkaCluster kafka, int phase) {
        List<ProducerRecord<byte[], byte[]>> messages = Stream.concat(
                        lines.subList(phase * PHASE, (phase + 1) * PHASE).stream(), Stream.of(malformed(phase)))
                .map(line -> new ProducerRecord<byte[], byte[]>(in, line.getBytes(UTF_8)))
                .toList();
        Lists.partition(messages, PHASE / 40).forEach(portion -> TopicTool.put(kafka.servers(), portion));
    }

    private void awaitScored(KafkaCluster kafka, int phases) {
        eventually(() -> values(kafka, out).size() >= phases * PHASE
                && values(kafka, out + ".dead").size() >= phases);
    }

    private static List<String> values(KafkaCluster kafka, String topic) {
        return TopicTool.get(kafka.servers(), topic).stream()
                .map(record -> new String(record.value(), UTF_8))
                .sorted()
                .toList();
    }
}
