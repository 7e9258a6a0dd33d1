package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Futures;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.TopicTool;
import dev.millrace.support.Clicks;
import dev.millrace.support.LocalCluster;
import dev.millrace.support.LoginKafka;
import dev.millrace.support.ScoringFixture;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** What Kafka's client loads only when it is used, through the job jar on a cluster that has nothing but Flink. `make chaos` adds SCRAM. */
class SaslIT extends ScoringFixture {
    static final String[] MECHANISMS =
            System.getProperty("sasl.mechanisms", "OAUTHBEARER").split(",");

    private static final List<String> CODECS = List.of("gzip", "snappy", "lz4", "zstd");

    /** The second job has classes of its own, in processes where the first has left Kafka's SASL provider behind. */
    @ParameterizedTest
    @FieldSource("MECHANISMS")
    void oneJobAfterAnotherLogsInAndReadsEveryCompression(String mechanism) throws Exception {
        List<String> lines = Clicks.lines(1, 2 * CODECS.size(), false);
        try (LoginKafka kafka = new LoginKafka(folder);
                LocalCluster cluster = new LocalCluster(folder.resolve("cluster"), 1, kafka.environment())) {
            for (int run = 0; run < 2; run++) {
                for (int codec = 0; codec < CODECS.size(); codec++) {
                    put(kafka, CODECS.get(codec), lines.get(run * CODECS.size() + codec));
                }
                Path job =
                        job(kafka.settings(mechanism) + "  producer.compression.type: " + CODECS.get(3 - run) + "\n");
                cluster.millrace(score(
                                job, "--drain", "--bootstrap-servers", kafka.servers(), "-Drestart-strategy.type=none"))
                        .ok();
            }
            assertThat(TopicTool.get(kafka.plainServers(), out))
                    .map(record -> new String(record.value(), UTF_8))
                    .containsExactlyInAnyOrderElementsOf(Cli.predict(models, lines));
        }
    }

    private void put(LoginKafka kafka, String codec, String line) {
        Map<String, Object> settings = Map.of("bootstrap.servers", kafka.plainServers(), "compression.type", codec);
        try (var producer = new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
            Futures.getUnchecked(producer.send(new ProducerRecord<>(in, line.getBytes(UTF_8))));
        }
    }
}
