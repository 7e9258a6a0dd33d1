package dev.millrace;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.support.LocalCluster;
import dev.millrace.support.Shell;
import dev.millrace.support.TestLibrary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Millrace as others get it: an archive, and a library. */
class InstallIT {
    @TempDir
    Path folder;

    @TempDir
    static Path shared;

    private static Path archive;

    @BeforeAll
    static void unpack() throws IOException {
        archive = TestLibrary.unpack(shared.resolve("my tools"));
        Shell.run(archive.resolve("bin/share-classes")).ok();
    }

    @Test
    void theArchiveRunsTheDemoFromAFolderWithSpacesAndCleansUp() throws IOException {
        Path temporary = Files.createDirectories(folder.resolve("tmp"));
        Path demo = archive.resolve("bin/demo");
        Shell.Result result = Shell.runWith(
                        Map.of("TMPDIR", temporary.toString()), "bash", "-c", "cd / && \"$0\"", demo)
                .ok();
        assertThat(result.out())
                .contains("baselineAccuracy", "\"model_version\":1}", "<- visits: expected an array, got 42");
        assertThat(result.err()).contains("scored 1,000 messages");
        String[] lastPart = Iterables.getLast(result.lines()).strip().split(" +");
        assertThat(Double.parseDouble(lastPart[1])).isGreaterThan(Double.parseDouble(lastPart[2]) + 0.2);
        assertThat(temporary).isEmptyDirectory();
    }

    @Test
    void theStarterGivesWhatPredictGivesLocallyAndThroughFlinkRun() throws IOException {
        Path project = archive.resolve("starter");
        String local;
        try (TestLibrary library = new TestLibrary(archive)) {
            local = library.maven(project, "--offline", "-Daether.offline.protocols=file", "package", "exec:exec");
        }
        Path jar = project.resolve("target/starter-1.jar");
        try (ZipFile all = new ZipFile(jar.toFile());
                ZipFile library = new ZipFile("target/millrace.jar")) {
            assertThat(
                            all.stream()
                                    .map(ZipEntry::getName)
                                    .filter(
                                            name -> name.matches(
                                                    "(kafka/|scala/|org/apache/log4j/|org/apache/logging/|ch/qos/|org/slf4j/impl/).*\\.class")))
                    .isEmpty();
            assertThat(library.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".class")))
                    .allMatch(name -> name.startsWith("dev/millrace/") || name.contains("millrace/shaded/"));
        }
        Path output = folder.resolve("output");
        String remote;
        try (LocalCluster cluster = new LocalCluster(folder.resolve("cluster"))) {
            remote = cluster.flink("run", jar, output).ok().out();
        }

        List<String> expected = new ArrayList<>(predict(project, output));
        Store.at(output.resolve("models").toString()).history().promote(1);
        expected.addAll(predict(project, output));
        for (String printed : List.of(local, remote)) {
            assertThat(printed)
                    .containsPattern("bad row \\d*9: VectorAssembler \"features\": column \"spend\" holds NaN");
            List<String> found = Pattern.compile("(?:stream: |sql: \\+I)\\[(.*)]")
                    .matcher(printed)
                    .results()
                    .map(line -> line.group(1).replace(" ", ""))
                    .toList();
            assertThat(found)
                    .isSubsetOf(expected)
                    .map(line -> line.substring(line.length() - 1))
                    .containsExactly("1", "2", "2", "2");
        }
    }

    private static List<String> predict(Path project, Path output) {
        return Shell.runWith(
                        Map.of(
                                "MILLRACE_CLASSPATH",
                                project.resolve("target/classes").toString()),
                        "bin/millrace",
                        "predict",
                        "--models",
                        output.resolve("models"),
                        "--input",
                        output.resolve("customers"),
                        "--output-format",
                        "plain-csv")
                .ok()
                .lines();
    }

    /** In the archive, on a free port in place of the page's. */
    @ParameterizedTest
    @CsvSource({
        "README.md, 9092, positive_probability",
        "docs/tutorial.md, 9093, 'learned from 12,000 labels'",
        "docs/service.md, 8090, model_version",
        "docs/own-stages.md, 9092, '\"tall\":\"yes\"'"
    })
    void theCommandsOfAPageRunAsTheyAreWritten(String page, String port, String expected) throws IOException {
        String free = Integer.toString(Shell.freePort());
        String script = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(Files.readString(archive.resolve(page)))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining())
                .replace("millrace kafka &", "millrace kafka --port 9092 &")
                .replace(port, free);
        Shell.Result result = Shell.run("bash", "-euo", "pipefail", "-c", "cd \"$0\"\n" + script + "wait", archive)
                .ok();
        assertThat(result.out() + result.err()).contains(expected).doesNotContain("error:", "dead letter");
    }
}
