package dev.millrace.internal.serving.state;

import dev.millrace.EngineException;
import dev.millrace.internal.base.OwnFiles;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.engine.operators.Failures;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.io.function.Uncheck;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The folder of one start of a scoring job: its snapshots, and the marks by which its tasks signal to the client.
 *
 * <p>The client and the tasks may be on different machines, and share this folder without a lock. A mark is an empty
 * file whose presence is all that it says, so no mark can be seen half written.
 */
public record RunFolder(Path folder) implements Serializable {
    /** All that Millrace and Flink write into a run's folder. Anything else keeps the folder from being removed. */
    private static final Pattern OWN = Pattern.compile(String.join(
            "|",
            "run\\.json|started|ready|alive",
            "drained/\\d*",
            "notices/[0-9a-f]*",
            "stalls/(?:" + Stalls.TASK + ")?",
            "models/((?:[0-9a-f]{64}|\\.tmp-[0-9a-f-]+)/(?:\\.tmp-[0-9a-f-]+/)?"
                    + "(?:(?:model|release|profile)\\.json|checksums\\.sha256|data/(?:\\d+\\.avro)?)?)?",
            "checkpoints/(?:[^/]+/(?:(?:shared|taskowned|dstl)/.*)?)?",
            "savepoints/",
            "(?:checkpoints/[^/]+/chk-\\d+|savepoints/savepoint-[0-9a-f-]+)/"
                    + "(?:[0-9a-f-]{36}|_metadata|\\._metadata\\.inprogress\\..*)?"));

    public Path checkpoints() {
        return new Path(folder, "checkpoints");
    }

    public Path savepoints() {
        return new Path(folder, "savepoints");
    }

    public enum Mark {
        /** The tasks have their slots. */
        STARTED,
        /** A scoring task has its model and its producer. */
        READY
    }

    void set(Mark mark) throws IOException {
        Storage.write(file(mark), new byte[0]);
    }

    public boolean has(Mark mark) throws IOException {
        return Storage.exists(file(mark));
    }

    private Path file(Mark mark) {
        return new Path(folder, mark.name().toLowerCase(Locale.ROOT));
    }

    public void markDrained(int partition, boolean drained) {
        Path mark = new Path(folder, "drained/" + partition);
        Uncheck.run(() -> {
            if (drained) {
                Storage.write(mark, new byte[0]);
            } else {
                Storage.delete(mark);
            }
        });
    }

    public boolean hasDrained(Set<Integer> partitions) throws IOException {
        return new HashSet<>(Storage.numbersIn(new Path(folder, "drained"))).containsAll(partitions);
    }

    /** The folders that may be snapshots. */
    List<Path> snapshots() throws IOException {
        List<FileStatus> candidates = new ArrayList<>(Storage.list(savepoints()));
        for (FileStatus job : Storage.list(checkpoints())) {
            candidates.addAll(Storage.list(job.getPath()));
        }
        return candidates.stream().map(FileStatus::getPath).toList();
    }

    /** The first file or folder here that no job has written; null if there is none. */
    @Nullable
    String firstForeign() throws IOException {
        return OwnFiles.firstForeign(folder, OWN.asMatchPredicate());
    }

    /** Fails for good if the job has been started again since. Two jobs on one state would abort each other's output. */
    public void requireNewest() throws IOException {
        int number = Integer.parseInt(folder.getName());
        if (Storage.numbersIn(folder.getParent()).stream().anyMatch(other -> other > number)) {
            throw Failures.permanent(new EngineException(
                    "a later start of the job has taken over "
                            + Storage.show(folder.getParent().getParent()),
                    null));
        }
    }
}
