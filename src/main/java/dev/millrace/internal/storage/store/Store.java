package dev.millrace.internal.storage.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.storage.saved.SavedFiles;
import dev.millrace.pipeline.PipelineAccess;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.RunsPython;
import java.io.IOException;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.core.fs.Path;
import org.apache.flink.util.function.SupplierWithException;
import org.jspecify.annotations.Nullable;

/**
 * A model store and its versions. Versions and the entries of its {@link History} are both numbered folders, each created by one rename.
 * The package's description says what holds while several processes use a store.
 */
public record Store(Path root, boolean allowPython, Limits limits) implements Serializable {
    /** Holds the highest number, once its version has been pruned, so that no other gets it. */
    static final String PRUNED = "pruned";

    static final String VERSIONS = "versions";
    static final String HISTORY = "history";

    /** Holds, under a version's number, what running jobs have recorded on refusing it. That goes with the version. */
    static final String REFUSALS = "refusals";

    public static Store at(String location) {
        return new Store(Storage.path(location), false, Limits.DEFAULT);
    }

    public Store allowingPython(boolean allow) {
        return new Store(root, allow, limits);
    }

    /** Fails now, rather than after hours of training, if a version could not be added. */
    public void requireWritable() {
        Path probe = Storage.scratchBeside(folder(VERSIONS, 0));
        try {
            Storage.write(probe, new byte[0]);
            Storage.delete(probe);
        } catch (IOException e) {
            throw fault("cannot be written", e);
        }
    }

    public void requireExists() {
        if (!reading(() -> Storage.exists(new Path(root, VERSIONS)))) {
            throw new MillraceException(
                    this
                            + ": there is no model store here. Create one with `millrace train`. From Java, use ModelStore.publish.");
        }
    }

    public List<Integer> versions() {
        return reading(new VersionFolders(this)::list);
    }

    public boolean has(int version) {
        return reading(() -> new VersionFolders(this).has(version));
    }

    /** The folders that only the store writes to. */
    public List<Path> parts() {
        return Stream.of(VERSIONS, HISTORY, PRUNED, REFUSALS, "quality")
                .map(name -> new Path(root, name))
                .toList();
    }

    /** Adds a version, without making it live. */
    public int publish(PipelineModel model, Provenance provenance, Map<String, byte[]> moreFiles) {
        Map<String, byte[]> all = new HashMap<>(moreFiles);
        all.putAll(PipelineAccess.write(model).files());
        all.put(
                LoadedVersion.PROVENANCE,
                Json.pretty(provenance.members().map()).getBytes(UTF_8));
        SavedFiles files = new SavedFiles(all);
        if (limits.modelBytes() > 0) {
            SavedFiles.requireSize(
                    all.values().stream().mapToLong(file -> file.length).sum(), limits);
        }
        try {
            return new VersionFolders(this).add(files, provenance.lineage());
        } catch (IOException e) {
            throw fault("cannot be written", e);
        }
    }

    /** Verifies and loads a version, to score with it. */
    public LoadedVersion load(int version) {
        return load(version, files(version));
    }

    /** Verifies the files of a version, without building its stages. */
    public SavedFiles files(int version) {
        return read(version, files -> files);
    }

    /** The same as {@link #load(int)}, from files that have been read already. */
    public LoadedVersion load(int version, SavedFiles files) {
        return named(version, () -> {
            LoadedVersion release = open(version, files);
            RunsPython.admit(release.model(), allowPython);
            return release;
        });
    }

    /** Changes whenever the files of a version do, as when a store is deleted and trained anew. Empty if it is missing. */
    public String fingerprint(int version) {
        return reading(() -> SavedFiles.checksumsAt(folder(VERSIONS, version)));
    }

    /** Verifies and loads a version, only to look at it: nothing in it is run. */
    public LoadedVersion verify(int version) {
        return read(version, files -> open(version, files));
    }

    /** Verifies a version, without building its stages. */
    public Provenance provenance(int version) {
        return read(version, files -> Provenance.parse(files.file(LoadedVersion.PROVENANCE)));
    }

    /** Null unless a learner has made the version. It reads one small file, and verifies nothing. */
    public @Nullable Lineage lineage(int version) {
        return present(version, () -> readLineage(version));
    }

    @Nullable
    Lineage readLineage(int version) throws IOException {
        return Provenance.parse(Storage.read(new Path(folder(VERSIONS, version), LoadedVersion.PROVENANCE)))
                .lineage();
    }

    /** The same for all versions that share a trained version's stages in front: see {@link Lineage#base}. */
    public long baseOf(int version) {
        Lineage lineage = lineage(version);
        return lineage != null
                ? lineage.base()
                : Hashing.murmur3_128().hashString(fingerprint(version), UTF_8).asLong();
    }

    public String pathOf(int version) {
        return Storage.show(folder(VERSIONS, version));
    }

    public History history() {
        return new History(this);
    }

    /** The newest entry of the history. */
    public Optional<HistoryEntry> live() {
        return history().newest();
    }

    public HistoryEntry requireLive() {
        requireExists();
        return live().orElseThrow(() ->
                new MillraceException(this + ": no version is live. Make one live with `millrace models promote`."));
    }

    /** Verifies and loads the live version, to score with it. */
    public LoadedVersion loadLive() {
        return withLive(live -> load(live.version()));
    }

    /** The provenance of the live version. */
    public Provenance liveProvenance() {
        return withLive(live -> provenance(live.version()));
    }

    /** Reads what the newest entry names. If that is replaced and pruned meanwhile, it reads again, with the entry that is newest then. */
    public <T> T withLive(Function<HistoryEntry, T> read) {
        while (true) {
            HistoryEntry live = requireLive();
            try {
                return read.apply(live);
            } catch (MillraceException e) {
                if (!isOutdated(live)) {
                    throw e;
                }
            }
        }
    }

    /** Whether a version of an entry has gone, which is no fault once there is a newer entry. */
    public boolean isOutdated(HistoryEntry entry) {
        return !entry.versions().allMatch(this::has) && history().lastEntry() > entry.sequence();
    }

    private <T> T read(int version, Function<SavedFiles, T> open) {
        if (!has(version)) {
            throw missing(version);
        }
        return present(version, () -> open.apply(SavedFiles.read(folder(VERSIONS, version), limits)));
    }

    /** Tells a version that is pruned while it is read from a damaged one. */
    private <T> T present(int version, SupplierWithException<T, IOException> load) {
        try {
            return named(version, load);
        } catch (MillraceException e) {
            throw has(version) ? e : missing(version);
        }
    }

    MissingVersion missing(int version) {
        List<Integer> versions = versions();
        return new MissingVersion(
                version,
                this + ": there is no version " + version
                        + (versions.isEmpty() ? "" : "; the newest is " + versions.get(versions.size() - 1)));
    }

    private <T> T named(int version, SupplierWithException<T, IOException> load) {
        try {
            return load.get();
        } catch (IOException | MillraceException e) {
            throw new MillraceException(
                    "cannot load version " + version + " from " + pathOf(version) + ": " + e.getMessage(), e);
        }
    }

    List<Integer> numbers(String kind) {
        return reading(() -> Storage.numbersIn(new Path(root, kind)));
    }

    Path folder(String kind, int number) {
        return new Path(root, kind + "/" + number);
    }

    <T> T reading(SupplierWithException<T, IOException> read) {
        try {
            return read.get();
        } catch (IOException e) {
            throw fault("cannot be read", e);
        }
    }

    MillraceException fault(String what, IOException cause) {
        return new MillraceException(this + ": the model store " + what + ": " + cause.getMessage(), cause);
    }

    @Override
    public String toString() {
        return Storage.show(root);
    }

    private static LoadedVersion open(int version, SavedFiles files) {
        return new LoadedVersion(
                version,
                files,
                PipelineAccess.read(files, PipelineModel.class),
                Provenance.parse(files.file(LoadedVersion.PROVENANCE)));
    }
}
