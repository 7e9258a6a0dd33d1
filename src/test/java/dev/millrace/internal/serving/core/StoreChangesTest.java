package dev.millrace.internal.serving.core;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.Schema;
import dev.millrace.feature.Tokenizer;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.support.RemoteFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreChangesTest {
    @TempDir
    Path folder;

    private final List<String> refusals = new ArrayList<>();
    private Store store;
    private StoreChanges changes;

    @BeforeEach
    void watch() {
        store = Store.at("remote:" + folder);
        changes =
                new StoreChanges(store, (change, refused) -> ServedModels.read(store, change, refused), refusals::add);
        store.history().promote(publish("a"));
        assertThat(changes.look()).isNotNull();
    }

    private int publish(String id) {
        return store.publish(
                PipelineModel.of(new Tokenizer().setId(id).setInputCol("t")),
                Provenance.of(null, null, Schema.parse("t string"), Map.of()),
                Map.of());
    }

    private List<ServedModels> tenLooks() {
        return Stream.generate(changes::look).limit(10).filter(Objects::nonNull).toList();
    }

    @Test
    void anIdleLookIsOneRequestAndANewEntryIsSeenAtOnce() {
        RemoteFiles.LOOKS.set(0);
        RemoteFiles.LISTINGS.set(0);
        assertThat(changes.look()).isNull();
        assertThat(List.of(RemoteFiles.LOOKS.get(), RemoteFiles.LISTINGS.get())).containsExactly(1, 0);
        assertThat(tenLooks()).isEmpty();
        assertThat(RemoteFiles.LISTINGS).hasValue(1);

        store.history().promote(publish("b"));
        assertThat(changes.look().live().version()).isEqualTo(2);
    }

    @Test
    void anotherModelUnderTheSameNumbersIsSeen() throws IOException {
        FileUtils.cleanDirectory(folder.toFile());
        store.history().promote(publish("other"));
        assertThat(tenLooks())
                .singleElement()
                .matches(served -> new String(served.live().files().file("model.json"), UTF_8).contains("other"));
    }

    @Test
    void aRefusedCandidateIsReportedOnceAndTriedAgain() throws IOException {
        store.history().shadow(publish("b"));
        Files.move(folder.resolve("versions/2/release.json"), folder.resolve("aside"));
        assertThat(changes.look().shadow()).isNull();
        assertThat(tenLooks()).isEmpty();
        assertThat(refusals).singleElement().asString().contains("the shadow is left out", "release.json is missing");

        Files.move(folder.resolve("aside"), folder.resolve("versions/2/release.json"));
        assertThat(tenLooks()).singleElement().matches(served -> served.shadow().version() == 2);
    }
}
