package dev.millrace.support;

import dev.millrace.classification.OnlineLogisticRegression;
import dev.millrace.data.Row;
import dev.millrace.internal.learning.Example;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.learning.Outcome;
import dev.millrace.internal.learning.StoreLearner;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.Model;
import dev.millrace.store.ModelStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.ml.linalg.Vectors;

/** A store of the smallest model that can go on learning. Its version 1 is live. */
public final class SmallStore {
    public static final Model<?> MODEL = new OnlineLogisticRegression()
            .fit(Flink.frame(
                    "features vector, label double",
                    Row.of(Vectors.dense(1, 0), 0.0),
                    Row.of(Vectors.dense(0, 1), 1.0)));

    /** A version for each label, of which two stay. */
    private static final LearningPolicy POLICY =
            new LearningPolicy(Map.of(), null, null, 1, Duration.ZERO, 0, 2, Duration.ZERO, true);

    public final ModelStore models;
    public final Store store;
    public final List<String> learnerWarnings = new ArrayList<>();

    public SmallStore(String location) {
        models = ModelStore.open(location);
        store = Store.at(location);
        models.promote(models.publish(MODEL));
    }

    /** A new learner, or one that goes on from a checkpoint. */
    public StoreLearner learner(StoreLearner.Saved saved) {
        StoreLearner.Listener listener = new StoreLearner.Listener() {
            @Override
            public void count(String name, long amount) {}

            @Override
            public void warn(String text) {
                learnerWarnings.add(text);
            }
        };
        return new StoreLearner(store, POLICY, "label", "the test", "id", saved, listener, () -> 0);
    }

    public static Example labelled(long base, Vector features, int label) {
        return new Example(Outcome.LABELLED, 0, 0, base, features, label, 1);
    }

    /** Each label has the learner add a version, promote it, and prune. */
    public static void teach(StoreLearner learner, int labels) {
        for (int i = 0; i < labels; i++) {
            learner.learn(labelled(learner.save().lineage().base(), Vectors.dense(0, 1), 1));
        }
    }
}
