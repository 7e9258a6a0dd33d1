package dev.millrace.serving;

import dev.millrace.MillraceException;
import dev.millrace.internal.io.avro.AvroSchemas;
import dev.millrace.internal.io.kafka.ClientSettings;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.values.Dialect;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the Kafka jobs share: the clients' settings, and how input is encoded. */
final class KafkaInput {
    private final Map<String, String> kafka = new LinkedHashMap<>();
    private Map<String, String> registry = Map.of();
    private KafkaScorer.Format format = KafkaScorer.Format.JSON;
    private List<String> writerSchemas = List.of();

    void setProperty(String name, String value) {
        kafka.put(name, value);
    }

    void setFormat(KafkaScorer.Format value, String... avroSchemas) {
        if ((value == KafkaScorer.Format.AVRO || value == KafkaScorer.Format.AVRO_SINGLE_OBJECT)
                && avroSchemas.length == 0) {
            throw new MillraceException(value + " input needs the Avro schema that its messages are written in");
        }
        Arrays.stream(avroSchemas).forEach(AvroSchemas::read);
        format = value;
        writerSchemas = List.of(avroSchemas);
    }

    void setRegistry(String url, @Nullable String user, @Nullable String password) {
        registry = user == null || password == null
                ? Map.of("url", url)
                : Map.of("url", url, "user", user, "password", password);
    }

    ClientSettings clients() {
        return new ClientSettings(kafka, Set.of());
    }

    Codecs codecs(KafkaScorer.Format out, @Nullable String outputAvro, Dialect dialect) {
        Codecs codecs = new Codecs(
                Codecs.Format.valueOf(format.name()),
                Codecs.Format.valueOf(out.name()),
                writerSchemas,
                outputAvro,
                new ClientSettings(registry, Set.of()),
                dialect);
        if (codecs.needsRegistry() && !codecs.hasRegistryUrls()) {
            throw new MillraceException(KafkaScorer.Format.AVRO_CONFLUENT
                    + " needs setSchemaRegistry, with one or more http or https URLs");
        }
        return codecs;
    }
}
