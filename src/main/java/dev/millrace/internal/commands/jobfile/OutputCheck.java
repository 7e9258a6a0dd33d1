package dev.millrace.internal.commands.jobfile;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.commands.input.RejectsFile;
import dev.millrace.internal.io.files.Listing;
import dev.millrace.internal.storage.saved.SavedFiles;
import dev.millrace.internal.storage.store.Store;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.core.fs.Path;

/**
 * Checks, before a command does any work, that no path which it writes leads to a file that it reads, to a model, or to
 * another path that it writes.
 */
public final class OutputCheck {
    /** What a write to some paths would do. */
    private record Harm(Predicate<Path> at, String what) {}

    /** Files of any store or state folder, which the command may know nothing of. */
    private static final Pattern KEPT = Pattern.compile(
            ".*/(history/\\d+/entry\\.json|runs/\\d+/run\\.json|(chk-\\d+|savepoint-[0-9a-f-]+)/[^/]+)");

    private final JobFile job;
    private final List<Harm> harms = new ArrayList<>();

    public OutputCheck(JobFile job) {
        this.job = job;
        reading(Key.INPUT);
        if (job.isWritten()) {
            protect(job.name(), "the job file");
        }
        Stream.of(Key.SCHEMA, Key.OUTPUT_SCHEMA, Key.WRITER_SCHEMAS)
                .flatMap(key -> job.avroFiles(key).stream())
                .forEach(file -> protect(file.text(), "a schema of the job"));
        Stream.concat(
                        Stream.of(Key.STAGES, Key.SEARCH)
                                .flatMap(key -> job.written(key).stream())
                                .flatMap(OutputCheck::filesIn),
                        Stream.of(Key.INPUT, Key.GATE).flatMap(key -> job.written(key).stream()))
                .filter(OutputCheck::isPath)
                .forEach(file -> protect(job.path(file, false), "a file that the job names"));
        path(Key.MODELS).ifPresent(models -> Store.at(models).parts().forEach(part -> within(part, "the model store")));
        path(Key.STATE)
                .ifPresent(state -> Stream.of("runs", "savepoints")
                        .forEach(part -> within(new Path(Storage.path(state), part), "the state folder")));
        harms.add(new Harm(OutputCheck::isPartOfAModel, "overwrite a file of a model"));
        harms.add(new Harm(
                path -> KEPT.matcher(Storage.show(Storage.resolved(path))).matches() && exists(path),
                "overwrite a file of a model store or of a job's state"));
    }

    /** The command also reads the rows that this key names. */
    public OutputCheck reading(Key key) {
        path(key)
                .ifPresent(rows -> harms.add(new Harm(
                        path -> Listing.leadsTo(rows, path), "overwrite the input, or be read as input next time")));
        return this;
    }

    /** The command also reads the model in this folder. */
    public OutputCheck readingModel(String folder) {
        within(Storage.path(folder), "the model's folder");
        return this;
    }

    /** Checks the rejects file, if one is named. */
    public OutputCheck writingRejects() {
        path(Key.REJECTS).ifPresent(this::writing);
        return this;
    }

    /** Checks a further rejects file, whose name the user has not given in full. It may replace only another such file. */
    public OutputCheck writingRejects(String suffix) {
        path(Key.REJECTS).map(rejects -> rejects + suffix).ifPresent(rejects -> {
            writing(rejects);
            RejectsFile.requireAbsentOrOwn(rejects);
        });
        return this;
    }

    /** Checks a file or folder. Later ones are checked against it too. */
    public void writing(String output) {
        Path path = Storage.path(output);
        File local = new File(Storage.show(path));
        if (local.exists() && !local.isFile() && !local.isDirectory()) {
            // Such as /dev/null.
            return;
        }
        for (Harm harm : harms) {
            if (harm.at().test(path)) {
                throw new MillraceException(output + ": the output would " + harm.what());
            }
        }
        harms.add(new Harm(
                other -> isWithin(other, path) || isWithin(path, other),
                "collide with " + output + ", which the command writes too"));
    }

    private void protect(String file, String what) {
        harms.add(new Harm(path -> Storage.isSameFile(path, Storage.path(file)) && exists(path), "overwrite " + what));
    }

    private void within(Path folder, String what) {
        harms.add(new Harm(path -> isWithin(path, folder), "be written into " + what));
    }

    /** A key that the command does not use may hold anything. */
    private Optional<String> path(Key key) {
        return job.find(key).filter(OutputCheck::isPath).map(node -> job.path(key));
    }

    private static boolean isPath(Node node) {
        return node.value() instanceof String text && !text.isBlank() && !text.startsWith("kafka:");
    }

    /** The files from which params are read. */
    private static Stream<Node> filesIn(Node node) {
        if (node.value() instanceof Map) {
            return Stream.concat(
                    Stream.ofNullable(node.map().get("file")),
                    node.map().values().stream().flatMap(OutputCheck::filesIn));
        }
        return node.value() instanceof List ? node.list().stream().flatMap(OutputCheck::filesIn) : Stream.empty();
    }

    private static boolean isWithin(Path path, Path folder) {
        return Storage.isSameFile(path, folder)
                || (Storage.show(Storage.resolved(path)) + "/")
                        .startsWith(Storage.show(Storage.resolved(folder)) + "/");
    }

    private static boolean exists(Path path) {
        try {
            return Storage.exists(path);
        } catch (IOException e) {
            // The write will say what is wrong.
            return false;
        }
    }

    private static boolean isPartOfAModel(Path path) {
        try {
            return Storage.exists(path) && SavedFiles.isPart(Storage.resolved(path));
        } catch (IOException e) {
            return false;
        }
    }
}
