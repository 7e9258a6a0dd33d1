package dev.millrace.store;

import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.storage.store.Pruner;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.LoadOption;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.PipelineModel;
import java.util.List;

/**
 * A folder of numbered versions of a model, of which one is live. Running jobs follow the folder's changes, and the
 * {@code millrace} commands use the same folder.
 *
 * <pre>{@code
 * ModelStore store = ModelStore.open("models");
 * int version = store.publish(model);
 * store.promote(version);
 * PipelineModel live = store.load(store.liveVersion());
 * }</pre>
 *
 * <p>Any number of threads and processes may use one store at once. This object keeps nothing but the path. A version
 * never changes once it has been added, and each new version or change of what is served appears by one rename, whole
 * or not at all.
 */
public final class ModelStore {
    private final Store store;

    private ModelStore(Store store) {
        this.store = store;
    }

    /**
     * Returns the store in a folder on any Flink file system. Nothing is read yet, and the first
     * {@link #publish(NewVersion)} creates the folder.
     *
     * @throws MillraceException if the path is empty or not valid
     */
    public static ModelStore open(String path) {
        return new ModelStore(Store.at(path));
    }

    /**
     * Returns the numbers of all versions, ascending.
     *
     * @throws MillraceException if the store cannot be read
     */
    public List<Integer> versions() {
        return store.versions();
    }

    /**
     * Returns the number of the version that is live now.
     *
     * @throws MillraceException if the store does not exist or cannot be read, or no version is live
     */
    public int liveVersion() {
        return store.requireLive().version();
    }

    /**
     * Verifies the checksums of a version, and returns its model.
     *
     * @throws MillraceException if the version is missing or damaged, or holds a Python stage that is not allowed or
     *     cannot run here
     */
    public PipelineModel load(int version, LoadOption... options) {
        return store.allowingPython(List.of(options).contains(LoadOption.ALLOW_PYTHON))
                .load(version)
                .model();
    }

    /** Returns the store's folder, as an absolute path or a URI. */
    public String location() {
        return store.toString();
    }

    /**
     * Adds a version, without making it live, and returns its number. Runs a Flink job only if the version has rows
     * from {@link NewVersion#withProfileOf}.
     *
     * @throws MillraceException if the version has no schema, its model, key, positive class or rows do not fit that
     *     schema, or the store cannot be written
     * @throws EngineException if the cluster cannot run the job that takes the profile
     */
    public int publish(NewVersion version) {
        return version.addTo(store);
    }

    /**
     * Adds a version with the defaults of {@link NewVersion#of}, without making it live, and returns its number.
     *
     * @throws MillraceException if the model does not know the schema of its input, or the store cannot be written
     */
    public int publish(Model<?> model) {
        return publish(NewVersion.of(model));
    }

    /**
     * Verifies a version, and makes it live.
     *
     * @throws MillraceException if the version is missing or damaged, or the store cannot be read or written
     */
    public void promote(int version) {
        store.history().promote(store.verify(version).version());
    }

    /**
     * Undoes the last promotion that has not been undone, and returns the number of the version that is live now. A
     * version that has been pruned is passed over.
     *
     * @throws MillraceException if no earlier live version is left, that version is damaged, or the store cannot be
     *     read or written
     */
    public int rollBack() {
        return store.history().rollBack(null).version();
    }

    /**
     * Verifies a version, and makes it live as a rollback. Unlike a promotion, a rollback keeps a learner from making
     * its own versions live until {@link #resumeLearning}.
     *
     * @throws MillraceException if the version is missing or damaged, or the store cannot be read or written
     */
    public void rollBackTo(int version) {
        store.history().rollBack(version);
    }

    /**
     * After a rollback, lets a learner make its versions live again. The learner starts from the live version, without
     * what it has learned since.
     *
     * @throws MillraceException if no version is live, or the store cannot be read or written
     */
    public void resumeLearning() {
        store.history().resume();
    }

    /**
     * Makes a version the canary, which serves a share of the keys beside the live version. Any earlier canary ends.
     *
     * @throws MillraceException if the share is not above 0 and at most 1, the version is missing, damaged or live, no
     *     version is live, or the store cannot be read or written
     */
    public void startCanary(int version, double share) {
        if (!(share > 0 && share <= 1)) {
            throw new MillraceException("a canary needs a share above 0 and at most 1, but got " + share);
        }
        store.history().canary(store.verify(version).version(), share);
    }

    /**
     * Lets the live version serve all keys again.
     *
     * @throws MillraceException if no version is live, or the store cannot be read or written
     */
    public void endCanary() {
        store.history().canary(0, 0);
    }

    /**
     * Makes a version the shadow, which scores every record too, to an output of its own. Any earlier shadow ends.
     *
     * @throws MillraceException if the version is missing, damaged or live, no version is live, or the store cannot be
     *     read or written
     */
    public void startShadow(int version) {
        store.history().shadow(store.verify(version).version());
    }

    /**
     * Stops the shadow's scoring. The version stays in the store.
     *
     * @throws MillraceException if no version is live, or the store cannot be read or written
     */
    public void endShadow() {
        store.history().shadow(0);
    }

    /**
     * Removes old versions, and returns their numbers, ascending. The newest {@code keep} versions stay. So do the live
     * version, any canary and shadow, and the trained version that any version which stays was learned from. A version
     * also stays if its folder holds a file that the store did not write, or if a job or another command may still need
     * it.
     *
     * @throws MillraceException if {@code keep} is negative, or the store does not exist or cannot be read or written
     */
    public List<Integer> prune(int keep) {
        return new Pruner(store, Reporter.LOG::warn).prune(keep);
    }
}
