package dev.millrace.support;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Files in memory, which {@link SimulatedFiles} shows to Flink. A test can act before and after each single operation. */
public final class SimulatedDisk implements AutoCloseable {
    private static final Map<String, SimulatedDisk> DISKS = new ConcurrentHashMap<>();
    private static final AtomicInteger COUNT = new AtomicInteger();
    private static final Pattern RANDOM = Pattern.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}");

    /** What a rename onto a folder that exists does. */
    public enum Renames {
        /** It fails, unless that folder is empty. */
        LOCAL,
        /** It moves the source inside that folder. */
        HDFS
    }

    /** An operation that is about to be done. */
    public record Operation(String name, String path) {}

    /** The bytes are null for a folder. */
    static final class Node {
        byte[] bytes;
        private final Duration written;

        private Node(byte[] bytes, Duration written) {
            this.bytes = bytes;
            this.written = written;
        }
    }

    private final String root = "/disk" + COUNT.incrementAndGet();
    private final NavigableMap<String, Node> nodes = new TreeMap<>();
    private final Map<String, String> aliases = new HashMap<>();
    private final Renames renames;
    private Duration now = Duration.ZERO;
    private Consumer<Operation> before = operation -> {};
    private Runnable afterChange = () -> {};
    private final ThreadLocal<Boolean> observed = ThreadLocal.withInitial(() -> true);

    public SimulatedDisk(Renames renames) {
        this.renames = renames;
        DISKS.put(root, this);
        makeFolders(root);
    }

    static SimulatedDisk of(String path) {
        return DISKS.get(path.indexOf('/', 1) < 0 ? path : path.substring(0, path.indexOf('/', 1)));
    }

    public String location() {
        return SimulatedFiles.SCHEME + ":" + root;
    }

    public void beforeEachOperation(Consumer<Operation> action) {
        before = action;
    }

    /** After each rename, and each deletion of a file or an empty folder. */
    public void afterEachChange(Runnable action) {
        afterChange = action;
    }

    /** Runs an action whose own operations the two actions above do not see. */
    public void unobserved(Runnable action) {
        boolean was = observed.get();
        observed.set(false);
        try {
            action.run();
        } finally {
            observed.set(was);
        }
    }

    /** Makes all files older. No time passes otherwise. */
    public void letPass(Duration time) {
        now = now.plus(time);
    }

    /** All files and folders, from the disk's root. */
    public List<String> paths() {
        return within(root).keySet().stream()
                .map(path -> path.substring(root.length() + 1))
                .toList();
    }

    @Override
    public void close() {
        DISKS.remove(root);
    }

    /** Begins an operation, and returns its path as the disk spells it. */
    String begin(String operation, String path) {
        if (observed.get()) {
            before.accept(new Operation(operation, path));
        }
        return spelled(path);
    }

    /** Random names are numbered as they appear, so that a listing has the same order in each run. */
    String spelled(String path) {
        if (path.indexOf('-') < 0) {
            return path;
        }
        return RANDOM.matcher(path)
                .replaceAll(found -> found.group().startsWith("00000000-0000")
                        ? found.group()
                        : aliases.computeIfAbsent(found.group(), unused -> new UUID(0, aliases.size()).toString()));
    }

    boolean has(String path) {
        return nodes.containsKey(path);
    }

    Node node(String path) throws FileNotFoundException {
        if (!has(path)) {
            throw new FileNotFoundException(path);
        }
        return nodes.get(path);
    }

    long modificationTime(Node node) {
        return System.currentTimeMillis() - now.minus(node.written).toMillis();
    }

    List<String> entries(String folder) {
        return within(folder).keySet().stream()
                .filter(path -> path.indexOf('/', folder.length() + 1) < 0)
                .toList();
    }

    void makeFolders(String path) {
        if (!path.isEmpty() && nodes.putIfAbsent(path, new Node(null, now)) == null) {
            makeFolders(parentOf(path));
        }
    }

    Node create(String path) {
        makeFolders(parentOf(path));
        nodes.put(path, new Node(new byte[0], now));
        return nodes.get(path);
    }

    boolean rename(String from, String to) throws IOException {
        if (renames == Renames.LOCAL) {
            // As Flink's local file system does.
            makeFolders(parentOf(to));
        }
        String target = renames == Renames.HDFS && has(to) ? to + from.substring(from.lastIndexOf('/')) : to;
        if (!has(from) || !has(parentOf(target)) || !within(target).isEmpty()) {
            return false;
        }
        Map<String, Node> moved = new TreeMap<>(within(from));
        moved.put(from, node(from));
        moved.forEach((path, node) -> {
            nodes.remove(path);
            nodes.put(target + path.substring(from.length()), node);
        });
        return changed();
    }

    boolean deleteOne(String path) {
        return within(path).isEmpty() && nodes.remove(path) != null && changed();
    }

    private boolean changed() {
        if (observed.get()) {
            unobserved(afterChange);
        }
        return true;
    }

    private Map<String, Node> within(String folder) {
        return nodes.subMap(folder + "/", folder + (char) ('/' + 1));
    }

    private static String parentOf(String path) {
        return path.substring(0, path.lastIndexOf('/'));
    }
}
