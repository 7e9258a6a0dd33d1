package dev.millrace.internal.serving.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Build;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.io.kafka.Topics;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The {@code --state} folder: the job's identity towards Kafka, and a numbered folder, a run, for each start.
 *
 * <p>Only the newest run may go on. A start takes a {@link FolderLock} if the folder is local, and checks the last
 * run's {@link Heartbeat} unless that run has ended with its lock. It then creates the next run by one rename, so of
 * two racing starts only one wins. If an older job is alive all the same, it finds the newer run and fails: see
 * {@link RunFolder#requireNewest}.
 */
public final class StateFolder implements Closeable {
    /** Stands for the id of a topic that does not exist yet. */
    public static final String NO_TOPIC = "-";

    private static final int FORMAT = 1;
    private static final String RUN_FILE = "run.json";

    /** The job that a folder belongs to: its command, and its topics with any that it takes labels from. */
    public record Owner(
            String command, Topics topics, @Nullable String labels) {
        public static final String SCORE = "score";
    }

    /**
     * What a start records about itself.
     *
     * @param snapshot what it resumes from, within this folder
     * @param embedded whether the job ends with the client's process
     * @param drained the partitions of a drain
     */
    public record Start(
            String topicId,
            @Nullable Path snapshot,
            boolean embedded,
            @Nullable Set<Integer> drained) {}

    private final Path root;
    private final Owner owner;
    private final @Nullable FolderLock lock;
    private final List<Integer> runs;
    private final Json.Members last;
    private final String id;

    public StateFolder(String location, Owner owner) throws IOException {
        this.owner = owner;
        root = Storage.path(location);
        lock = lock(root);
        try {
            runs = Storage.numbersIn(new Path(root, "runs"));
            last = runs.isEmpty() ? Json.Members.of(Map.of()) : readLast();
            id = runs.isEmpty() ? "millrace-" + UUID.randomUUID() : last.text("id");
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    /** The consumer group, and the prefix of the transactional ids. */
    public String id() {
        return id;
    }

    public Optional<RunFolder> lastRun() {
        return runs.isEmpty() ? Optional.empty() : Optional.of(run(lastNumber()));
    }

    /** The partitions that the last run was to drain; null if it was to go on for ever. */
    @Nullable
    public Set<Integer> lastDrain() {
        return last.has("drain")
                ? last.list("drain").stream()
                        .map(partition -> ((Number) partition).intValue())
                        .collect(Collectors.toSet())
                : null;
    }

    /** Fails if the last run's job is alive. */
    public void requireUnused(Reporter reporter) throws IOException, InterruptedException {
        boolean diedWithItsLock = lock != null && last.has("embedded");
        if (!runs.isEmpty()
                && !diedWithItsLock
                && Heartbeat.isAlive(
                        run(lastNumber()),
                        () -> reporter.note("checking that no other job uses " + Storage.show(root)))) {
            throw inUse(root);
        }
    }

    /**
     * The newest snapshot of the last run that has left one. Ids are compared only within that run, since they begin
     * again after a start with no snapshot, or with an old one.
     */
    public Optional<Path> resumeFrom() throws IOException {
        List<Path> savepoints = stopSavepoints();
        for (int number : Lists.reverse(runs)) {
            Json.Members record = Storage.exists(runFile(number)) ? read(number) : Json.Members.of(Map.of());
            List<Path> own = new ArrayList<>(run(number).snapshots());
            savepoints.stream()
                    .filter(savepoint -> !record.list("earlierSavepoints").contains(savepoint.getName()))
                    .forEach(own::add);
            if (!Snapshots.complete(own).isEmpty()) {
                if (record.has("resumedFrom")) {
                    own.add(new Path(root, record.text("resumedFrom")));
                }
                return Snapshots.latest(own);
            }
        }
        return runs.isEmpty() ? Optional.empty() : Snapshots.latest(savepoints);
    }

    /** Records a new start, and removes the folders of earlier ones that no snapshot needs. */
    public RunFolder begin(Start start, Reporter reporter) throws IOException {
        Path snapshot = start.snapshot();
        Topics topics = owner.topics();
        if (snapshot != null && last.has("topicId") && !areSameTopics(last.text("topicId"), start.topicId())) {
            // The saved offsets would pass over the new topic's first messages.
            throw new MillraceException(Storage.show(root) + " holds positions in an earlier topic named \""
                    + topics.in() + (owner.labels() == null ? "" : "\" or \"" + owner.labels())
                    + "\", which was deleted or is on another broker. Start with a new --state.");
        }
        boolean scores = owner.command().equals(Owner.SCORE);
        if (scores && snapshot != null && last.has("out") && !last.text("out").equals(topics.out())) {
            reporter.warn("the last run wrote to " + last.text("out") + "; what it scored is not scored again for "
                    + topics.out());
        }
        List<String> earlier = Lists.transform(Snapshots.complete(stopSavepoints()), Path::getName);
        String from = snapshot == null
                ? null
                : snapshot.getPath().substring(root.getPath().length() + 1);
        Boolean embedded = start.embedded() ? true : null;
        Set<Integer> drain = start.drained() == null ? null : new TreeSet<>(start.drained());
        var record = new RunFile(
                FORMAT,
                id,
                topics.in(),
                start.topicId(),
                topics.out(),
                earlier,
                from,
                embedded,
                drain,
                scores ? null : owner.command(),
                owner.labels());
        RunFolder run = run(lastNumber() + 1);
        if (!Storage.createFolder(
                run.folder(), Map.of(RUN_FILE, Json.pretty(record).getBytes(UTF_8)))) {
            throw inUse(root);
        }
        removeUnneededRuns(reporter);
        return run;
    }

    @Override
    public void close() throws IOException {
        if (lock != null) {
            lock.close();
        }
    }

    /** The ids have spaces between them. A topic that did not exist before has no positions, so it may be any. */
    private static boolean areSameTopics(String before, String now) {
        List<String> earlier = Splitter.on(' ').splitToList(before);
        List<String> ids = Splitter.on(' ').splitToList(now);
        return earlier.size() == ids.size()
                && Streams.zip(earlier.stream(), ids.stream(), (old, id) -> old.equals(NO_TOPIC) || old.equals(id))
                        .allMatch(same -> same);
    }

    private void removeUnneededRuns(Reporter reporter) throws IOException {
        Set<Integer> needed = new HashSet<>(Set.of(lastNumber()));
        for (int number : runs) {
            for (Path snapshot : Snapshots.complete(run(number).snapshots())) {
                needed.add(number);
                needed.addAll(Snapshots.runsNeededBy(snapshot));
            }
        }
        for (int number : runs) {
            if (!needed.contains(number)) {
                remove(number, reporter);
            }
        }
    }

    private void remove(int number, Reporter reporter) throws IOException {
        String foreign =
                Storage.exists(runFile(number)) && !new String(Storage.read(runFile(number)), UTF_8).contains(id)
                        ? RUN_FILE
                        : run(number).firstForeign();
        if (foreign == null) {
            Storage.delete(run(number).folder());
        } else {
            reporter.warn(Storage.show(run(number).folder()) + " is not needed, but stays because of \"" + foreign
                    + "\", which this job has not written");
        }
    }

    /** Where {@code flink stop -p} is told to put them. */
    private List<Path> stopSavepoints() throws IOException {
        return Storage.list(new Path(root, "savepoints")).stream()
                .map(FileStatus::getPath)
                .toList();
    }

    private Json.Members readLast() throws IOException {
        Topics topics = owner.topics();
        Json.Members earlier = read(lastNumber());
        if (earlier.number("format") > FORMAT) {
            throw new MillraceException(Storage.show(runFile(lastNumber())) + " has format " + earlier.number("format")
                    + ", from a newer Millrace than " + Build.version());
        }
        String command = Objects.requireNonNullElse(earlier.optionalText("command"), Owner.SCORE);
        String labels = earlier.optionalText("labels");
        if (!command.equals(owner.command()) || !Objects.equals(labels, owner.labels())) {
            String flag = labels == null ? " without --labels" : " with --labels " + labels;
            throw new MillraceException(Storage.show(root) + " holds the position of `millrace " + command + "`"
                    + (command.equals(Owner.SCORE) ? "" : flag) + ". Give each job a --state of its own.");
        }
        if (!earlier.text("in").equals(topics.in())) {
            throw new MillraceException(Storage.show(root) + " holds the position of a job that reads \""
                    + earlier.text("in") + "\", not \"" + topics.in() + "\". Give each job a --state of its own.");
        }
        return earlier;
    }

    private Json.Members read(int number) throws IOException {
        byte[] bytes = Storage.read(runFile(number));
        return ((Origin) () -> Storage.show(runFile(number))).blame(() -> Json.parse(bytes));
    }

    private int lastNumber() {
        return runs.isEmpty() ? 0 : runs.get(runs.size() - 1);
    }

    private Path runFile(int number) {
        return new Path(run(number).folder(), RUN_FILE);
    }

    private RunFolder run(int number) {
        return new RunFolder(new Path(root, "runs/" + number));
    }

    /** Only a local folder can be locked.  */
    private @Nullable FolderLock lock(Path root) throws IOException {
        if (!"file".equals(root.toUri().getScheme())) {
            return null;
        }
        FolderLock taken = FolderLock.tryLock(Paths.get(root.getPath()));
        if (taken == null) {
            throw inUse(root);
        }
        return taken;
    }

    private MillraceException inUse(Path root) {
        return new MillraceException(Storage.show(root) + " is in use by another `millrace " + owner.command() + "`");
    }

    /** The content of a run's {@link #RUN_FILE}. */
    private record RunFile(
            int format,
            String id,
            String in,
            String topicId,
            String out,
            List<String> earlierSavepoints,
            @Nullable String resumedFrom,
            @Nullable Boolean embedded,
            @Nullable Set<Integer> drain,
            @Nullable String command,
            @Nullable String labels) {}
}
