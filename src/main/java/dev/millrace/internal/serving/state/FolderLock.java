package dev.millrace.internal.serving.state;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Keeps a local folder to one user, among all processes and threads. The system releases the lock however the process ends.
 *
 * <p>On Unix, closing any channel to a file releases all of the process's locks on that file. So this process opens a lock
 * file only after adding it to {@code HELD}, and a second user within the process is refused without touching the file.
 */
final class FolderLock implements Closeable {
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path file;
    private final FileChannel channel;

    private FolderLock(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    /** Creates the folder if it is missing. Returns null if the folder is in use. */
    static @Nullable FolderLock tryLock(Path folder) throws IOException {
        Path file = Files.createDirectories(folder).toRealPath().resolve("lock");
        if (!HELD.add(file)) {
            return null;
        }
        FileChannel channel = null;
        try {
            channel = openLocked(file);
            return channel == null ? null : new FolderLock(file, channel);
        } finally {
            if (channel == null) {
                HELD.remove(file);
            }
        }
    }

    private static @Nullable FileChannel openLocked(Path file) throws IOException {
        FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        boolean locked = false;
        try {
            locked = channel.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            LoggerFactory.getLogger(FolderLock.class).debug("Another class loader of this process holds the lock", e);
        } finally {
            if (!locked) {
                channel.close();
            }
        }
        return locked ? channel : null;
    }

    @Override
    public synchronized void close() throws IOException {
        if (channel.isOpen()) {
            try {
                channel.close();
            } finally {
                HELD.remove(file);
            }
        }
    }
}
