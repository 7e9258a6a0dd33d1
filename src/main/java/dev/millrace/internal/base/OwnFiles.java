package dev.millrace.internal.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.MillraceException;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Predicate;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.apache.flink.util.function.ThrowingConsumer;
import org.jspecify.annotations.Nullable;

/** Keeps other people's files from being removed or replaced. A folder goes only if all that is in it is known. */
public final class OwnFiles {
    private static final int START_BYTES = 1 << 14;

    private OwnFiles() {}

    /** For a file whose name Millrace has chosen. Fails with the refusal if it exists, and does not start as Millrace's do. */
    public static void requireAbsentOrOwn(String file, Predicate<String> isOwnStart, String refusal) {
        Path path = Storage.path(file);
        try {
            if (Storage.exists(path)) {
                try (InputStream in = path.getFileSystem().open(path)) {
                    if (!isOwnStart.test(new String(in.readNBytes(START_BYTES), UTF_8))) {
                        throw new MillraceException(file + ": " + refusal);
                    }
                }
            }
        } catch (IOException e) {
            throw new MillraceException(file + ": cannot be written: " + e.getMessage(), e);
        }
    }

    /**
     * The first file or folder within a folder that is not Millrace's; null if all are. The checksum that Hadoop keeps
     * beside a file counts as that file.
     *
     * @param isOwn gets a path within the folder, which ends in a slash if it is that of a folder
     */
    public static @Nullable String firstForeign(Path folder, Predicate<String> isOwn) throws IOException {
        return firstForeign(folder, "", isOwn);
    }

    private static @Nullable String firstForeign(Path folder, String prefix, Predicate<String> isOwn)
            throws IOException {
        for (FileStatus entry : Storage.list(folder)) {
            String name = entry.getPath().getName();
            String within = prefix + name + (entry.isDir() ? "/" : "");
            if (!isOwn.test(entry.isDir() ? within : prefix + name.replaceFirst("^\\.(.+)\\.crc$", "$1"))) {
                return within;
            }
            String deeper = entry.isDir() ? firstForeign(new Path(folder, name), within, isOwn) : null;
            if (deeper != null) {
                return deeper;
            }
        }
        return null;
    }

    /**
     * Puts a finished draft in the place of a folder, which may be absent. The old files go only once the new ones are in place.
     *
     * @param requireOwn throws if a folder must not go. It sees the old one again once that has been moved aside, where
     *     nobody can add to it
     */
    public static void replace(Path folder, Path draft, ThrowingConsumer<Path, IOException> requireOwn)
            throws IOException {
        FileSystem system = folder.getFileSystem();
        Path old = Storage.scratchBeside(folder);
        requireOwn.accept(folder);
        if (system.exists(folder) && !system.rename(folder, old)) {
            throw new IOException("the old folder cannot be moved aside");
        }
        try {
            requireOwn.accept(old);
            if (!system.rename(draft, folder)) {
                throw new IOException("the new folder cannot be moved into place");
            }
        } catch (IOException | RuntimeException e) {
            if (system.exists(old) && !system.rename(old, folder)) {
                throw new IOException(e.getMessage() + "; the old folder is now " + Storage.show(old), e);
            }
            throw e;
        }
        Storage.delete(old);
    }
}
