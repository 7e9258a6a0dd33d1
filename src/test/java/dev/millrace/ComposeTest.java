package dev.millrace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.Yaml;

/** No Docker engine runs in CI, so this keeps docker-compose.yml in step with what is tested. */
class ComposeTest {
    private static Json.Members yaml(String text) {
        return Json.Members.of(new Yaml().load(text));
    }

    private static Json.Members services() throws IOException {
        return yaml(Files.readString(Path.of("docker-compose.yml"))).object("services");
    }

    private static String version(String name) throws IOException {
        return Files.readString(Path.of("pom.xml")).replaceAll("(?s).*<" + name + "\\.version>([^<]+).*", "$1");
    }

    @Test
    void imagesArePinnedToTheBuildsVersionsAndPortsStayLocal() throws IOException {
        for (String name : services().map().keySet()) {
            Json.Members service = services().object(name);
            assertThat(
                            service.has("build")
                                    ? Files.readString(Path.of(service.text("build"), "Dockerfile"))
                                            .replaceAll("(?s).*FROM (\\S+).*", "$1")
                                    : service.text("image"))
                    .isIn("flink:" + version("flink") + "-java17", "apache/kafka:" + version("kafka"));
            assertThat(service.list("ports")).allMatch(port -> port.toString().startsWith("127.0.0.1:"));
        }
    }

    @Test
    void flinkIsSetAsOnTheTestedCluster() throws IOException {
        Map<String, Object> compose = yaml(services()
                        .object("taskmanager")
                        .object("environment")
                        .text("FLINK_PROPERTIES"))
                .map();
        Map<String, Object> tested =
                yaml(Files.readString(Path.of("config/flink-cluster.yaml"))).map();
        assertThat(List.of("web.submit.enable", "heartbeat.interval", "taskmanager.memory.managed.size"))
                .allSatisfy(key -> assertThat(compose).containsEntry(key, tested.get(key)));
    }

    /** {@link ComposeIT} runs the command that trains. */
    @Test
    void theScorerHasOnlyFlagsThatExist() throws IOException {
        List<String> words = List.of(services().object("score").text("command").split(" "));
        assertThat(Cli.run(words.subList(3, words.size())).err())
                .isEqualToIgnoringNewLines("error: /millrace/jobs/clickstream.yaml: there is no such file or folder");
    }

    @Test
    void packagesAreInstalledAsRootAndFlinkRunsAsItsOwnUser() throws IOException {
        assertThat(Files.readAllLines(Path.of("docker/Dockerfile")).stream()
                        .filter(line -> line.matches("(USER|RUN) .*"))
                        .map(line -> line.replaceFirst("RUN .*", "RUN")))
                .containsExactly("USER root", "RUN", "USER flink");
    }

    @Test
    void theTopicsLastAsLongAsTheState() throws IOException {
        Json.Members kafka = services().object("kafka");
        assertThat(kafka.list("volumes"))
                .singleElement()
                .isEqualTo("kafka:" + kafka.object("environment").text("KAFKA_LOG_DIRS"));
        assertThat(Path.of("docker-compose.yml")).content().endsWith("\nvolumes:\n  data:\n  kafka:\n");
    }
}
