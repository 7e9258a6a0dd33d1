package dev.millrace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Clicks;
import dev.millrace.support.FollowingProbe;
import dev.millrace.support.People;
import dev.millrace.support.ScoringProbe;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A service has the scoring jar on its class path, and nothing else. */
class ScoringJarIT {
    private static final Path JAR = Path.of("target/millrace-scoring.jar");

    @TempDir
    Path folder;

    private Path copyOf(Class<?> program) throws IOException {
        String file = program.getName().replace('.', '/') + ".class";
        Path copy = folder.resolve("classes").resolve(file);
        Files.createDirectories(copy.getParent());
        Files.copy(Path.of("target/test-classes", file), copy);
        return folder.resolve("classes");
    }

    @Test
    void isSmallAndLeavesTheNamesOfOtherLibrariesToTheService() throws IOException {
        assertThat(Files.size(JAR)).isLessThanOrEqualTo(15_000_000);
        try (ZipFile jar = new ZipFile(JAR.toFile())) {
            assertThat(jar.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".class")))
                    .filteredOn(
                            name -> !name.matches(
                                    "(META-INF/versions/\\d+/)?(dev/millrace|millrace/shaded|org/apache/flink|org/jspecify)/.*"))
                    .isEmpty();
        }
    }

    @Test
    void everyStageCanBeLinkedAndAskedForItsParams() throws Exception {
        try (ZipFile jar = new ZipFile(JAR.toFile());
                URLClassLoader alone =
                        new URLClassLoader(new URL[] {JAR.toUri().toURL()}, ClassLoader.getPlatformClassLoader())) {
            List<String> classes = jar.stream()
                    .map(ZipEntry::getName)
                    .filter(
                            name -> name.matches(
                                    "dev/millrace/(feature|classification|regression|clustering|tuning|python|param|store|serving|internal/(algorithms|base|catalog|insight|storage|engine/plan))/.*\\.class"))
                    .map(name -> name.replace(".class", "").replace('/', '.'))
                    .toList();
            assertThat(classes)
                    .hasSizeGreaterThan(300)
                    .allSatisfy(name -> assertThatCode(
                                    () -> Class.forName(name, true, alone).getMethods())
                            .as(name)
                            .doesNotThrowAnyException());
        }
    }

    @Test
    void givesTheAnswersOfTheWholeLibraryForEveryKindOfModelAndHost() throws Exception {
        List<String> arguments = new ArrayList<>(
                List.of("src/test/resources/formats/1/store", "src/test/resources/formats/1/messages.jsonl"));
        try (Stream<Path> files = Files.walk(Path.of("src/test/resources/spark-jobs"), 3)) {
            for (Path job : files.filter(file ->
                            file.endsWith("job.yaml") && !file.getParent().endsWith("unsupported"))
                    .toList()) {
                Path models = folder.resolve("models" + arguments.size());
                Cli.run(
                                "import-spark",
                                job.resolveSibling("model"),
                                "--models",
                                models,
                                "--schema",
                                JobFile.read(job.toString()).text(Key.SCHEMA))
                        .ok();
                arguments.addAll(List.of(
                        models.toString(),
                        job.getParent().resolveSibling("test.jsonl").toString()));
            }
        }
        List<String> expected = ScoringProbe.answers(arguments.toArray(String[]::new));
        assertThat(expected).filteredOn(line -> line.contains("model_version")).hasSizeGreaterThan(1000);

        Path classes = copyOf(ScoringProbe.class);
        try (Shell alone = Shell.java(Map.of(), "-cp", JAR + ":" + classes, ScoringProbe.class.getName(), arguments)) {
            assertThat(alone.finish().ok().lines()).isEqualTo(expected);
        }
        // The job jar has the same part of ICU.
        try (Shell job = Shell.java(
                Map.of(),
                "-cp",
                "target/millrace-job.jar:target/lib/flink/*:" + classes,
                ScoringProbe.class.getName())) {
            assertThat(job.finish().ok().lines()).isEqualTo(expected.subList(0, 2));
        }
    }

    @Test
    void aServiceFollowsEveryChangeOfTheStoreAndGoesOnAfterARefusal() throws Exception {
        ModelStore store = People.store(folder);
        int unfit = store.publish(People.readingAnotherField());
        store.promote(1);
        String classes = JAR + ":" + copyOf(FollowingProbe.class);
        try (Shell alone =
                Shell.java(Map.of(), "-cp", classes, FollowingProbe.class.getName(), store.location(), unfit)) {
            assertThat(alone.finish().ok().lines()).containsExactly("2", "1", "refused", "2", "" + (unfit + 1));
            assertThat(alone.err()).contains("does not fit").doesNotContain("NoClassDefFoundError");
        }
    }

    @Test
    void theExampleServesWhatPredictGivesAndFollowsTheStore() throws Exception {
        Path models = Cli.train(folder, 1);
        String record = Clicks.lines(5, 1, false).get(0);
        int port = Shell.freePort();
        try (Shell service = Shell.java(Map.of(), "-cp", JAR, "examples/ScoringService.java", models, port)) {
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> service.out().contains("version 1 at")
                            || service.err().contains("Exception"));
            assertThat(service.err()).doesNotContain("Exception");
            assertThat(post(port, record).body()).isEqualTo(predict(models, record));
            HttpResponse<String> bad = post(port, "{\"uid\":\"u\",\"visits\":42}");
            assertThat(bad.statusCode()).isEqualTo(400);
            assertThat(bad.body()).contains("visits: expected an array, got 42");

            Cli.train(folder, 2);
            String next = predict(models, record);
            assertThat(next).contains("\"model_version\":2");
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> post(port, record).body().equals(next));
        }
    }

    private String predict(Path models, String record) throws IOException {
        return Cli.run("predict", "--models", models, "--input", Files.writeString(folder.resolve("one.jsonl"), record))
                .ok()
                .out()
                .strip();
    }

    private static HttpResponse<String> post(int port, String body) throws Exception {
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/score"))
                                .POST(HttpRequest.BodyPublishers.ofString(body))
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }
}
