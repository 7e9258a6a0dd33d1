package dev.millrace.internal.storage.store;

import static dev.millrace.support.SmallStore.MODEL;
import static dev.millrace.support.SmallStore.teach;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.learning.StoreLearner;
import dev.millrace.store.ModelStore;
import dev.millrace.support.SmallStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class PrunerTest {
    @TempDir
    Path folder;

    private Path root;
    private SmallStore small;
    private ModelStore models;

    @BeforeEach
    void train() {
        root = folder.resolve("models");
        small = new SmallStore(root.toString());
        models = small.models;
    }

    private void write(String file, String text) throws IOException {
        Files.createDirectories(root.resolve(file).getParent());
        Files.writeString(root.resolve(file), text);
    }

    @Test
    void aTrainedVersionStaysAsLongAsAnyThatWasLearnedFromIt() {
        teach(small.learner(null), 2);
        assertThat(models.prune(0)).containsExactly(2);
        models.promote(models.publish(MODEL));
        assertThat(models.prune(2)).as("among the newest").isEmpty();
        models.startShadow(3);
        assertThat(models.prune(0)).as("on trial").isEmpty();
        models.endShadow();
        assertThat(models.prune(0)).containsExactly(1, 3);
    }

    @Test
    void learningGoesOnWhereAnEarlierReleaseHasPrunedTheBase() throws IOException {
        teach(small.learner(null), 1);
        FileUtils.deleteDirectory(root.resolve("versions/1").toFile());
        teach(small.learner(null), 3);
        assertThat(models.liveVersion()).isGreaterThan(2);
        assertThat(small.learnerWarnings).isEmpty();
    }

    @Test
    void whatAPruneOfAnEarlierReleaseHasLeftChangesNothing() throws IOException {
        write("pruned/1/mark", "");
        write("versions/.tmp-0a1b2c3d-1111-2222-3333-444455556666/model.json", "{}");
        assertThat(models.prune(0)).isEmpty();
        models.promote(1);
        assertThat(root.resolve("versions").toFile().list()).hasSize(2).contains("1");
    }

    @Test
    void refusalsGoWithTheirVersion() throws IOException {
        models.publish(MODEL);
        for (int version : List.of(1, 2, 7)) {
            write(Store.REFUSALS + "/" + version + "/" + "0".repeat(32) + ".json", "why");
        }
        assertThat(models.prune(0)).containsExactly(2);
        assertThat(root.resolve(Store.REFUSALS).toFile().list()).containsExactly("1");
    }

    @Test
    void aVersionWithSomebodysFileStaysAndADamagedOneGoes() throws IOException {
        List.of(2, 3, 4).forEach(version -> models.publish(MODEL));
        write("versions/2/notes.txt", "mine");
        write("versions/3/data/sample.csv", "mine");
        write("versions/4/release.json", "{");
        write("versions/5/model.json", "{}");
        var result = Cli.run("models", "prune", "--keep", 0, "--models", root, "--json")
                .ok();
        assertThat(result.out()).isEqualToIgnoringWhitespace("{\"removed\":[4]}");
        assertThat(result.err()).contains("versions/2 stays", "notes.txt", "data/sample.csv", "versions/5 stays");
        models.promote(2);
    }

    @Test
    void ofAVersionThatIsALinkOnlyTheLinkGoes() throws IOException {
        models.publish(MODEL);
        Path archived = Files.move(root.resolve("versions/2"), folder.resolve("archived"));
        Files.createSymbolicLink(root.resolve("versions/2"), archived);
        assertThat(models.prune(0)).containsExactly(2);
        assertThat(archived.resolve("model.json")).exists();
    }

    @Test
    void aLearnerLeavesSomebodysFileAndPrunesTheRest() throws IOException {
        StoreLearner learner = small.learner(null);
        teach(learner, 2);
        write("versions/2/notes.txt", "mine");
        write("history/3/notes.txt", "mine");
        teach(learner, 5);
        assertThat(models.versions()).containsExactly(1, 2, 7, 8);
        assertThat(root.resolve("history").toFile().list()).containsExactlyInAnyOrder("1", "2", "3", "7", "8");
    }

    /** The simulation has a file system of its own, so this tries the real one. */
    @Test
    void theLiveVersionLoadsWhileThreadsPromoteAndPrune() throws Exception {
        CyclicBarrier round = new CyclicBarrier(4);
        List<Runnable> commands = List.of(
                () -> new AddedVersion(() -> models.publish(MODEL)).use(small.store.history()::promote),
                () -> models.prune(0),
                () -> models.prune(0),
                small.store::loadLive);
        ExecutorService threads = Executors.newFixedThreadPool(commands.size());
        try {
            for (int i = 0; i < Integer.getInteger("pruning.rounds", 40); i++) {
                models.publish(MODEL);
                for (Future<?> done : commands.stream()
                        .map(command -> threads.submit(() -> {
                            round.await();
                            command.run();
                            return command;
                        }))
                        .toList()) {
                    done.get();
                }
                assertThat(models.versions()).contains(small.store.loadLive().version());
            }
        } finally {
            threads.shutdownNow();
        }
    }
}
