package dev.millrace.support;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.core.fs.BlockLocation;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.FileSystemFactory;
import org.apache.flink.core.fs.Path;
import org.apache.flink.runtime.state.memory.ByteStreamStateHandle;

/** Each {@link SimulatedDisk} as a Flink file system. A file is created and filled in two steps, and a folder is deleted file by file. */
public final class SimulatedFiles extends FileSystem implements FileSystemFactory {
    static final String SCHEME = "simulated";

    private record Status(Path getPath, boolean isDir, long getLen, long getModificationTime) implements FileStatus {
        @Override
        public long getBlockSize() {
            return getLen;
        }

        @Override
        public short getReplication() {
            return 1;
        }

        @Override
        public long getAccessTime() {
            return getModificationTime;
        }
    }

    @Override
    public String getScheme() {
        return SCHEME;
    }

    @Override
    public FileSystem create(URI uri) {
        return this;
    }

    @Override
    public URI getUri() {
        return URI.create(SCHEME + ":/");
    }

    @Override
    public Path getWorkingDirectory() {
        return new Path(getUri());
    }

    @Override
    public Path getHomeDirectory() {
        return new Path(getUri());
    }

    @Override
    public boolean isDistributedFS() {
        return true;
    }

    @Override
    public BlockLocation[] getFileBlockLocations(FileStatus file, long start, long length) {
        return new BlockLocation[0];
    }

    @Override
    public boolean exists(Path path) {
        return disk(path).has(begin("exists", path));
    }

    @Override
    public FileStatus getFileStatus(Path path) throws IOException {
        return status(disk(path), begin("status", path));
    }

    @Override
    public FileStatus[] listStatus(Path path) throws IOException {
        String folder = begin("list", path);
        SimulatedDisk disk = disk(path);
        List<FileStatus> entries = new ArrayList<>();
        for (String entry : disk.node(folder).bytes == null ? disk.entries(folder) : List.of(folder)) {
            entries.add(status(disk, entry));
        }
        return entries.toArray(FileStatus[]::new);
    }

    @Override
    public FSDataInputStream open(Path path) throws IOException {
        return new ByteStreamStateHandle(path.getName(), disk(path).node(begin("read", path)).bytes).openInputStream();
    }

    @Override
    public FSDataInputStream open(Path path, int bufferSize) throws IOException {
        return open(path);
    }

    @Override
    public FSDataOutputStream create(Path path, WriteMode mode) {
        SimulatedDisk.Node file = disk(path).create(begin("create", path));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        return new FSDataOutputStream() {
            @Override
            public long getPos() {
                return bytes.size();
            }

            @Override
            public void write(int value) {
                bytes.write(value);
            }

            @Override
            public void flush() {}

            @Override
            public void sync() {}

            @Override
            public void close() {
                begin("write", path);
                file.bytes = bytes.toByteArray();
            }
        };
    }

    @Override
    public boolean mkdirs(Path path) {
        disk(path).makeFolders(begin("mkdirs", path));
        return true;
    }

    @Override
    public boolean rename(Path from, Path to) throws IOException {
        return disk(from).rename(begin("rename", from), disk(from).spelled(to.getPath()));
    }

    @Override
    public boolean delete(Path path, boolean recursive) {
        SimulatedDisk disk = disk(path);
        if (recursive) {
            disk.entries(disk.spelled(path.getPath())).forEach(entry -> delete(pathOf(entry), true));
        }
        return disk.deleteOne(begin("delete", path));
    }

    private static Status status(SimulatedDisk disk, String path) throws IOException {
        SimulatedDisk.Node node = disk.node(path);
        return new Status(
                pathOf(path),
                node.bytes == null,
                node.bytes == null ? 0 : node.bytes.length,
                disk.modificationTime(node));
    }

    private static Path pathOf(String path) {
        return new Path(SCHEME, null, path);
    }

    private static String begin(String operation, Path path) {
        return disk(path).begin(operation, path.getPath());
    }

    private static SimulatedDisk disk(Path path) {
        return SimulatedDisk.of(path.getPath());
    }
}
