package dev.millrace.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** A version of Flink that the job jar supports. */
public record FlinkRelease(String version) {
    /** Those in the table of docs/operations.md, so that the page names no version that is not run. */
    public static List<FlinkRelease> supported() throws IOException {
        List<FlinkRelease> releases = Pattern.compile("(?m)^\\| Flink (\\d+\\.\\d+\\.\\d+) \\|")
                .matcher(Files.readString(Path.of("docs/operations.md")))
                .results()
                .map(row -> new FlinkRelease(row.group(1)))
                .toList();
        assertThat(releases).isNotEmpty();
        return releases;
    }

    /** A folder with its jars, which are fetched from Maven at the first call. */
    public Path lib() throws IOException {
        Path lib = Path.of("target/chaos/flink-" + version).toAbsolutePath();
        if (!Files.exists(lib)) {
            Path partial = Files.createTempDirectory(Files.createDirectories(lib.getParent()), "partial");
            Shell.Result fetch = Shell.run(
                    "mvn",
                    "-B",
                    "-q",
                    "-f",
                    "src/test/flink",
                    "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies",
                    "-Dflink.version=" + version,
                    // It holds only the entry point of application mode, and not every repository has it for 2.1.1.
                    "-Dcontainer.version=" + (version.equals("2.1.1") ? "2.1.0" : version),
                    "-DoutputDirectory=" + partial);
            assertThat(fetch.exit()).as(fetch.out()).isZero();
            Files.move(partial, lib);
        }
        return lib;
    }
}
