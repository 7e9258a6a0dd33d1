package dev.millrace.store;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.storage.store.Pruner;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.LoadOption;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.PipelineModel;
import java.util.List;

/** A folder of numbered versions of a model, of which one is live. Running jobs follow its changes. The commands use the same folder. */
public final class ModelStore {
    private final Store store;

    private ModelStore(Store store) {
        this.store = store;
    }

    /** Opens a folder on any Flink file system. */
    public static ModelStore open(String path) {
        return new ModelStore(Store.at(path));
    }

    /** All versions, ascending. */
    public List<Integer> versions() {
        return store.versions();
    }

    /** The version that is live now. Fails if none is. */
    public int liveVersion() {
        return store.requireLive().version();
    }

    /** Verifies and loads a version. */
    public PipelineModel load(int version, LoadOption... options) {
        return store.allowingPython(List.of(options).contains(LoadOption.ALLOW_PYTHON))
                .load(version)
                .model();
    }

    /** Where it is, as an absolute path. */
    public String location() {
        return store.toString();
    }

    /** Adds a version, without making it live, and returns its number. */
    public int publish(NewVersion version) {
        return version.addTo(store);
    }

    /** The same with the defaults of {@link NewVersion#of}. */
    public int publish(Model<?> model) {
        return publish(NewVersion.of(model));
    }

    /** Verifies a version, and makes it live. */
    public void promote(int version) {
        store.history().promote(store.verify(version).version());
    }

    /** Undoes the last promotion that has not been undone, and returns the version that is live now. */
    public int rollBack() {
        return store.history().rollBack(null).version();
    }

    public void rollBackTo(int version) {
        store.history().rollBack(version);
    }

    /** After a rollback, lets a learner make its versions live again. It starts from the live version, without what it has learned since. */
    public void resumeLearning() {
        store.history().resume();
    }

    /** Lets a version serve a share of the keys, beside the live one. */
    public void startCanary(int version, double share) {
        if (!(share > 0 && share <= 1)) {
            throw new MillraceException("a canary needs a share above 0 and at most 1, but got " + share);
        }
        store.history().canary(store.verify(version).version(), share);
    }

    public void endCanary() {
        store.history().canary(0, 0);
    }

    /** Lets a version score everything too, to an output of its own. */
    public void startShadow(int version) {
        store.history().shadow(store.verify(version).version());
    }

    public void endShadow() {
        store.history().shadow(0);
    }

    /**
     * Removes old versions, and returns their numbers. The newest {@code keep} stay, as do the live one, any canary and shadow,
     * and the trained version that any of those was learned from. So does a version whose folder holds a file of somebody else's.
     */
    public List<Integer> prune(int keep) {
        return new Pruner(store, Reporter.LOG::warn).prune(keep);
    }
}
