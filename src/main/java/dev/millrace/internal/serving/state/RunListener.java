package dev.millrace.internal.serving.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.serving.core.ScoringCore;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.apache.commons.io.function.Uncheck;
import org.apache.flink.api.common.JobID;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;
import org.slf4j.LoggerFactory;

/**
 * Warnings from a job's tasks. Each is a file in the run's folder, which the client prints and which outlasts the job.
 *
 * <p>Any task may write a warning at any time, and several may write the same file at once. A file's name is the hash
 * of its text, so the client passes over a file that is not whole, and reads it at a later look.
 */
public record RunListener(RunFolder run) implements ScoringCore.Listener {
    private static final String MODELS = "models";

    @Override
    public String runName() {
        return run.folder().toString();
    }

    @Override
    public String part() {
        return "state " + Storage.show(run.folder().getParent().getParent());
    }

    @Override
    public Path modelFolder(JobID job) {
        return new Path(run.folder(), MODELS);
    }

    /** The state folder may have been moved. */
    @Override
    public Path locate(Path copy) {
        String within = copy.getParent().getParent().getName() + "/" + MODELS + "/" + copy.getName();
        Path here = new Path(run.folder().getParent(), within);
        return Uncheck.get(() -> Storage.exists(here)) ? here : copy;
    }

    @Override
    public void started() throws IOException {
        run.set(RunFolder.Mark.STARTED);
    }

    @Override
    public void ready() throws IOException {
        run.set(RunFolder.Mark.READY);
    }

    /** The same text again, from another subtask or after a restart, adds nothing. */
    @Override
    public void warn(String text) {
        LoggerFactory.getLogger(RunListener.class).warn(text);
        try {
            Storage.write(new Path(folder(), nameOf(text)), text.getBytes(UTF_8));
        } catch (IOException e) {
            LoggerFactory.getLogger(RunListener.class).warn("Could not leave that notice for the client", e);
        }
    }

    /** The texts of those that are not in {@code seen}, oldest first. It adds them to that. */
    public List<String> unread(Set<String> seen) throws IOException {
        List<String> texts = new ArrayList<>();
        List<FileStatus> files = new ArrayList<>(Storage.list(folder()));
        files.sort(Comparator.comparingLong(FileStatus::getModificationTime));
        for (FileStatus file : files) {
            String name = file.getPath().getName();
            if (file.getLen() == 0 || name.startsWith(".") || seen.contains(name)) {
                continue;
            }
            String text = new String(Storage.read(file.getPath()), UTF_8);
            if (nameOf(text).equals(name)) {
                seen.add(name);
                texts.add(text);
            }
        }
        return texts;
    }

    private static String nameOf(String text) {
        return Hashing.murmur3_128().hashString(text, UTF_8).toString();
    }

    private Path folder() {
        return new Path(run.folder(), "notices");
    }
}
