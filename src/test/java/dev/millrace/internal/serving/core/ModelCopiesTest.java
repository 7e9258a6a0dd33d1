package dev.millrace.internal.serving.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.base.Storage;
import dev.millrace.support.SmallStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelCopiesTest {
    @Test
    void aCopyThatIsOutOfServiceGoesUnlessSomebodyHasAddedToIt(@TempDir Path folder) throws IOException {
        SmallStore small = new SmallStore(folder.resolve("models").toString());
        ModelCopies copies = new ModelCopies(Storage.path(folder.toString()), 1);
        List<Path> made = new ArrayList<>();
        for (int checkpoint = 1; checkpoint <= 3; checkpoint++) {
            SmallStore.teach(small.learner(null), checkpoint);
            ServedModels served = ServedModels.read(small.store, small.store.requireLive(), reason -> {});
            copies.referTo(served, checkpoint);
            made.add(folder.resolve(served.live().files().fingerprint()));
        }
        Files.writeString(made.get(0).resolve("notes.txt"), "mine");
        copies.completed(3);
        copies.completed(4);
        assertThat(made).map(Files::exists).containsExactly(true, false, true);
    }
}
