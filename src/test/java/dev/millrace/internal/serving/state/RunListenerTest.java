package dev.millrace.internal.serving.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.base.Storage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunListenerTest {
    @TempDir
    Path folder;

    @Test
    void aWarningThatAnotherTaskIsRewritingIsReadLaterAndWhole() throws IOException {
        RunListener listener = new RunListener(new RunFolder(Storage.path(folder.toString())));
        String warning = "the predictions of one checkpoint are lost";
        listener.warn(warning);
        try (Stream<Path> files = Files.list(folder.resolve("notices"))) {
            Files.writeString(files.findAny().orElseThrow(), "the pred");
        }
        Set<String> seen = new HashSet<>();
        assertThat(listener.unread(seen)).isEmpty();

        listener.warn(warning);
        assertThat(listener.unread(seen)).containsExactly(warning);
        assertThat(listener.unread(seen)).isEmpty();
    }
}
