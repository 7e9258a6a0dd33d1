package dev.millrace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;

/** Runs the command of the compose file's service "train", with its volumes laid out in a folder, and embedded Flink as the cluster. */
class ComposeIT {
    @TempDir
    Path root;

    private List<String> command;

    @BeforeEach
    void layOutTheContainer() throws IOException {
        Json.Members train = Json.Members.of(new Yaml().load(Files.readString(Path.of("docker-compose.yml"))))
                .object("services")
                .object("train");
        Files.createDirectories(root.resolve("data"));
        for (Object volume : train.list("volumes")) {
            String[] parts = volume.toString().split(":");
            if (parts[0].startsWith("./")) {
                link(parts[1].substring(1), parts[0]);
            }
        }
        link("flink/lib", "target/lib/flink");
        Path flink = Files.writeString(
                root.resolve("flink/flink"),
                "#!/bin/sh\nshift 2\nexec '" + Path.of("bin/millrace").toAbsolutePath()
                        + "' \"$@\" --set lr.maxIter=2\n");
        assertThat(flink.toFile().setExecutable(true)).isTrue();
        command = List.of(train.text("command").replace(" /", " " + root + "/").split(" "));
    }

    private void link(String place, String target) throws IOException {
        Files.createDirectories(root.resolve(place).getParent());
        Files.createSymbolicLink(root.resolve(place), Path.of(target).toAbsolutePath());
    }

    private Shell.Result up() {
        String flink = root.resolve("flink").toString();
        return Shell.runWith(Map.of("FLINK_HOME", flink, "PATH", flink + ":" + System.getenv("PATH")), command)
                .ok();
    }

    @Test
    void onlyTheFirstStartTrainsAndLaterOnesLeaveTheUsersModelAndDataAlone() throws IOException {
        ModelStore store = ModelStore.open(root.resolve("data/models").toString());
        up();
        assertThat(store.versions()).containsExactly(1);
        assertThat(Files.readAllLines(root.resolve("data/train.jsonl"))).hasSize(5000);

        Cli.train(root.resolve("data"), 7);
        Cli.run("models", "prune", "--keep", 1, "--models", store.location()).ok();
        String own = Files.readString(root.resolve("data/train.jsonl"));
        List<Integer> versions = store.versions();
        assertThat(up().out()).contains("nothing is trained");
        assertThat(store.versions()).isEqualTo(versions);
        assertThat(store.liveVersion()).isEqualTo(2);
        assertThat(root.resolve("data/train.jsonl")).hasContent(own);
    }
}
