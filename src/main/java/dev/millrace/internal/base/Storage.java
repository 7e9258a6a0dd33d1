package dev.millrace.internal.base;

import dev.millrace.MillraceException;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Whole-file and whole-folder operations on any Flink file system.
 *
 * <p>Other processes may use the same files, and nothing here takes a lock. {@link #createFolder} is atomic where the
 * file system's rename is. {@link #write} and {@link #delete} are not, so a reader may find a file that is empty or
 * half written, or a folder that is half deleted.
 */
public final class Storage {
    private static final int LISTING_ATTEMPTS = 100;

    private Storage() {}

    /** An absolute path, so that it means the same on the client and in the cluster. */
    public static Path path(String location) {
        if (location.isBlank()) {
            throw new MillraceException("the path is empty");
        }
        if (hasScheme(location)) {
            return new Path(location);
        }
        try {
            String absolute = Paths.get(location).toAbsolutePath().normalize().toString();
            return new Path(new URI("file", null, absolute, null));
        } catch (URISyntaxException | InvalidPathException e) {
            throw new MillraceException(location + ": not a valid path", e);
        }
    }

    public static boolean hasScheme(String location) {
        return location.matches("[a-zA-Z][a-zA-Z0-9+.-]+:/.*");
    }

    /** A path as a user would type it. */
    public static String show(Path path) {
        return isLocal(path) ? path.toUri().getPath() : path.toString();
    }

    /** A local path without symbolic links, as far as it exists. Any other stays as it is. */
    public static Path resolved(Path path) {
        if (!isLocal(path)) {
            return path;
        }
        try {
            return path(Paths.get(path.getPath()).toRealPath().toString());
        } catch (IOException | InvalidPathException e) {
            return path.getParent() == null ? path : path(show(resolved(path.getParent())) + "/" + path.getName());
        }
    }

    /** What a path leads to if it is itself a link. Links further up stay, since other machines may know only that spelling. */
    public static Path behindLink(Path path) {
        return (isLocal(path) && Files.isSymbolicLink(Paths.get(path.getPath()))) ? resolved(path) : path;
    }

    /** Whether two local paths lead to one file, as links do, or names that differ in a case which the system ignores. */
    public static boolean isSameFile(Path one, Path other) {
        try {
            return (isLocal(one) && isLocal(other))
                    ? Files.isSameFile(Paths.get(one.getPath()), Paths.get(other.getPath()))
                    : one.equals(other);
        } catch (IOException | InvalidPathException e) {
            return false;
        }
    }

    private static boolean isLocal(Path path) {
        return "file".equals(path.toUri().getScheme());
    }

    public static boolean isFolder(Path path) throws IOException {
        try {
            return path.getFileSystem().getFileStatus(path).isDir();
        } catch (FileNotFoundException e) {
            return false;
        }
    }

    public static boolean exists(Path path) throws IOException {
        return path.getFileSystem().exists(path);
    }

    /** The entries of a folder, by name; none if it is absent. */
    public static List<FileStatus> list(Path folder) throws IOException {
        FileStatus[] entries = listing(folder);
        return Arrays.stream(entries == null ? new FileStatus[0] : entries)
                .sorted(Comparator.comparing(entry -> entry.getPath().getName()))
                .toList();
    }

    /** Flink's local listing fails if an entry goes while it looks, as another writer's draft may. */
    private static FileStatus @Nullable [] listing(Path folder) throws IOException {
        for (int attempt = 1; ; attempt++) {
            try {
                return exists(folder) ? folder.getFileSystem().listStatus(folder) : null;
            } catch (FileNotFoundException e) {
                if (attempt == LISTING_ATTEMPTS) {
                    throw e;
                }
            }
        }
    }

    /** The names in a folder that are numbers, ascending. */
    public static List<Integer> numbersIn(Path folder) throws IOException {
        return numbersAmong(list(folder), "");
    }

    /** The numbers that follow a prefix in the names of a listing, ascending. */
    public static List<Integer> numbersAmong(List<FileStatus> entries, String prefix) {
        return entries.stream()
                .map(entry -> entry.getPath().getName())
                .filter(name -> name.startsWith(prefix))
                .map(name -> name.substring(prefix.length()))
                .filter(name -> name.matches("0|[1-9][0-9]{0,8}"))
                .map(Integer::valueOf)
                .sorted()
                .toList();
    }

    /** Of all files in a folder. */
    public static long sizeOf(Path folder) throws IOException {
        return folder.getFileSystem().getFileStatus(folder).isDir() ? sizeWithin(folder) : 0;
    }

    private static long sizeWithin(Path folder) throws IOException {
        long bytes = 0;
        for (FileStatus entry : list(folder)) {
            bytes += entry.isDir() ? sizeWithin(entry.getPath()) : entry.getLen();
        }
        return bytes;
    }

    public static byte[] read(Path file) throws IOException {
        try (InputStream in = file.getFileSystem().open(file)) {
            return in.readAllBytes();
        }
    }

    public static void write(Path file, byte[] bytes) throws IOException {
        try (FSDataOutputStream out = file.getFileSystem().create(file, FileSystem.WriteMode.OVERWRITE)) {
            out.write(bytes);
            out.sync();
        }
    }

    /** Deletes a file, or a folder with all that is in it. Of a symbolic link, only the link goes. */
    public static void delete(Path path) throws IOException {
        if (isLocal(path)) {
            deleteLocal(new File(path.getPath()));
        } else {
            path.getFileSystem().delete(path, true);
        }
    }

    /** Flink's own would empty the folder that a link leads to. */
    private static void deleteLocal(File file) {
        File[] entries = Files.isSymbolicLink(file.toPath()) ? null : file.listFiles();
        if (entries != null) {
            Arrays.stream(entries).forEach(Storage::deleteLocal);
        }
        var unused = file.delete();
    }

    /** A hidden, unused name beside a path. */
    public static Path scratchBeside(Path path) {
        return new Path(path.getParent(), ".tmp-" + UUID.randomUUID());
    }

    /**
     * Creates a folder with all its files in one step, by renaming a hidden one into place.
     *
     * @return false, with nothing changed, if the name is taken: of several racing writers, one wins
     */
    public static boolean createFolder(Path folder, Map<String, byte[]> files) throws IOException {
        FileSystem system = folder.getFileSystem();
        Path draft = scratchBeside(folder);
        try {
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                write(new Path(draft, file.getKey()), file.getValue());
            }
            if (isTaken(folder)) {
                return false;
            }
            if (!renamed(draft, folder)) {
                if (isTaken(folder)) {
                    return false;
                }
                throw new IOException("cannot rename a folder to " + show(folder));
            }
            // When the name was taken a moment ago, HDFS moves the draft inside the winner's folder.
            Path inside = new Path(folder, draft.getName());
            return !(system.exists(inside) && system.delete(inside, true));
        } finally {
            system.delete(draft, true);
        }
    }

    /** A rename that does not throw merely because another has taken the name. */
    public static boolean renamed(Path from, Path to) throws IOException {
        try {
            return from.getFileSystem().rename(from, to);
        } catch (FileSystemException e) {
            if (isTaken(to)) {
                return false;
            }
            throw e;
        }
    }

    /** Whether there is a file, or a folder with anything in it. */
    public static boolean isTaken(Path path) throws IOException {
        return exists(path) && !(isFolder(path) && list(path).isEmpty());
    }
}
