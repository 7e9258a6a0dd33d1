package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.internal.commands.ReportWriting;
import dev.millrace.support.Shell;
import dev.millrace.support.SmallStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No command writes over a file that it needs, or that it cannot know to be its own. */
@Tag("slow")
class OutputPathsTest {
    private static final String ROWS = "{\"features\":[1,0],\"label\":0}\n{\"features\":[0,1],\"label\":1}\n";

    @TempDir
    Path folder;

    @BeforeEach
    void prepare() throws IOException {
        new SmallStore(folder.resolve("models").toString());
        SmallStore.MODEL.save(folder.resolve("saved").toString());
        Files.createDirectories(folder.resolve("parts"));
        for (String name : new String[] {"in.jsonl", "train.jsonl", "test.jsonl", "rows.gate", "words.txt"}) {
            Files.writeString(folder.resolve(name), ROWS);
        }
        Files.writeString(folder.resolve("job.yaml"), """
                schema: features vector, label double
                label: label
                input: train.jsonl
                state: state
                stages:
                  - type: OnlineLogisticRegression
                """);
        Files.writeString(folder.resolve("in.avsc"), "{}");
        Files.writeString(folder.resolve("files.yaml"), "schema: in.avsc\nstages: [{type: X, p: {file: words.txt}}]");
        Files.createSymbolicLink(folder.resolve("link"), folder.resolve("in.jsonl"));
        Files.createSymbolicLink(folder.resolve("parts/1.jsonl"), folder.resolve("in.jsonl"));
        Files.createSymbolicLink(folder.resolve("here"), folder);
        Files.copy(folder.resolve("in.jsonl"), folder.resolve("parts/0.jsonl"));
        Files.createSymbolicLink(
                Files.createDirectory(folder.resolve("linked")).resolve("parts"), folder.resolve("parts"));
        FileUtils.copyDirectory(
                folder.resolve("models").toFile(), folder.resolve("other").toFile());
        Files.createLink(folder.resolve("hard"), folder.resolve("in.jsonl"));
        FileUtils.copyDirectory(
                Path.of("src/test/resources/outputs/spark").toFile(),
                folder.resolve("spark").toFile());
    }

    /** An @ stands for the test's folder. */
    private Shell.Result run(String command) {
        return Cli.run(Arrays.stream((command + " --models @models").split(" "))
                .map(word -> word.replace("@", folder + "/"))
                .toArray());
    }

    private Map<Path, String> files() throws IOException {
        Map<Path, String> files = new TreeMap<>();
        try (Stream<Path> all = Files.walk(folder)) {
            for (Path file : all.filter(Files::isRegularFile).toList()) {
                files.put(file, Arrays.toString(Files.readAllBytes(file)));
            }
        }
        return files;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            predict --input @in.jsonl --output @spark/                          | other than an earlier output
            predict --input @in.jsonl --output @models                          | other than an earlier output
            predict --input @in.jsonl --output @link                            | overwrite the input
            predict --input @linked --output @parts/                           | overwrite the input
            predict --input @in.jsonl --output @other/history/1/entry.json      | a file of a model store
            predict --input @in.jsonl --output @hard                            | overwrite the input
            predict --input @in.jsonl --rejects @here/in.jsonl                  | overwrite the input
            predict --input @parts --output @in.jsonl                           | overwrite the input
            predict --input @parts --output @here/parts/2.jsonl                 | overwrite the input
            predict @job.yaml --input @in.jsonl --output @job.yaml              | overwrite the job file
            predict @job.yaml --input @in.jsonl --output @train.jsonl           | a file that the job names
            predict @job.yaml --input @in.jsonl --output @state/runs/1/run.json | the state folder
            predict @files.yaml --input @in.jsonl --output @in.avsc             | a schema of the job
            predict @files.yaml --input @in.jsonl --output @words.txt           | a file that the job names
            predict --input @in.jsonl --output @models/versions/1/model.json    | the model store
            predict --input @in.jsonl --output @here/models/history/2/          | the model store
            predict --input @in.jsonl --output @saved/data/0.avro               | a file of a model
            predict --input @in.jsonl --output @out --rejects @here/out         | collide with
            predict --input @in.jsonl --output @out/ --rejects @out/rejects     | collide with
            evaluate @job.yaml --rejects @job.yaml                              | overwrite the job file
            backtest @job.yaml --rejects @models/history/1/entry.json           | the model store
            train @job.yaml --gate @test.jsonl --rejects @test.jsonl            | overwrite the input
            train @job.yaml --gate @test.jsonl --rejects @rows                  | other than rejects
            models report --input @in.jsonl --output @in.jsonl                  | overwrite the input
            models report --job @job.yaml --output @job.yaml                    | overwrite the job file
            models report --output @models/versions/1/release.json              | the model store
            import-spark @spark --input @in.jsonl --rejects @spark/notes.txt    | the model's folder
            """)
    void aHarmfulPathIsRefusedAndNothingChanges(String command, String reason) throws IOException {
        Map<Path, String> before = files();
        assertThat(run(command).err()).contains(reason);
        assertThat(files()).isEqualTo(before);
    }

    @Test
    void sendKeepsItsInput() {
        Path input = folder.resolve("in.jsonl");
        assertThat(Cli.run("send", "--input", input, "--rejects", input).err()).contains("overwrite the input");
    }

    @Test
    void aCommandRunsAgainOntoItsOwnOutput() {
        for (int i = 0; i < 2; i++) {
            run("predict @job.yaml --output @out.csv --rejects @rejects").ok();
            run("train @job.yaml --gate @test.jsonl --rejects @rejects").ok();
            run("models report --output @models/report.html").ok();
        }
        assertThat(folder.resolve("out.csv")).content().hasLineCount(3);
    }

    @Test
    void aReportThatIsNotNamedReplacesOnlyAReport() throws IOException {
        run("models report --output @report.html").ok();
        ReportWriting.requireAbsentOrOwn(folder.resolve("report.html").toString());
        Path page = Files.writeString(folder.resolve("page.html"), "<!DOCTYPE html>\n<title>Mine</title>");
        assertThatThrownBy(() -> ReportWriting.requireAbsentOrOwn(page.toString()))
                .hasMessageContaining("something other than a report");
    }
}
