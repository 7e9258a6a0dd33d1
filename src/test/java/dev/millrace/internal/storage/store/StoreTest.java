package dev.millrace.internal.storage.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.data.Schema;
import dev.millrace.feature.HashingTF;
import dev.millrace.internal.base.Storage;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.store.ModelStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoreTest {
    @TempDir
    Path folder;

    private Store store() {
        return Store.at(folder.toString());
    }

    private int publish(String id) {
        return store().publish(
                        PipelineModel.of(new HashingTF().setId(id)),
                        Provenance.of("y", null, Schema.parse("y int"), Map.of()),
                        Map.of());
    }

    @Test
    void rollbacksUndoPromotionsOneByOne() {
        Stream.of("a", "b", "c").forEach(this::publish);
        Stream.of(1, 2, 2, 3).forEach(store().history()::promote);
        assertThat(store().history().rollBack(null).version()).isEqualTo(2);
        assertThat(store().history().rollBack(null).version()).isEqualTo(1);
        assertThatThrownBy(() -> store().history().rollBack(null)).hasMessageContaining("nothing to roll back to");
        assertThat(store().history().entries())
                .extracting(HistoryEntry::version)
                .containsExactly(1, 2, 2, 3, 2, 1);
    }

    @Test
    void racingWritersLoseNothing() throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(8);
        List<Future<Integer>> versions = threads.invokeAll(IntStream.range(0, 40)
                .<Callable<Integer>>mapToObj(
                        i -> () -> store().history().promote(publish("s" + i)).version())
                .toList());
        threads.shutdown();
        for (int i = 0; i < 40; i++) {
            assertThat(ModelStore.open(folder.toString())
                            .load(versions.get(i).get())
                            .stages()
                            .get(0)
                            .id())
                    .isEqualTo("s" + i);
        }
        assertThat(store().history().entries())
                .extracting(HistoryEntry::version)
                .containsExactlyInAnyOrderElementsOf(store().versions())
                .hasSize(40);
        assertThat(folder.resolve("versions").toFile().list()).hasSize(40);
    }

    @Test
    void aNumberThatWasLiveIsNeverReused() throws IOException {
        store().history().promote(publish("a"));
        Storage.delete(Storage.path(store().pathOf(1)));
        assertThat(publish("b")).isEqualTo(2);
    }

    @Test
    void aDamagedVersionIsNamedAndNeverMadeLive() throws IOException {
        Stream.of("a", "b").forEach(id -> store().history().promote(publish(id)));
        Files.writeString(folder.resolve("versions/1/release.json"), "{}");
        assertThatThrownBy(() -> store().history().rollBack(null))
                .hasMessageContaining("cannot load version 1", "release.json was truncated or altered");
        assertThat(store().requireLive().version()).isEqualTo(2);
    }

    @Test
    void anEmptyOrUnpromotedStoreSaysWhatToDo() {
        assertThatThrownBy(store()::requireLive).hasMessageContaining("there is no model store here");
        publish("a");
        assertThatThrownBy(store()::requireLive).hasMessageContaining("no version is live");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "{}",
                "[]",
                "{\"format\":1}",
                "{\"format\":1,\"action\":\"promote\",\"time\":\"\",\"live\":\"one\"}",
                "{\"format\":1,\"action\":\"promote\",\"time\":\"\",\"live\":0}"
            })
    void aPromotionMendsADamagedHistory(String entry) throws IOException {
        store().history().promote(publish("a"));
        Files.writeString(folder.resolve("history/1/entry.json"), entry);
        assertThatThrownBy(store()::requireLive).hasMessageContaining("entry.json is damaged", "models promote");
        assertThat(store().history().promote(publish("b")).sequence()).isEqualTo(2);
    }

    @Test
    void anEntryFromANewerReleaseIsNotPassedOverAsDamaged() throws IOException {
        store().history().promote(publish("a"));
        Files.writeString(folder.resolve("history/1/entry.json"), "{\"format\":2}");
        assertThatThrownBy(() -> store().history().promote(1)).hasMessageContaining("from a newer Millrace");
    }

    @Test
    void aTrialOutlivesOtherPromotionsAndEndsWithItsOwn() {
        Stream.of("a", "b", "c").forEach(this::publish);
        store().history().promote(1);
        store().history().canary(3, 0.25);
        store().history().shadow(2);
        assertThat(store().history().promote(2).candidates()).isEqualTo(new HistoryEntry.Candidates(3, 0.25, 0));
        assertThat(store().history().rollBack(null).version()).isEqualTo(1);
        assertThat(store().requireLive().version()).isEqualTo(1);
        assertThat(store().requireLive().trials()).isEqualTo(new HistoryEntry.Trials(3, 0.25, null));
    }
}
