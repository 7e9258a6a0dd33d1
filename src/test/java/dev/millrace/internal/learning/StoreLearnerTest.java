package dev.millrace.internal.learning;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.classification.LogisticRegression;
import dev.millrace.classification.NaiveBayes;
import dev.millrace.classification.OnlineLogisticRegression;
import dev.millrace.classification.OnlineLogisticRegressionModel;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.learning.model.Ftrl;
import dev.millrace.internal.learning.model.FtrlState;
import dev.millrace.internal.storage.saved.ModelData;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Model;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Flink;
import dev.millrace.support.LabelledWords;
import dev.millrace.support.SmallStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoreLearnerTest {
    private static final LearningPolicy POLICY =
            new LearningPolicy(Map.of(), null, null, 50, Duration.ZERO, 3000, 4, Duration.ofSeconds(30), true);
    private static final Schema SCHEMA = Schema.parse("features vector, label double");
    private static final List<LabelledWords.Example> STREAM = new LabelledWords(1, 3, 0.7).take(3000);
    private static final DataFrame TRAINING = DataFrame.of(
            Flink.env(),
            SCHEMA,
            new LabelledWords(2, 3, 0.7)
                    .take(500).stream()
                            .map(each -> Row.of(each.features(), (double) each.label()))
                            .toList());
    private static final Model<?> ONLINE = new OnlineLogisticRegression().fit(TRAINING);
    private static final Model<?> BATCH =
            new LogisticRegression().setRegParam(0.3).setThresholds(1, 1, 2).fit(TRAINING);

    @TempDir
    Path folder;

    private final List<String> warnings = new ArrayList<>();
    private final Map<String, Long> counts = new HashMap<>();
    private ModelStore models;
    private Store store;
    private long now;

    @BeforeEach
    void train() {
        models = ModelStore.open(folder.resolve("models").toString());
        store = Store.at(models.location());
        models.promote(models.publish(ONLINE));
    }

    private StoreLearner start(StoreLearner.Saved saved) {
        return new StoreLearner(
                store,
                POLICY,
                "label",
                "the test",
                "id",
                saved,
                new StoreLearner.Listener() {
                    @Override
                    public void count(String name, long amount) {
                        counts.merge(name, amount, Long::sum);
                    }

                    @Override
                    public void warn(String text) {
                        warnings.add(text);
                    }
                },
                () -> now);
    }

    private void feed(StoreLearner learner, int from, int to) {
        long base = store.baseOf(models.liveVersion());
        STREAM.subList(from, to)
                .forEach(each -> learner.learn(SmallStore.labelled(base, each.features(), each.label())));
    }

    private static StoreLearner.Saved checkpoint(StoreLearner learner) throws IOException {
        return (StoreLearner.Saved) ModelData.read(ModelData.write(learner.save()), StoreLearner.Saved.class);
    }

    private FtrlState stateOf(int version) {
        return new LearnablePipeline(models.load(version), Map.of()).state();
    }

    /** Asserts that the live version is another one, plus these labels of the stream, each once. */
    private void assertLive(FtrlState start, int from, int to) {
        Ftrl expected = new Ftrl(start);
        STREAM.subList(from, to).forEach(each -> expected.learn(each.features(), each.label(), 1));
        assertThat(stateOf(models.liveVersion())).usingRecursiveComparison().isEqualTo(expected.state());
    }

    @Test
    void neitherTheVersionsNorTheHistoryGrow() {
        feed(start(null), 0, 3000);
        assertThat(models.versions()).containsExactly(1, 58, 59, 60, 61);
        assertThat(store.history().entries()).extracting(HistoryEntry::version).containsExactly(1, 58, 59, 60, 61);
        assertLive(stateOf(1), 0, 3000);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void afterARestoreNoLabelCountsTwiceAndNoVersionAppearsTwice(boolean checkpointed) throws IOException {
        StoreLearner first = start(null);
        feed(first, 0, 120);
        StoreLearner.Saved saved = checkpointed ? checkpoint(first) : null;
        feed(first, 120, 330);
        feed(start(saved), checkpointed ? 120 : 0, 500);
        assertThat(models.liveVersion()).isEqualTo(1 + 500 / 50);
        assertLive(stateOf(1), 0, 500);
    }

    @Test
    void aVersionThatWasAddedJustBeforeACrashGoesLiveAfterIt() throws IOException {
        StoreLearner first = start(null);
        feed(first, 0, 70);
        StoreLearner.Saved saved = checkpoint(first);
        feed(first, 70, 100);
        FileUtils.deleteDirectory(folder.resolve("models/history/3").toFile());
        feed(start(saved), 70, 100);
        assertThat(models.versions()).containsExactly(1, 2, 3);
        assertThat(models.liveVersion()).isEqualTo(3);
    }

    @Test
    void aRollbackStandsThroughRestartsUntilAPersonPromotes() throws IOException {
        StoreLearner learner = start(null);
        feed(learner, 0, 200);
        StoreLearner.Saved before = checkpoint(learner);
        models.rollBackTo(3);
        FtrlState back = stateOf(3);
        learner.lookAtStore();
        now += Duration.ofDays(1).toMillis();
        feed(learner, 200, 700);
        learner = start(before);
        feed(learner, 200, 1000);
        learner = start(checkpoint(learner));
        feed(learner, 1000, 1100);
        assertThat(models.liveVersion()).isEqualTo(3);
        assertThat(learner.objection()).contains("models resume");

        models.promote(3);
        feed(learner, 1100, 1200);
        assertLive(back, 200, 1200);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void resumingGoesOnFromTheLiveVersionWithoutWhatWasLearnedSinceTheRollback(boolean seesTheRollback)
            throws IOException {
        StoreLearner learner = start(null);
        feed(learner, 0, 200);
        models.rollBackTo(3);
        FtrlState back = stateOf(3);
        if (seesTheRollback) {
            learner.lookAtStore();
            feed(learner, 200, 700);
        }
        StoreLearner.Saved saved = checkpoint(learner);

        models.resumeLearning();
        assertThat(models.liveVersion()).isEqualTo(3);
        learner = start(saved);
        feed(learner, 700, 800);

        assertLive(back, 700, 800);
        assertThat(warnings).last().asString().contains("resumed learning");
    }

    @Test
    void aNewlyTrainedVersionStaysLiveForAWhileAndIsLearnedOnFrom() {
        StoreLearner learner = start(null);
        long old = store.baseOf(1);
        feed(learner, 0, 100);
        int trained = models.publish(BATCH);
        models.promote(trained);
        feed(learner, 100, 299);
        learner.learn(SmallStore.labelled(old, STREAM.get(0).features(), 0));
        assertThat(models.liveVersion()).isEqualTo(trained);
        assertThat(counts).containsEntry(StoreLearner.SKIPPED, 1L);

        now += POLICY.grace().toMillis();
        feed(learner, 299, 599);
        assertLive(stateOf(trained), 100, 599);
        assertThat(models.versions()).contains(1, trained);
        assertThat(((OnlineLogisticRegressionModel)
                                models.load(models.liveVersion()).stages().get(0))
                        .getThresholds())
                .containsExactly(1, 1, 2);
    }

    @Test
    void aCanaryOutlastsPromotionsAndPruning() {
        StoreLearner learner = start(null);
        feed(learner, 0, 100);
        models.startCanary(2, 0.1);
        feed(learner, 100, 1000);
        assertThat(store.requireLive().candidates().canary()).isEqualTo(2);
        assertThat(models.versions()).contains(2);
        assertLive(stateOf(1), 0, 1000);
    }

    @Test
    void aVersionThatCannotLearnIsLeftLive() {
        StoreLearner learner = start(null);
        int bayes = models.publish(new NaiveBayes().fit(TRAINING));
        models.promote(bayes);
        now += Duration.ofDays(1).toMillis();
        feed(learner, 0, 100);
        assertThat(models.versions()).containsExactly(1, bayes);
        assertThat(warnings).singleElement().asString().contains("only a LogisticRegression");

        models.promote(1);
        learner.lookAtStore();
        now += Duration.ofDays(1).toMillis();
        feed(learner, 100, 200);
        assertLive(stateOf(1), 100, 200);
    }

    @Test
    void learningGoesOnWhileTheStoreIsAway() throws IOException {
        StoreLearner learner = start(null);
        long base = store.baseOf(1);
        Files.move(folder.resolve("models"), folder.resolve("away"));
        STREAM.subList(0, 100).forEach(each -> learner.learn(SmallStore.labelled(base, each.features(), each.label())));
        assertThat(warnings).isNotEmpty().allMatch(text -> text.contains("no version can be added for now"));
        Files.move(folder.resolve("away"), folder.resolve("models"));
        learner.publish();
        assertLive(stateOf(1), 0, 100);
    }

    @Test
    void aLearnersPromotionNeverOverwritesAnEntryThatItHasNotSeen() {
        HistoryEntry seen = store.requireLive();
        models.promote(models.publish(BATCH));
        assertThat(store.history().promoteAfter(seen, 1, "id")).isEmpty();
        assertThat(models.liveVersion()).isEqualTo(2);
    }
}
