package dev.millrace.internal.serving.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.storage.saved.SavedFiles;
import java.io.IOException;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.function.Uncheck;
import org.apache.flink.core.fs.Path;

/**
 * Copies of the served models in a folder, to which checkpoints refer. Broadcast state is written whole, by every subtask,
 * at each checkpoint, so the models themselves would be written over and over. A savepoint holds them itself.
 *
 * <p>Each subtask has an instance of its own, which only the task's thread uses, and all subtasks share the folder. A
 * copy is named by its content and appears by one rename, so subtasks that write at once agree, and no reader sees half
 * a copy. Only the first subtask deletes, and only once more checkpoints than Flink retains have completed without the
 * copy.
 */
final class ModelCopies {
    /** In state, the one file of a model that stands for a copy. It holds the copy's path. */
    private static final String REFERENCE = "copy";

    private static final Limits ANY_SIZE = new Limits(0, 0, 0, 0, Long.MAX_VALUE);

    private final Path folder;
    private final int retained;

    /** The copies of the last checkpoint, by the files that they were made of. */
    private IdentityHashMap<SavedFiles, Path> current = new IdentityHashMap<>();

    /** For each copy that is out of service: the first checkpoint without it, and how many such have completed. */
    private final Map<Path, long[]> retired = new HashMap<>();

    /** @param retained how many completed checkpoints are kept */
    ModelCopies(Path folder, int retained) {
        this.folder = folder;
        this.retained = retained;
    }

    /** The models as references. It writes only those that have no copy yet. */
    ServedModels referTo(ServedModels served, long checkpoint) {
        IdentityHashMap<SavedFiles, Path> now = new IdentityHashMap<>();
        ServedModels references = served.withFiles(files -> {
            Path copy = current.containsKey(files) ? current.get(files) : write(files);
            now.put(files, copy);
            return new SavedFiles(Map.of(REFERENCE, copy.toString().getBytes(UTF_8)));
        });
        current.values().forEach(copy -> retired.putIfAbsent(copy, new long[] {checkpoint, 0}));
        now.values().forEach(retired::remove);
        current = now;
        return references;
    }

    /** Deletes the copies that no kept checkpoint refers to, unless somebody has added to them. One subtask does this for all. */
    void completed(long checkpoint) throws IOException {
        for (Map.Entry<Path, long[]> copy : List.copyOf(retired.entrySet())) {
            // One more, for a subtask that got the new models a checkpoint later.
            if (checkpoint >= copy.getValue()[0] && ++copy.getValue()[1] > retained) {
                if (SavedFiles.firstForeignIn(copy.getKey()) == null) {
                    Storage.delete(copy.getKey());
                }
                retired.remove(copy.getKey());
            }
        }
    }

    /** The models that state holds or refers to. */
    static ServedModels resolve(ServedModels stored, ScoringCore.Listener listener) {
        return stored.withFiles(files -> {
            if (!files.files().containsKey(REFERENCE)) {
                return files;
            }
            Path copy = listener.locate(new Path(new String(files.file(REFERENCE), UTF_8)));
            try {
                return SavedFiles.read(copy, ANY_SIZE);
            } catch (IOException | MillraceException e) {
                throw new MillraceException(
                        "neither the store nor " + Storage.show(copy)
                                + ", which the checkpoint refers to, has the model: " + e.getMessage(),
                        e);
            }
        });
    }

    private Path write(SavedFiles files) {
        Path copy = new Path(folder, files.fingerprint());
        // Of several subtasks that write at once, one wins.
        Uncheck.run(() -> {
            if (!SavedFiles.isAt(copy)) {
                files.writeTo(copy);
            }
        });
        return copy;
    }
}
