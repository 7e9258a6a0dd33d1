package dev.millrace.internal.serving.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.millrace.internal.base.Progress;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.KafkaKeys;
import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.FileUtils;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.MasterState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateFolderTest {
    private static final Topics TOPICS = KafkaKeys.topics(JobFile.empty()
            .override(Key.BOOTSTRAP_SERVERS, "127.0.0.1:1")
            .override(Key.IN, "in")
            .override(Key.OUT, "out"));
    private static final Reporter QUIET = new Reporter() {
        @Override
        public void progress(Progress step) {}

        @Override
        public void note(String line) {}
    };

    @TempDir
    Path folder;

    private StateFolder open() throws IOException {
        return new StateFolder("remote:" + folder, new StateFolder.Owner(StateFolder.Owner.SCORE, TOPICS, null));
    }

    private RunFolder begin(boolean resume) throws IOException {
        try (StateFolder state = open()) {
            return state.begin(
                    new StateFolder.Start("id", resume ? state.resumeFrom().orElse(null) : null, false, null), QUIET);
        }
    }

    /** Real metadata, which names one more file. */
    private Path snapshot(String name, long id, String needs) throws IOException {
        Path snapshot = Files.createDirectories(folder.resolve(name));
        try (OutputStream out = Files.newOutputStream(snapshot.resolve("_metadata"))) {
            Checkpoints.storeCheckpointMetadata(
                    new CheckpointMetadata(
                            id, List.of(), List.of(new MasterState(folder + "/" + needs, new byte[1], 1))),
                    out);
        }
        return snapshot;
    }

    private String resumesFrom() throws IOException {
        try (StateFolder state = open()) {
            return folder.relativize(Path.of(state.resumeFrom().orElseThrow().getPath()))
                    .toString();
        }
    }

    @Test
    void runsThatLeftNoSnapshotArePassedOver() throws IOException {
        begin(true);
        Path subsumed = snapshot("runs/1/checkpoints/job/chk-5", 5, "");
        begin(true);
        begin(false);
        FileUtils.deleteDirectory(subsumed.toFile());
        snapshot("runs/1/checkpoints/job/chk-9", 9, "");
        assertThat(resumesFrom()).isEqualTo("runs/1/checkpoints/job/chk-9");
    }

    @Test
    void aSecondStartThatIsRefusedInOneProcessLeavesTheFolderLockedForOthers() throws IOException {
        StateFolder.Owner owner = new StateFolder.Owner(StateFolder.Owner.SCORE, TOPICS, null);
        try (StateFolder first = new StateFolder(folder.toString(), owner)) {
            assertThat(first.lastRun()).isEmpty();
            assertThatThrownBy(() -> new StateFolder(folder.toString(), owner)).hasMessageContaining("is in use");
            assertThat(lockFromAnotherProcess().err()).contains("BlockingIOError");
        }
        assertThat(lockFromAnotherProcess().ok().err()).isEmpty();
        new StateFolder(folder.toString(), owner).close();
    }

    private Shell.Result lockFromAnotherProcess() {
        return Shell.run(
                "python3",
                "-c",
                "import fcntl, sys; fcntl.lockf(open(sys.argv[1], 'a'), fcntl.LOCK_EX | fcntl.LOCK_NB)",
                folder.resolve("lock"));
    }

    @Test
    void aLaterRunWinsOverHigherIdsFromBeforeIt() throws IOException {
        begin(true);
        snapshot("runs/1/checkpoints/job/chk-90", 90, "");
        snapshot("savepoints/old", 99, "");
        assertThat(resumesFrom()).isEqualTo("savepoints/old");
        begin(false);
        assertThat(resumesFrom()).isEqualTo("savepoints/old");
        snapshot("runs/2/checkpoints/job/chk-2", 2, "");
        assertThat(resumesFrom()).isEqualTo("runs/2/checkpoints/job/chk-2");
        snapshot("savepoints/new", 3, "");
        assertThat(resumesFrom()).isEqualTo("savepoints/new");
    }

    @Test
    void aRunStaysWhileASnapshotNeedsItsFiles() throws IOException {
        begin(true);
        begin(true);
        Path incremental = snapshot("runs/2/checkpoints/job/chk-2", 2, "runs/1/checkpoints/job/shared/file");
        begin(true);
        assertThat(folder.resolve("runs/1")).exists();
        FileUtils.deleteDirectory(incremental.toFile());
        snapshot("runs/3/checkpoints/job/chk-3", 3, "");
        begin(true);
        assertThat(folder.resolve("runs").toFile().list()).containsExactlyInAnyOrder("3", "4");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1/notes.txt",
                "1/savepoints/kept.tar",
                "1/checkpoints/job/chk-1/_metadata.bak",
                "1/models/mine/model.json",
                "0/run.json"
            })
    void aRunWithSomebodysFileStays(String name) throws IOException {
        begin(true);
        Path file = folder.resolve("runs/" + name);
        Files.createDirectories(file.getParent());
        Files.writeString(file, "{}");
        begin(false);
        begin(false);
        assertThat(file).exists();
    }

    @Test
    void aRunGoesWithAllThatItsJobHasLeft() throws IOException {
        RunFolder run = begin(true);
        RunListener listener = new RunListener(run);
        listener.started();
        listener.ready();
        listener.warn("text");
        run.markDrained(0, true);
        new Stalls(run).set("writer-0", Duration.ofSeconds(11));
        String id = UUID.randomUUID().toString();
        for (String name : List.of(
                "alive",
                "checkpoints/job/shared/" + id,
                "checkpoints/job/chk-1/._metadata.inprogress." + id,
                "savepoints/savepoint-aca5b0-41b41b4a8890/" + id,
                "models/" + "a".repeat(64) + "/data/0.avro",
                "models/.tmp-" + id + "/release.json")) {
            FileUtils.touch(folder.resolve("runs/1/" + name).toFile());
        }
        begin(true);
        begin(true);
        assertThat(folder.resolve("runs/1")).doesNotExist();
    }

    @Test
    void aLivingJobKeepsASecondOutAndAReplacedOneStops() throws Exception {
        RunFolder first = begin(true);
        CompletableFuture<RuntimeException> superseded = new CompletableFuture<>();
        try (Heartbeat heartbeat = new Heartbeat(first, superseded::complete);
                StateFolder second = open()) {
            await().until(() -> Files.exists(folder.resolve("runs/1/alive")));
            assertThatThrownBy(() -> second.requireUnused(QUIET)).hasMessageContaining("is in use by another");
            begin(true);
            assertThat(superseded.get(1, TimeUnit.MINUTES)).rootCause().hasMessageContaining("has taken over");
            heartbeat.end();
            second.requireUnused(QUIET);
        }
    }
}
