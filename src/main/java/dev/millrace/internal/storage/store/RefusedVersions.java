package dev.millrace.internal.storage.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Lists;
import com.google.common.hash.Hashing;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.OwnFiles;
import dev.millrace.internal.base.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;
import org.slf4j.LoggerFactory;

/**
 * Which running jobs have refused a version of a store. Each job keeps one small file for each version, and removes it
 * if it takes the version after all.
 *
 * <p>Jobs, clients and pruners share these files without a lock. A file's name comes from its job, so two jobs never
 * write the same file. A reader passes over a file that is half written, and a pruner removes any file that has
 * outlived its version.
 */
public record RefusedVersions(Store store) {
    /**
     * One job's reason.
     *
     * @param job says which job it is, in words that stay the same when the job is started again
     * @param jobId Flink's id of the run
     */
    public record Refusal(String job, String jobId, String time, String reason) {
        public String describe(int version) {
            return "version " + version + " was refused by " + job + " at " + time + ": " + reason;
        }
    }

    /** A version that is gone gets no record. */
    public void add(int version, Refusal refusal) throws IOException {
        if (Storage.exists(store.folder(Store.VERSIONS, version))) {
            Storage.write(file(version, refusal.job()), Json.pretty(refusal).getBytes(UTF_8));
        }
    }

    public void remove(int version, String job) throws IOException {
        if (Storage.exists(file(version, job))) {
            Storage.delete(file(version, job));
        }
    }

    /** The versions that may have any. */
    public List<Integer> versions() {
        return store.numbers(Store.REFUSALS);
    }

    /** For each job that has refused the live version, the last version before it that was live, is still there, and was not refused by that job. */
    Set<Integer> standIns() {
        if (versions().isEmpty()) {
            return Set.of();
        }
        List<Integer> live = Lists.reverse(store.history().entries()).stream()
                .map(HistoryEntry::version)
                .distinct()
                .toList();
        Set<Integer> standIns = new HashSet<>();
        for (Refusal refusal : live.isEmpty() ? List.<Refusal>of() : of(live.get(0))) {
            live.stream()
                    .filter(version -> store.has(version)
                            && of(version).stream()
                                    .noneMatch(other -> other.job().equals(refusal.job())))
                    .findFirst()
                    .ifPresent(standIns::add);
        }
        return standIns;
    }

    /** Without one that is just being written or removed. */
    public List<Refusal> of(int version) {
        List<Refusal> all = new ArrayList<>();
        for (FileStatus file : store.reading(() -> Storage.list(store.folder(Store.REFUSALS, version)))) {
            try {
                Json.Members saved = Json.parse(Storage.read(file.getPath()));
                all.add(new Refusal(saved.text("job"), saved.text("jobId"), saved.text("time"), saved.text("reason")));
            } catch (IOException | MillraceException e) {
                LoggerFactory.getLogger(RefusedVersions.class).debug("Passing over {}", file.getPath(), e);
            }
        }
        return all;
    }

    /** Those of a version that is gone. The folder stays if somebody has added a file to it. */
    void removeAll(int version) throws IOException {
        Path folder = store.folder(Store.REFUSALS, version);
        if (OwnFiles.firstForeign(folder, name -> name.matches("[0-9a-f]{32}\\.json")) == null) {
            Storage.delete(folder);
        }
    }

    private Path file(int version, String job) {
        return new Path(
                store.folder(Store.REFUSALS, version), Hashing.murmur3_128().hashString(job, UTF_8) + ".json");
    }
}
