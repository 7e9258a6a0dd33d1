package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Kafka;
import dev.millrace.support.People;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Monitor on a model of two classes, from score through Kafka to the store. */
class MonitorIT {
    @TempDir
    Path folder;

    private final String events = Kafka.newTopic();

    private Shell.Result monitor(ModelStore store, String positive) {
        return Cli.run(
                "monitor",
                List.of(
                        "--models",
                        store.location(),
                        "--bootstrap-servers",
                        Kafka.SERVERS,
                        "--state",
                        folder.resolve("monitor")),
                List.of("--out", events + "-out", "--labels", events, "--drain", "--positive-class", positive));
    }

    @Test
    void theClassThatIsNamedHasTheFiguresOfEvaluate() throws IOException {
        ModelStore store = People.store(folder);
        store.promote(2);
        List<String> lines = People.people(200).stream().map(Json::line).toList();
        Kafka.put(events, lines);
        Cli.run(
                        "score",
                        List.of(
                                "--models",
                                store.location(),
                                "--bootstrap-servers",
                                Kafka.SERVERS,
                                "--state",
                                folder.resolve("score")),
                        List.of("--in", events, "--out", events + "-out", "--drain"))
                .ok();
        assertThat(monitor(store, "yess").err()).contains("is no class of the label. Did you mean \"yes\"?");

        long buyers = lines.stream().filter(line -> line.contains("yes")).count();
        assertThat(monitor(store, "yes").ok().err())
                .contains("\n    \"yes\" in " + buyers + " of 200 labels: areaUnderROC");
        Path input = Files.write(folder.resolve("people.jsonl"), lines);
        Map<String, Object> expected = Cli.run(
                        "evaluate", "--models", store.location(), "--input", input, "--positive-class", "yes", "--json")
                .ok()
                .json()
                .map();
        String listed = Cli.run("models", "list", "--models", store.location(), "--json")
                .ok()
                .lines()
                .get(1);
        Map<String, Object> served = Json.Members.of(
                        Json.parse(listed.getBytes(UTF_8)).list("served").get(0))
                .object("twoClasses")
                .map();
        for (String name : List.of("areaUnderROC", "areaUnderPR", "logLoss")) {
            assertThat((double) served.get(name))
                    .as(name)
                    .isCloseTo((double) expected.get(name), within(name.equals("logLoss") ? 1e-6 : 0.002));
        }
    }
}
