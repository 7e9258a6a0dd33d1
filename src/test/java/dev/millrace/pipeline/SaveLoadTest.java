package dev.millrace.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.Row;
import dev.millrace.data.RowFunction;
import dev.millrace.feature.Url2DomainTransformer;
import dev.millrace.internal.algorithms.url.Domains;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.storage.saved.SavedFiles;
import dev.millrace.support.Flink;
import dev.millrace.support.SmallStore;
import dev.millrace.usercode.ScoreSaved;
import examples.Centre;
import examples.Repeat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SaveLoadTest {
    private static final List<String> INITIALIZED = new ArrayList<>();
    private static PipelineModel model;

    @TempDir
    Path folder;

    private String path;

    static final class NotAStage {
        static {
            INITIALIZED.add("NotAStage");
        }
    }

    private static Pipeline pipeline() {
        Repeat repeat = new Repeat().setId("repeat").setInputCol("text").setOutputCol("more");
        return Pipeline.of(
                repeat.set(repeat.times(), 3),
                Pipeline.of(new Centre().setInputCol("x").setOutputCol("centred")));
    }

    private static DataFrame data() {
        return Flink.frame("text string, x double", Row.of("a", 1), Row.of("b", 3));
    }

    @BeforeAll
    static void fit() {
        model = pipeline().fit(data());
    }

    @BeforeEach
    void save() {
        path = folder.resolve("a model").toString();
        model.save(path);
    }

    private void rewriteWithChecksum(UnaryOperator<String> change) throws IOException {
        SavedFiles bundle = PipelineAccess.write(model);
        Storage.delete(Storage.path(path));
        bundle.with(
                        "model.json",
                        change.apply(new String(bundle.file("model.json"), UTF_8))
                                .getBytes(UTF_8))
                .writeTo(Storage.path(path));
    }

    @Test
    void usersStagesLoadInAFreshJvm() throws Exception {
        Process java = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        ScoreSaved.class.getName(),
                        path)
                .start();
        assertThat(new String(java.getInputStream().readAllBytes(), UTF_8)).isEqualTo("[ab, 10.0, ababab, 8.0]");
    }

    @Test
    void anUnfittedPipelineLoadsAndFits() {
        pipeline().overwrite(path);
        assertThat(Pipeline.load(path).fit(data()).transform(data()).collect())
                .isEqualTo(model.transform(data()).collect());
        assertThat(folder.toFile().list()).containsExactly("a model");
    }

    @Test
    void savingNeverReplacesAnythingByAccident() throws IOException {
        assertThatThrownBy(() -> model.save(path)).hasMessageContaining("it exists. Use overwrite");
        assertThatThrownBy(() -> model.overwrite(folder.toString())).hasMessageContaining("is not a saved stage");
        assertThat(folder.toFile().list()).containsExactly("a model");
    }

    @Test
    void overwritingLeavesWhatIsNoPartOfASavedStage() throws IOException {
        for (String name : List.of("README.md", "data/sample.csv", "release.json")) {
            Path added = Files.writeString(Path.of(path, name), "mine");
            assertThatThrownBy(() -> model.overwrite(path)).hasMessageContaining("it holds \"" + name);
            Files.delete(added);
        }
        Path other = Files.writeString(Path.of(path, "model.json"), "{\"format\": \"layers-model\"}");
        assertThatThrownBy(() -> model.overwrite(path)).hasMessageContaining("no part of a saved stage");
        assertThat(other).content().contains("layers-model");
        assertThat(folder.toFile().list()).containsExactly("a model");
    }

    @Test
    void aVersionOfAStoreIsNotOverwritten() {
        SmallStore small = new SmallStore(folder.resolve("models").toString());
        assertThatThrownBy(() -> model.overwrite(small.store.pathOf(1))).hasMessageContaining("never changes");
    }

    @Test
    void savedDefaultsWinOverTodays() throws IOException {
        rewriteWithChecksum(json -> json.replace("\"times\" : 2", "\"times\" : 7"));
        Repeat repeat = PipelineModel.load(path).stage("repeat", Repeat.class).copy();
        assertThat(repeat.clear(repeat.times()).getOrDefault(repeat.times())).isEqualTo(7);
    }

    @ParameterizedTest
    @ValueSource(strings = {"model.json", "data/0.avro", "checksums.sha256"})
    void anyCutOrFlippedOrMissingFileIsRefusedByName(String name) throws IOException {
        Path file = Path.of(path, name);
        byte[] whole = Files.readAllBytes(file);
        for (int at = 0; at < whole.length; at += 3) {
            byte[] flipped = whole.clone();
            flipped[at] ^= 1;
            for (byte[] damaged : List.of(Arrays.copyOf(whole, at), flipped)) {
                Files.write(file, damaged);
                assertThatThrownBy(() -> PipelineModel.load(path))
                        .isInstanceOf(MillraceException.class)
                        .hasMessageStartingWith("cannot load " + path)
                        .hasMessageContaining(name.startsWith("checksums") ? "" : name);
            }
        }
        Files.delete(file);
        assertThatThrownBy(() -> PipelineModel.load(path)).hasMessageEndingWith(name + " is missing");
    }

    @Test
    void aNewerFormatIsRefusedAsSuch() throws IOException {
        Path json = Path.of(path, "model.json");
        Files.writeString(json, Files.readString(json).replace("\"format\" : 1", "\"format\" : 99"));
        assertThatThrownBy(() -> PipelineModel.load(path))
                .hasMessageContaining(path, "has format 99", "reads formats up to 1");
    }

    @Test
    void onlyStageClassesAreInstantiated() throws IOException {
        rewriteWithChecksum(json -> json.replace(Repeat.class.getName(), NotAStage.class.getName()));
        assertThatThrownBy(() -> PipelineModel.load(path)).hasMessageEndingWith("NotAStage is not a stage class");
        assertThat(INITIALIZED).isEmpty();
        rewriteWithChecksum(json -> json.replace(Repeat.class.getName(), "com.example.Gone"));
        assertThatThrownBy(() -> PipelineModel.load(path))
                .hasMessageEndingWith("com.example.Gone is not on the class path");
    }

    @Test
    void loadingIsTyped() {
        assertThatThrownBy(() -> Pipeline.load(path)).hasMessageEndingWith("it holds a PipelineModel, not a Pipeline");
    }

    @Test
    void aStageThatCouldNotBeLoadedIsNotSaved() {
        class Inner extends Transformer<Inner> {
            @Override
            protected RowFunction bind(Columns columns) {
                return row -> {};
            }
        }
        assertThatThrownBy(() -> new Inner().save(folder.resolve("inner").toString()))
                .hasMessageContaining("top-level or static class");
        assertThat(folder.resolve("inner")).doesNotExist();
    }

    @Test
    void aUrlStageRecordsItsSuffixList() throws IOException {
        new Url2DomainTransformer().overwrite(path);
        assertThat(Files.readString(Path.of(path, "model.json")))
                .contains("\"public suffix list\" : \"" + Domains.suffixListVersion() + "\"");
    }
}
