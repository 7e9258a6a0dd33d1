package dev.millrace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.opentest4j.TestAbortedException;

class PublicDataTest {
    @TempDir
    Path folder;

    @Test
    void aTestIsSkippedUntilEveryFileOfItsFolderIsThere() throws IOException {
        Path adult = Files.createDirectory(folder.resolve("adult"));
        Files.createFile(adult.resolve("adult-train.csv"));
        assertThatThrownBy(() -> PublicData.file(folder, "adult"))
                .isInstanceOf(TestAbortedException.class)
                .hasMessageEndingWith("needs the public data adult: run `make data`");
        Files.createFile(adult.resolve("adult-test.csv"));
        assertThat(PublicData.file(folder, "adult")).isEqualTo(adult);
    }

    @Test
    void theSkipSaysWhyASetCannotBeDownloaded() {
        assertThatThrownBy(() -> PublicData.file(folder, "proxy-sessions/train.jsonl"))
                .isInstanceOf(TestAbortedException.class)
                .hasMessageContainingAll("cannot download", "may not be redistributed");
    }

    @Test
    void aFileThatIsNotListedFailsTheTestEvenIfItIsThere() throws IOException {
        Files.createFile(folder.resolve("mine.csv"));
        assertThatThrownBy(() -> PublicData.file(folder, "mine.csv"))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("config/data.json does not list mine.csv");
    }

    @Test
    void everySetHasItsSourceAndTermsAndIsInTheDocs() throws IOException {
        String page = Files.readString(Path.of("docs/data.md"));
        assertThat(PublicData.sets()).isNotEmpty().allSatisfy(set -> {
            assertThat(List.of("repository", "commit", "licence", "credit")).allMatch(set::hasNonNull);
            assertThat(set.get("files"))
                    .allMatch(file -> file.path("sha256").asText().matches("[0-9a-f]{64}"));
            assertThat(page).contains("| `" + Path.of(set.get("name").asText()).getName(0) + "` |");
        });
    }
}
