package dev.millrace.internal.serving.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.MillraceException;
import dev.millrace.internal.learning.StoreLearner;
import dev.millrace.internal.storage.store.AddedVersion;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Interleaving;
import dev.millrace.support.SimulatedDisk;
import dev.millrace.support.SmallStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Interleaves the single file operations of everybody who uses a store, with crashes, and checks the store after each change.
 * For a longer search, give {@code -Dsimulation.seeds=N}.
 */
@Tag("slow")
class StoreSimulationTest {
    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("simulation.seeds", 100));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theLiveVersionAlwaysLoads(int seed) throws InterruptedException {
        new Simulation(seed).run();
    }

    @Test
    void aSeedDecidesTheWholeRun() throws InterruptedException {
        assertThat(new Simulation(3).run()).isEqualTo(new Simulation(3).run());
    }

    /** Numbers of which none may come back once it has gone. */
    private static final class UsedOnce {
        private final Set<Integer> seen = new HashSet<>();
        private List<Integer> before = List.of();

        void check(String what, List<Integer> now) {
            for (int number : now) {
                assertThat(seen.add(number) || before.contains(number))
                        .as("%s %d has not been there before", what, number)
                        .isTrue();
            }
            before = now;
        }
    }

    private static final class Simulation {
        private final Random random;
        private final SimulatedDisk disk;
        private final Interleaving processes;
        private final SmallStore small;
        private final ModelStore models;
        private final Store store;
        private final UsedOnce versionNumbers = new UsedOnce();
        private final UsedOnce entryNumbers = new UsedOnce();

        /** How many changes of the history people have been told of, and how many they died in. */
        private int confirmed = 1;

        private int unknown;
        private StoreLearner learner;
        private StoreLearner.Saved checkpoint;

        Simulation(int seed) {
            random = new Random(seed * 0x9E3779B97F4A7C15L);
            disk = new SimulatedDisk(SimulatedDisk.Renames.values()[seed % 2]);
            processes = new Interleaving(random, seed % 3 == 0 ? 0 : 0.001);
            small = new SmallStore(disk.location() + "/models");
            models = small.models;
            store = small.store;
            models.publish(SmallStore.MODEL);
            SmallStore.teach(small.learner(null), random.nextInt(3));
        }

        /** Returns how many steps it took, and the files that are left. */
        List<Object> run() throws InterruptedException {
            try (disk) {
                repeat("train", 3, this::train);
                repeat("person", 5, this::changeService);
                repeat("other person", 3, this::changeService);
                repeat("pruner", 4, () -> processes.survives(() -> models.prune(random.nextInt(3))));
                repeat("other pruner", 3, () -> processes.survives(() -> models.prune(0)));
                repeat("learner", 8, this::learn);
                repeat("predict", 8, () -> processes.survives(store::loadLive));
                StoreChanges watcher = new StoreChanges(
                        store, (change, refusals) -> ServedModels.read(store, change, refusals), reason -> {
                            throw new AssertionError("refused: " + reason);
                        });
                repeat("scorer", 30, () -> processes.survives(watcher::look));
                disk.beforeEachOperation(operation -> {
                    if (random.nextInt(1000) == 0) {
                        // Now even the claims of the living seem abandoned.
                        disk.letPass(Duration.ofDays(2));
                    }
                    processes.step(operation.name().equals("rename"));
                });
                disk.afterEachChange(this::checkInvariants);
                processes.run();
                disk.unobserved(() -> checkTheEnd(watcher));
                return List.of(processes.steps(), disk.paths());
            }
        }

        private void repeat(String name, int times, Runnable command) {
            processes.add(name, () -> IntStream.range(0, times).forEach(i -> command.run()));
        }

        private void train() {
            change(() -> new AddedVersion(() -> models.publish(SmallStore.MODEL)).use(store.history()::promote));
        }

        private void changeService() {
            List<Integer> versions = new ArrayList<>();
            disk.unobserved(() -> versions.addAll(models.versions()));
            int version = versions.get(random.nextInt(versions.size()));
            List<Runnable> commands = List.of(
                    () -> models.promote(version),
                    () -> models.promote(version),
                    () -> models.rollBackTo(version),
                    models::rollBack,
                    () -> models.startCanary(version, 0.5),
                    () -> models.startShadow(version),
                    models::endCanary,
                    models::endShadow);
            change(commands.get(random.nextInt(commands.size())));
        }

        private void change(Runnable command) {
            try {
                boolean survived = processes.survives(command);
                confirmed += survived ? 1 : 0;
                unknown += survived ? 0 : 1;
            } catch (MillraceException e) {
                assertThat(e.getMessage())
                        .containsPattern("there is no version|nothing to roll back to|cannot also be on trial");
            }
        }

        private void learn() {
            boolean survived = processes.survives(() -> {
                learner = learner != null ? learner : small.learner(checkpoint);
                SmallStore.teach(learner, 1);
                checkpoint = random.nextBoolean() ? learner.save() : checkpoint;
            });
            learner = survived ? learner : null;
        }

        private void checkInvariants() {
            store.requireLive().versions().forEach(store::files);
            List<Integer> versions = store.versions();
            assertThat(versions).as("the bases of the versions").containsAll(basesOf(versions));
            versionNumbers.check("version", versions);
            entryNumbers.check(
                    "entry",
                    disk.paths().stream()
                            .filter(path -> path.startsWith("models/history/") && path.matches("[a-z/]+\\d+"))
                            .map(path -> Integer.valueOf(path.substring(path.lastIndexOf('/') + 1)))
                            .toList());
        }

        private List<Integer> basesOf(List<Integer> versions) {
            return versions.stream()
                    .map(store::lineage)
                    .filter(Objects::nonNull)
                    .map(Lineage::baseVersion)
                    .toList();
        }

        /** Nothing that was confirmed is lost or done twice, and one more prune removes all that the crashes have left. */
        private void checkTheEnd(StoreChanges watcher) {
            assertThat(small.learnerWarnings)
                    .allMatch(text -> text.matches(".*(has been made live|learning started from, has been pruned).*"));
            disk.letPass(Duration.ofDays(2));
            models.prune(0);
            List<HistoryEntry> history = store.history().entries();
            assertThat(history)
                    .filteredOn(entry -> entry.learner() == null)
                    .hasSizeBetween(confirmed, confirmed + unknown);
            List<Integer> inService = store.requireLive().versions().toList();
            assertThat(store.versions())
                    .hasSameElementsAs(Stream.concat(inService.stream(), basesOf(inService).stream())
                            .toList());
            assertThat(history)
                    .allMatch(
                            entry -> entry.learner() == null || store.versions().contains(entry.version()));
            assertThat(disk.paths()).noneMatch(path -> path.matches("models/(versions|history)/\\.(?!tmp-).*"));
            inService.forEach(models::load);

            int last = models.publish(SmallStore.MODEL);
            models.promote(last);
            assertThat(Stream.generate(watcher::look).limit(10).filter(Objects::nonNull))
                    .last()
                    .matches(served -> served.live().version() == last);
        }
    }
}
