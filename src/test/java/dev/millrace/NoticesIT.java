package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each jar names the libraries that are in it, and has our own licence and notice. */
class NoticesIT {
    /** For each library, a place that only its files are in, under any of its names. A file in no such place fails the test. */
    private static final Map<String, String> PLACES =
            Splitter.on('\n').omitEmptyStrings().withKeyValueSeparator(' ').split("""
            aircompressor io/airlift/
            avro millrace/shaded/avro/
            blas (dev|millrace/shaded)/ludovic/
            commons-codec org/apache/commons/codec/
            commons-compress org/apache/commons/compress/
            commons-io (org/apache|millrace/shaded)/commons/io/
            commons-lang3 (org/apache|millrace/shaded)/commons/lang3/
            commons-math3 (org/apache|millrace/shaded)/commons/math3/
            commons-text millrace/shaded/commons/text/
            fastcsv de/siegmar/
            flink-connector-kafka millrace/shaded/flink/
            flink-core org/apache/flink/(?!ml/)
            flink-ml-servable-core org/apache/flink/ml/
            guava (com|millrace/shaded)/google/(common|thirdparty)/
            icu4j millrace/shaded/icu/
            jackson-databind millrace/shaded/jackson/
            jose4j org/jose4j/
            jspecify org/jspecify/
            jts-core millrace/shaded/jts/
            kafka-clients org/apache/kafka/
            parquet-column millrace/shaded/parquet/
            picocli picocli/
            slf4j-api millrace/shaded/slf4j/
            snakeyaml org/yaml/
            t-digest (com|millrace/shaded)/tdunning/
            zstd-jni com/github/luben/
            """);

    /** The same for libraries that another library has copied in. */
    private static final Map<String, String> NESTED = Map.of(
            "protobuf-java", "kafka/shaded/com/google/protobuf/",
            "opentelemetry-proto", "kafka/shaded/io/opentelemetry/",
            "fastutil", "parquet/bundled/it/unimi/",
            "zero-allocation-hashing", "parquet/bundled/net/openhft/",
            "Apache Thrift", "parquet/bundled/org/apache/thrift/",
            "Snowball", "ml/feature/stopwords/");

    private static String text(ZipFile jar, String name) throws IOException {
        return new String(jar.getInputStream(jar.getEntry("META-INF/" + name)).readAllBytes(), UTF_8);
    }

    @ParameterizedTest
    @ValueSource(strings = {"millrace.jar", "millrace-job.jar", "millrace-scoring.jar"})
    void namesJustTheLibrariesThatItHolds(String name) throws IOException {
        try (ZipFile jar = new ZipFile("target/" + name)) {
            List<String> files = jar.stream().map(ZipEntry::getName).toList();
            assertThat(files)
                    .filteredOn(file -> file.matches("(?i)(META-INF/)?[^/]*(licen[cs]e|notice)[^/]*"))
                    .containsExactlyInAnyOrder("META-INF/LICENSE", "META-INF/NOTICE");
            assertThat(text(jar, "LICENSE")).isEqualTo(Files.readString(Path.of("LICENSE")));
            assertThat(text(jar, "NOTICE")).startsWith("Millrace");

            String notices = text(jar, "THIRD-PARTY.txt");
            List<String> unplaced = new ArrayList<>(files.stream()
                    .filter(file -> file.endsWith(".class"))
                    .map(file -> file.replaceFirst("^META-INF/versions/\\d+/", ""))
                    .filter(file -> !file.startsWith("dev/millrace/"))
                    .toList());
            PLACES.forEach((library, place) -> {
                Pattern pattern = Pattern.compile(place);
                boolean held = unplaced.removeIf(file -> pattern.matcher(file).lookingAt());
                assertThat(notices.contains(":" + library + ":"))
                        .as(library + " is named")
                        .isEqualTo(held);
            });
            assertThat(unplaced).isEmpty();
            NESTED.forEach((library, place) -> assertThat(notices.contains(library))
                    .as(library + " is named")
                    .isEqualTo(files.stream().anyMatch(file -> file.contains(place))));
            assertThat(notices).contains("Apache Avro", "FastDoubleParser");
        }
    }
}
