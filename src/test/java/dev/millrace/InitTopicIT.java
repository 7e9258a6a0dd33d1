package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.TopicTool;
import dev.millrace.support.Kafka;
import dev.millrace.support.MockRegistry;
import dev.millrace.support.ScoringFixture;
import dev.millrace.support.SecureKafka;
import dev.millrace.support.Shell;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class InitTopicIT {
    private static final String FIELDS = """
            {"name": "order_id", "type": "long"},
            {"name": "at", "type": {"type": "long", "logicalType": "timestamp-micros"}},
            {"name": "amount", "type": ["null", "double"]},
            {"name": "tags", "type": {"type": "map", "values": "string"}},
            {"name": "returned", "type": "boolean"}""";
    private static final Schema OLD = schema(FIELDS);
    private static final Schema NEW = schema(FIELDS
            + ", {\"name\": \"shop\", \"type\": {\"type\": \"enum\", \"name\": \"S\", \"symbols\": [\"a\", \"b\"]}}");

    @TempDir
    Path folder;

    private final String topic = Kafka.newTopic();

    private enum Framing {
        PLAIN,
        SINGLE_OBJECT,
        ID_IN_FRONT,
        ID_IN_A_HEADER
    }

    private static Schema schema(String fields) {
        return new Schema.Parser().parse("{\"type\": \"record\", \"name\": \"Order\", \"fields\": [" + fields + "]}");
    }

    private ProducerRecord<byte[], byte[]> order(int i, Schema schema, Framing framing) throws IOException {
        GenericRecord record = new GenericData.Record(schema);
        record.put("order_id", 9_007_199_254_740_993L + 1_000_003L * i);
        record.put("at", 1_700_000_000_000_000L + i * 7_777_000_000L);
        record.put("amount", i % 11 == 0 ? null : i % 20 * 1.5);
        record.put("tags", Map.of("k" + i, "v"));
        record.put("returned", i % 11 != 0 && i % 20 > 12);
        if (schema.equals(NEW)) {
            record.put("shop", new GenericData.EnumSymbol(NEW.getField("shop").schema(), i % 3 == 0 ? "a" : "b"));
        }
        byte[] id = {0, 0, 0, 0, (byte) (schema.equals(NEW) ? 2 : 1)};
        ByteArrayOutputStream value = new ByteArrayOutputStream();
        if (framing == Framing.SINGLE_OBJECT) {
            new BinaryMessageEncoder<>(GenericData.get(), schema).encode(record, value);
        } else {
            value.write(framing == Framing.ID_IN_FRONT ? id : new byte[0]);
            BinaryEncoder encoder = EncoderFactory.get().directBinaryEncoder(value, null);
            new GenericDatumWriter<>(schema).write(record, encoder);
        }
        var message = new ProducerRecord<byte[], byte[]>(topic, value.toByteArray());
        if (framing == Framing.ID_IN_A_HEADER) {
            message.headers().add(new RecordHeader("__value_schema_id", id));
        }
        return message;
    }

    /** Except in plain Avro, which has one schema, the first half lacks a field. */
    private void putOrders(String servers, Framing framing) throws IOException {
        List<ProducerRecord<byte[], byte[]>> messages = new ArrayList<>();
        for (int i = 0; i < 300; i++) {
            messages.add(order(i, i < 150 && framing != Framing.PLAIN ? OLD : NEW, framing));
        }
        messages.add(new ProducerRecord<>(topic, "tombstone".getBytes(UTF_8), null));
        TopicTool.put(servers, messages);
    }

    private static MockRegistry registry() throws IOException {
        return new MockRegistry().schema("/schemas/ids/1", OLD.toString()).schema("/schemas/ids/2", NEW.toString());
    }

    private Path job() {
        return folder.resolve("jobs/job.yaml");
    }

    private Shell.Result init(String label, Object... flags) {
        return Cli.run(
                "init",
                "--input",
                "kafka:" + topic,
                "--bootstrap-servers",
                Kafka.SERVERS,
                "--label",
                label,
                "--output",
                job(),
                Shell.words(flags));
    }

    /** The job needs no flag to find its input. */
    private void assertTrains(int rejected) {
        Json.Members result = Cli.run(
                        "train",
                        job(),
                        "--models",
                        folder.resolve("models"),
                        "--holdout",
                        0.2,
                        "--set",
                        "model.maxIter=5",
                        "--json")
                .ok()
                .json();
        assertThat(result.number("rejected")).isEqualTo(rejected);
        assertThat((double) result.object("holdout").map().get("areaUnderROC")).isGreaterThan(0.95);
    }

    @ParameterizedTest
    @EnumSource
    void avroIsKnownByItsMessagesAndItsJobTrainsAsItIs(Framing framing) throws IOException {
        putOrders(Kafka.SERVERS, framing);
        boolean registered = framing == Framing.ID_IN_FRONT || framing == Framing.ID_IN_A_HEADER;
        String flag = registered ? "--schema-registry" : "--writer-schemas";
        String files = Stream.of(
                        Files.writeString(folder.resolve("new.avsc"), NEW.toString()),
                        Files.writeString(folder.resolve("old.avsc"), OLD.toString()))
                .map(file -> Path.of("").toAbsolutePath().relativize(file).toString())
                .collect(Collectors.joining(","));

        assertThat(init("returned").err()).containsIgnoringCase("give " + flag);
        try (MockRegistry registry = registry()) {
            assertThat(init("returned", flag, registered ? registry.url() : files)
                            .ok()
                            .err())
                    .contains(
                            "from 300 rows",
                            "The key is \"order_id\"",
                            "Categories: shop.",
                            "no column can hold it: tags.");

            assertThat(job())
                    .content()
                    .contains("order_id string, at timestamp, amount double, returned boolean, shop string");
            assertTrains(0);
        }
    }

    @Test
    void aTopicOfAvroIsScoredWithTheJobThatItGave() throws IOException {
        putOrders(Kafka.SERVERS, Framing.ID_IN_FRONT);
        try (MockRegistry registry = registry()) {
            init("returned", "--schema-registry", registry.url()).ok();
            assertTrains(0);
            Cli.run(ScoringFixture.draining(job(), folder.resolve("models"), topic, folder.resolve("state")))
                    .ok();
        }

        assertThat(Kafka.values(topic + "-out"))
                .hasSize(300)
                .anyMatch(line -> line.contains("\"order_id\":\"9007199254740993\""));
    }

    @Test
    void aSecuredBrokersSettingsAreTakenFromAFileAndCopiedWithTheirVariables() throws IOException {
        try (SecureKafka kafka = new SecureKafka(folder);
                MockRegistry registry = registry()) {
            putOrders(kafka.plainServers(), Framing.ID_IN_FRONT);
            Path settings = Files.writeString(
                    folder.resolve("access.yaml"),
                    kafka.settings() + "bootstrap-servers: " + kafka.servers() + "\nschema-registry: {url: [\""
                            + registry.url() + "\"], user: me, password: \"${HOME}\"}\n");
            Object[] command = {"init", settings, "--input", "kafka:" + topic, "--label", "returned", "--output", job()
            };

            kafka.grantDocumented(topic, "out", "Topic IN Read"::equals);
            assertThat(Cli.run(command).err())
                    .contains("Grant Read on the input topic")
                    .doesNotContain("s3cr3t", "\tat ");
            kafka.grantDocumented(topic, "out", right -> false);
            assertThat(Cli.run(command).ok().err()).doesNotContain("s3cr3t");

            assertThat(job()).content().contains("password: '${HOME}'");
            assertTrains(0);
        }
    }

    @Test
    void aServersLogIsKnownAndALineOfAnotherKindIsCounted() {
        Kafka.put(
                topic,
                IntStream.range(0, 200)
                        .mapToObj(i -> {
                            if (i == 3) {
                                return "restarting";
                            }
                            return "10.0.0.%d - - [10/Oct/2020:13:%02d:00 +0000] \"GET /p%d HTTP/1.1\" %d %d"
                                    .formatted(i % 9, i % 60, i % 8, i % 8 > 5 ? 404 : 200, i % 31);
                        })
                        .toList());

        assertThat(init("status").ok().err()).contains("1 of the 200 records looked at cannot be read");

        assertThat(job()).content().contains("in-format: access-log");
        assertThat(Cli.run("train", job(), "--models", folder.resolve("models"), "--set", "model.maxIter=5", "--json")
                        .ok()
                        .json()
                        .number("rejected"))
                .isEqualTo(1);
    }

    @Test
    void aClassThatComesOnlyLateInALargeTopicIsFound() {
        Kafka.create(topic, 1, Map.of("compression.type", "lz4"));
        String padding = ",\"more\":[" + "0,".repeat(499) + "0]}";
        Kafka.put(
                topic,
                IntStream.range(0, 14_000)
                        .mapToObj(i -> "{\"x\":" + i % 9 + ",\"y\":\"" + (i < 12_000 ? "a" : "b") + "\"" + padding)
                        .toList());

        assertThat(init("y").ok().err()).contains("one of 2 classes");
    }

    @Test
    void aTopicThatChangedItsFormatIsReadInThatOfMostMessages() throws IOException {
        Kafka.create(topic, 1, Map.of());
        Kafka.put(topic, Collections.nCopies(120, "{\"returned\":true}"));
        putOrders(Kafka.SERVERS, Framing.ID_IN_FRONT);

        try (MockRegistry registry = registry()) {
            assertThat(init("returned", "--schema-registry", registry.url())
                            .ok()
                            .err())
                    .contains("from 300 rows", "120 of the 420 records", "--max-rejected");
        }
    }

    @Test
    void aTopicThatCannotBeReadSaysWhy() throws IOException {
        Kafka.create(topic, 2, Map.of());
        assertThat(init("returned").err()).contains("there are no records in it");

        putOrders(Kafka.SERVERS, Framing.ID_IN_FRONT);
        try (MockRegistry empty = new MockRegistry()) {
            assertThat(init("returned", "--schema-registry", empty.url()).err())
                    .contains("the schema registry has no schema ");
        }
        assertThat(init("returned", "--in-format", "avro-confluent").err()).contains("give --schema-registry");
        assertThat(init("returned", "--in-format", "avro").err()).contains("in --writer-schemas");
        assertThat(init("returned", "--in-format", "json").err()).contains("Confluent's 5-byte header");
        assertThat(init("returned", "--writer-schemas", Files.writeString(folder.resolve("new.avsc"), NEW.toString()))
                        .err())
                .contains("Give --schema-registry");
        assertThat(Cli.run("init", "--input", "kafka://" + Kafka.SERVERS, "--label", "y")
                        .err())
                .contains("the topic is missing");
        assertThat(job()).doesNotExist();
    }
}
