package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.base.OwnFiles;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.storage.saved.SavedFiles;
import java.io.IOException;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.core.fs.Path;

/** Takes the saved form of a stage to a folder or to another task, and back. */
final class StageFiles {
    private StageFiles() {}

    static void save(Component<?> stage, String location, boolean overwrite) {
        SavedFiles bundle = StageFormat.write(stage);
        Path path = Storage.behindLink(Storage.path(location));
        try {
            if (overwrite && SavedFiles.isAt(path)) {
                replace(bundle, path, location);
            } else if (!bundle.writeTo(path)) {
                throw new MillraceException("cannot save to " + location + ": it exists"
                        + (overwrite ? ", and is not a saved stage" : ". Use overwrite to replace a saved stage."));
            }
        } catch (IOException e) {
            throw new MillraceException("cannot save to " + location + ": " + e.getMessage(), e);
        }
    }

    private static void replace(SavedFiles bundle, Path path, String location) throws IOException {
        Path fresh = Storage.scratchBeside(path);
        try {
            var unused = bundle.writeTo(fresh);
            OwnFiles.replace(path, fresh, folder -> requireOnlyAStage(folder, location));
        } finally {
            Storage.delete(fresh);
        }
    }

    private static void requireOnlyAStage(Path folder, String location) throws IOException {
        String foreign = SavedFiles.firstForeignIn(folder);
        if (foreign != null) {
            throw new MillraceException("cannot save to " + location + ": it holds \"" + foreign
                    + "\", which is no part of a saved stage. Move that away, or name another folder.");
        } else if (Storage.exists(new Path(folder, SavedFiles.PROVENANCE))) {
            throw new MillraceException(
                    "cannot save to " + location
                            + ": it is a version of a model store, which never changes. Add a new one with ModelStore.publish.");
        }
    }

    static <T> T load(String location, Class<T> type, boolean allowPython) {
        try {
            T stage = PipelineAccess.read(SavedFiles.read(Storage.path(location), Limits.DEFAULT), type);
            RunsPython.admit((Component<?>) stage, allowPython);
            return stage;
        } catch (IOException | MillraceException e) {
            throw new MillraceException("cannot load " + location + ": " + e.getMessage(), e);
        }
    }

    static Serializable shipped(Component<?> stage) {
        Map<String, Class<?>> classes = new HashMap<>();
        stage.family().forEach(member -> classes.put(member.getClass().getName(), member.getClass()));
        return new Shipped(StageFormat.write(stage), classes);
    }

    /** It carries its classes, because only the receiving stream knows which class loader is the job's. */
    private record Shipped(SavedFiles bundle, Map<String, Class<?>> classes) implements Serializable {
        private Object readResolve() {
            return StageFormat.read(bundle, classes);
        }
    }
}
