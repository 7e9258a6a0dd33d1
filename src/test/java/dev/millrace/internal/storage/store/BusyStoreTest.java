package dev.millrace.internal.storage.store;

import static dev.millrace.support.SmallStore.MODEL;
import static dev.millrace.support.SmallStore.teach;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.data.Row;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.learning.StoreLearner;
import dev.millrace.serving.StreamScorer;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Flink;
import dev.millrace.support.SimulatedDisk;
import dev.millrace.support.SmallStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.apache.flink.ml.linalg.Vectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Commands, while others change the store at the worst moments. */
@Tag("slow")
class BusyStoreTest {
    @TempDir
    Path folder;

    private final SimulatedDisk disk = new SimulatedDisk(SimulatedDisk.Renames.LOCAL);
    private final SmallStore small = new SmallStore(disk.location() + "/models");
    private final ModelStore models = small.models;

    @AfterEach
    void close() {
        disk.close();
    }

    /** Returns how many of the times are left. */
    private AtomicInteger before(Predicate<SimulatedDisk.Operation> moment, int times, Runnable action) {
        AtomicInteger left = new AtomicInteger(times);
        disk.beforeEachOperation(operation -> {
            if (left.get() > 0 && moment.test(operation)) {
                left.decrementAndGet();
                disk.unobserved(action);
            }
        });
        return left;
    }

    /** The first two tries of each read of the live version find it replaced and pruned halfway. */
    private void replaceTheLiveVersionWhileItIsRead() {
        AtomicInteger reads = new AtomicInteger();
        before(
                operation ->
                        operation.name().equals("read") && operation.path().matches(".*/versions/\\d+/data/0.avro"),
                Integer.MAX_VALUE,
                () -> {
                    if (reads.getAndIncrement() % 3 < 2) {
                        replaceTheLiveVersion();
                    }
                });
    }

    private void replaceTheLiveVersion() {
        int old = models.liveVersion();
        models.promote(models.publish(MODEL));
        assertThat(new Pruner(small.store, text -> {}).prune(List.of(old), 0)).containsExactly(old);
    }

    private Path rows() throws IOException {
        return Files.writeString(
                folder.resolve("rows.jsonl"), "{\"features\":[1,0],\"label\":0}\n{\"features\":[0,1],\"label\":1}\n");
    }

    private Path job() throws IOException {
        return Files.writeString(
                folder.resolve("job.yaml"),
                "schema: features vector, label double\nlabel: label\nstages:\n  - type: OnlineLogisticRegression\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"promote", "rollback", "canary", "train"})
    void aLearnerThatIsQuickerThanEachReadOrWriteStarvesNobody(String command) {
        int other = models.publish(MODEL);
        StoreLearner learner = small.learner(null);
        teach(learner, 3);
        AtomicInteger left = before(operation -> operation.name().matches("read|create"), 300, () -> teach(learner, 1));
        Map.<String, Runnable>of(
                        "promote", () -> models.promote(other),
                        "rollback", models::rollBack,
                        "canary", () -> models.startCanary(other, 0.5),
                        "train", () -> models.promote(models.publish(MODEL)))
                .get(command)
                .run();
        assertThat(left.getAndSet(0)).isPositive();
        assertThat(small.store.history().entries())
                .filteredOn(entry -> entry.learner() == null)
                .hasSize(2);
        teach(learner, 3);
        assertThat(models.versions()).hasSizeLessThan(7);
        assertThat(small.store.history().entries()).hasSizeLessThan(7);
    }

    @ParameterizedTest
    @ValueSource(strings = {"version", "waiting"})
    void aCommandThatDiesHoldsTheLearnerUpForOneMinute(String claim) {
        StoreLearner learner = small.learner(null);
        AtomicBoolean dead = new AtomicBoolean();
        disk.beforeEachOperation(operation -> {
            if (dead.get() || operation.path().contains("/." + claim)) {
                dead.set(true);
                throw new IllegalStateException("dead");
            }
            disk.unobserved(() -> teach(learner, 1));
        });
        assertThatThrownBy(claim.equals("version") ? () -> models.publish(MODEL) : () -> models.promote(1))
                .hasMessage("dead");
        disk.beforeEachOperation(operation -> {});
        teach(learner, 8);
        assertThat(models.versions()).hasSizeGreaterThan(8);

        disk.letPass(Duration.ofMinutes(1));
        teach(learner, 3);
        assertThat(models.versions()).hasSizeLessThan(5).endsWith(models.liveVersion());
        assertThat(disk.paths()).noneMatch(path -> path.contains("/." + claim));
    }

    @Test
    void aPromotionThatLosesItsVersionSaysSoAndChangesNothing() {
        int version = models.publish(MODEL);
        before(operation -> operation.name().equals("create"), 1, () -> models.prune(0));
        assertThatThrownBy(() -> models.promote(version)).hasMessageContaining("there is no version 2");
        assertThat(models.liveVersion()).isEqualTo(1);
    }

    @Test
    void readersFollowALiveVersionThatIsPrunedUnderThem() throws IOException {
        replaceTheLiveVersionWhileItIsRead();
        List<Object> store = List.of("--models", models.location());
        assertThat(Cli.run("predict", store, "--input", rows()).ok().out())
                .contains("\"model_version\":" + models.liveVersion());
        Cli.run("evaluate", store, "--input", rows()).ok();
        Cli.run("models", "inspect", store).ok();
        var listed = Cli.run("models", "list", store).ok();
        assertThat(listed.lines()).hasSize(2).last().asString().contains("live");
        assertThat(listed.err()).isEmpty();
        var rows = Flink.frame("features vector", Row.of(Vectors.dense(1, 0)));
        new StreamScorer(models).score(rows.toDataStream());
        assertThat(models.liveVersion()).isEqualTo(1 + 2 * 7);
    }

    @Test
    void aGateFollowsTheLiveVersionAndATrainedModelSurvivesAPrune() throws IOException {
        AtomicBoolean pruned = new AtomicBoolean();
        AtomicInteger left = before(
                operation -> operation.path().endsWith("versions/1/data/0.avro")
                        || (pruned.get() && operation.path().contains("history/.draft")),
                2,
                () -> {
                    if (pruned.getAndSet(true)) {
                        assertThat(models.prune(0)).containsExactly(2);
                    } else {
                        replaceTheLiveVersion();
                    }
                });
        String out = Cli.run(
                        "train", job(), "--input", rows(), "--gate", rows(), "--models", models.location(), "--json")
                .ok()
                .out();
        assertThat(left).hasValue(0);
        assertThat(out).containsIgnoringWhitespaces("\"version\":4", "\"live\":true");
        assertThat(models.liveVersion()).isEqualTo(4);
    }
}
