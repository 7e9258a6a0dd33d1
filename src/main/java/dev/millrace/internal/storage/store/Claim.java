package dev.millrace.internal.storage.store;

import dev.millrace.internal.base.Storage;
import dev.millrace.internal.base.Text;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;

/**
 * A change to a store that is prepared but not yet made: a hidden folder, whose name tells others what it is about. Its owner
 * commits it by renaming it into place, and anybody may cancel it by renaming it away. Only one of those renames can succeed, so
 * a cancelled claim never takes effect, however slow its owner is. The package's description says how claims are used.
 *
 * @param number the version or the entry that it is about
 * @param needs the version that must stay for it; 0 for none
 */
record Claim(Path path, Kind kind, int number, int needs) implements Closeable {
    static final String MARK_FILE = "mark";

    /** The files of a claim that is nothing but its name. */
    static final Map<String, byte[]> MARK = Map.of(MARK_FILE, new byte[0]);

    private static final Pattern NAME =
            Pattern.compile("\\.(draft|version|entry|removal|waiting|discarded)-(\\d{1,9})-(\\d{1,9})-[0-9a-f-]{36}");

    private static final int RENAME_ATTEMPTS = 3;

    /** What a claim is for, and after how long its owner is taken for dead. */
    enum Kind {
        /** Files that are still being written. It holds nothing up. */
        DRAFT(Duration.ofDays(1)),
        /** A new version, which will take the number or a higher one. A learned version needs its base. */
        VERSION(Duration.ofMinutes(1)),
        /** The entry of the history with the number. It needs the version that it puts into service. */
        ENTRY(Duration.ofMinutes(1)),
        /** The mark that removes the version with the number. */
        REMOVAL(Duration.ofMinutes(1)),
        /** A person has lost a race for the next entry, so learners stand back. It is never committed. */
        WAITING(Duration.ofMinutes(1)),
        /** What is left to delete of a claim, a version or an entry. */
        DISCARDED(Duration.ZERO);

        private final long lifeMillis;

        Kind(Duration life) {
            lifeMillis = life.toMillis();
        }
    }

    /** Writes the files, and then shows them to others as a claim. */
    static Claim make(Path folder, Kind kind, int number, int needs, Map<String, byte[]> files) throws IOException {
        while (true) {
            Claim claim = named(folder, kind, number, needs);
            try (Claim draft = named(folder, Kind.DRAFT, 0, 0)) {
                for (Map.Entry<String, byte[]> file : files.entrySet()) {
                    Storage.write(new Path(draft.path, file.getKey()), file.getValue());
                }
                // A draft that was cancelled halfway has been created again by the next file, and lacks the first.
                if (move(draft.path, claim.path)
                        && Storage.exists(
                                new Path(claim.path, files.keySet().iterator().next()))) {
                    return claim;
                }
            }
            claim.cancel();
        }
    }

    /** The claims in a folder of the store. */
    static List<Claim> in(Path folder) throws IOException {
        List<Claim> claims = new ArrayList<>();
        for (FileStatus entry : Storage.list(folder)) {
            Matcher name = NAME.matcher(entry.getPath().getName());
            if (name.matches()) {
                claims.add(new Claim(
                        new Path(folder, name.group()),
                        Kind.valueOf(name.group(1).toUpperCase(Locale.ROOT)),
                        Integer.parseInt(name.group(2)),
                        Integer.parseInt(name.group(3))));
            }
        }
        return claims;
    }

    /** Whether a relative path begins with the name of a claim. */
    static boolean isWithinOne(String path) {
        return NAME.matcher(path).lookingAt();
    }

    /** Takes a folder away in one step, if it is there, and then deletes its files. */
    static void discard(Path folder) throws IOException {
        Path hidden = named(folder.getParent(), Kind.DISCARDED, 0, 0).path;
        if (Storage.exists(folder) && move(folder, hidden)) {
            Storage.delete(hidden);
        }
    }

    /**
     * Renames the claim into place. False if that is taken, or the claim has been cancelled.
     *
     * @param name a file of the claim that tells it from others for the same place
     */
    boolean commit(Path target, String name) throws IOException {
        try {
            byte[] own = Storage.read(new Path(path, name));
            if (Storage.isTaken(target) || !move(path, target)) {
                return false;
            }
            // When the name was taken a moment ago, HDFS moves the claim inside the winner's folder, which may be
            // pruned by now.
            Path inside = new Path(target, path.getName());
            if (Storage.exists(inside)) {
                Storage.delete(inside);
                return false;
            }
            return Arrays.equals(Storage.read(new Path(target, name)), own);
        } catch (FileNotFoundException e) {
            return false;
        }
    }

    /** Whether it has been neither committed nor cancelled. */
    boolean stands() throws IOException {
        return Storage.exists(path);
    }

    /** Once this returns, the claim has been committed already, or never will be. */
    void cancel() throws IOException {
        discard(path);
    }

    @Override
    public void close() throws IOException {
        cancel();
    }

    /** A wrong clock can only make an owner try again, or a version stay longer. */
    boolean isAbandoned() throws IOException {
        try {
            long written = Storage.list(path).stream()
                    .mapToLong(FileStatus::getModificationTime)
                    .reduce(path.getFileSystem().getFileStatus(path).getModificationTime(), Math::max);
            return Math.abs(System.currentTimeMillis() - written) >= kind.lifeMillis;
        } catch (FileNotFoundException e) {
            return true;
        }
    }

    private static Claim named(Path folder, Kind kind, int number, int needs) {
        String name = "." + Text.word(kind) + "-" + number + "-" + needs + "-" + UUID.randomUUID();
        return new Claim(new Path(folder, name), kind, number, needs);
    }

    /** False if the source has gone, or the target is taken. */
    private static boolean move(Path from, Path to) throws IOException {
        // A target that was taken during the rename may be free again when it is looked at.
        for (int attempt = 0; attempt < RENAME_ATTEMPTS; attempt++) {
            if (Storage.renamed(from, to)) {
                return true;
            } else if (!Storage.exists(from) || Storage.isTaken(to)) {
                return false;
            }
        }
        throw new IOException("cannot rename " + Storage.show(from) + " to " + Storage.show(to));
    }
}
