package dev.millrace.internal.serving.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Longs;
import dev.millrace.internal.base.Storage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Duration;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;

/**
 * Shows which of a run's tasks are waiting for their sink. Each has a file, with the seconds so far, for as long as it
 * waits.
 *
 * <p>Only a task itself writes its file, and the client reads all files without a lock. A file may be empty or gone
 * when it is read, and neither is a fault.
 */
public record Stalls(RunFolder run) {
    /** The name of a task's file: its operator and its subtask. */
    static final String TASK = "(?:writer|committer)-\\d+";

    public void set(String task, Duration waited) throws IOException {
        Storage.write(
                new Path(folder(), task), Long.toString(waited.toSeconds()).getBytes(UTF_8));
    }

    public void clear(String task) throws IOException {
        Storage.delete(new Path(folder(), task));
    }

    /** Removes what killed tasks have left. A task that still waits writes its file again. */
    public void clearAll() throws IOException {
        for (FileStatus file : Storage.list(folder())) {
            if (file.getPath().getName().matches(TASK)) {
                clear(file.getPath().getName());
            }
        }
    }

    /** Zero if no task is waiting. */
    public Duration longest() throws IOException {
        long longest = 0;
        for (FileStatus file : Storage.list(folder())) {
            longest = Math.max(longest, secondsIn(file.getPath()));
        }
        return Duration.ofSeconds(longest);
    }

    private static long secondsIn(Path file) throws IOException {
        try {
            Long seconds = Longs.tryParse(new String(Storage.read(file), UTF_8));
            // A file is empty while it is being rewritten.
            return seconds == null ? 1 : seconds;
        } catch (FileNotFoundException e) {
            return 0;
        }
    }

    private Path folder() {
        return new Path(run.folder(), "stalls");
    }
}
