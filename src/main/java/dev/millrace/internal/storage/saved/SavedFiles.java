package dev.millrace.internal.storage.saved;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Build;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.base.OwnFiles;
import dev.millrace.internal.base.Storage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/** The files of a saved stage, in memory, with the list of checksums that makes them a whole. */
public final class SavedFiles implements Serializable {
    public static final String MODEL = "model.json";
    /** Only a version of a model store has it. */
    public static final String PROVENANCE = "release.json";
    /** The newest format that this release writes and reads. */
    public static final int FORMAT = 1;

    /** In the format of {@code sha256sum}. */
    public static final String CHECKSUMS = "checksums.sha256";

    private static final Pattern CHECKSUM_LINE = Pattern.compile("([0-9a-f]{64})  ((?:\\w+/)*\\w[\\w.-]*)");

    private final SortedMap<String, byte[]> files;

    public SavedFiles(Map<String, byte[]> files) {
        this.files = new TreeMap<>(files);
    }

    public Map<String, byte[]> files() {
        return Collections.unmodifiableMap(files);
    }

    public byte[] file(String name) {
        byte[] bytes = files.get(name);
        if (bytes == null) {
            throw new MillraceException(name + " is missing");
        }
        return bytes;
    }

    public SavedFiles with(String name, byte[] bytes) {
        SavedFiles more = new SavedFiles(files);
        more.files.put(name, bytes);
        return more;
    }

    /** Writes all files or none. Returns false if the folder exists and is not empty. */
    public boolean writeTo(Path folder) throws IOException {
        return Storage.createFolder(folder, withChecksums());
    }

    /** All that a folder of these files holds. */
    public Map<String, byte[]> withChecksums() {
        return with(CHECKSUMS, checksums()).files;
    }

    /** A name that only the same files have. */
    public String fingerprint() {
        return sha256(checksums());
    }

    private byte[] checksums() {
        StringBuilder checksums = new StringBuilder();
        files.forEach((name, bytes) ->
                checksums.append(sha256(bytes)).append("  ").append(name).append('\n'));
        return checksums.toString().getBytes(UTF_8);
    }

    /** The text of the list of checksums; empty if there is none. */
    public static String checksumsAt(Path folder) throws IOException {
        try {
            return new String(Storage.read(new Path(folder, CHECKSUMS)), UTF_8);
        } catch (FileNotFoundException e) {
            return "";
        }
    }

    public boolean hasSameFilesAs(SavedFiles other) {
        return files.keySet().equals(other.files.keySet())
                && files.entrySet().stream()
                        .allMatch(file -> Arrays.equals(file.getValue(), other.files.get(file.getKey())));
    }

    public static boolean isAt(Path folder) throws IOException {
        return Storage.exists(new Path(folder, MODEL)) && Storage.exists(new Path(folder, CHECKSUMS));
    }

    /** The first file or folder in a folder that is no part of a saved stage; null if all are. */
    public static @Nullable String firstForeignIn(Path folder) throws IOException {
        Set<String> own = partsAt(folder);
        return OwnFiles.firstForeign(
                folder,
                name -> name.endsWith("/") ? own.stream().anyMatch(file -> file.startsWith(name)) : own.contains(name));
    }

    /** Whether a file is part of a saved stage. */
    public static boolean isPart(Path file) throws IOException {
        Path folder = file.getParent();
        return folder != null
                && (partsAt(folder).contains(file.getName())
                        || (folder.getParent() != null
                                && partsAt(folder.getParent()).contains(folder.getName() + "/" + file.getName())));
    }

    /** What the checksums list, sound or not. Other tools use these names too, so the model must name its release of Millrace. */
    private static Set<String> partsAt(Path folder) throws IOException {
        Set<String> parts = new HashSet<>();
        if (isAt(folder) && new String(Storage.read(new Path(folder, MODEL)), UTF_8).contains("\"millrace\"")) {
            parts.add(CHECKSUMS);
            CHECKSUM_LINE.matcher(checksumsAt(folder)).results().forEach(line -> parts.add(line.group(2)));
        }
        return parts;
    }

    /** Reads and verifies the files. Errors name a file within the folder. */
    public static SavedFiles read(Path folder, Limits limits) throws IOException {
        if (!Storage.exists(folder)) {
            throw new MillraceException("there is no such folder");
        }
        requireSize(Storage.sizeOf(folder), limits);
        // A later format may keep its checksums in another way, so its number is looked at first.
        refuseNewerFormat(readFile(folder, MODEL));
        Map<String, byte[]> files = new HashMap<>();
        String checksums = new String(readFile(folder, CHECKSUMS), UTF_8);
        for (String line : checksums.lines().toList()) {
            Matcher entry = CHECKSUM_LINE.matcher(line);
            if (!entry.matches() || !checksums.endsWith("\n")) {
                throw new MillraceException(CHECKSUMS + " was truncated or altered");
            }
            String name = entry.group(2);
            files.put(name, readFile(folder, name));
            if (!sha256(files.get(name)).equals(entry.group(1))) {
                throw new MillraceException(name + " was truncated or altered: it does not match " + CHECKSUMS);
            }
        }
        if (!files.containsKey(MODEL)) {
            throw new MillraceException(CHECKSUMS + " was truncated or altered: it does not list " + MODEL);
        }
        return new SavedFiles(files);
    }

    public static void requireSize(long bytes, Limits limits) {
        if (bytes > limits.mostModelBytes()) {
            throw new MillraceException(
                    "the model takes " + Limits.size(bytes) + ", and at most " + Limits.size(limits.mostModelBytes())
                            + " are allowed" + Limits.advice("model-size") + ", by default a third of the heap");
        }
    }

    private static void refuseNewerFormat(byte[] model) {
        Json.Members root;
        try {
            root = Json.parse(model);
        } catch (MillraceException e) {
            // Its checksum will say that it is damaged.
            return;
        }
        if (root.map().get("format") instanceof Long format && format > FORMAT) {
            throw new MillraceException(MODEL + " has format " + format + ", from the newer Millrace "
                    + root.map().get("millrace") + "; Millrace " + Build.version() + " reads formats up to " + FORMAT);
        }
    }

    private static byte[] readFile(Path folder, String name) throws IOException {
        Path file = new Path(folder, name);
        if (!Storage.exists(file)) {
            throw new MillraceException(name + " is missing");
        }
        return Storage.read(file);
    }

    private static String sha256(byte[] bytes) {
        return Hashing.sha256().hashBytes(bytes).toString();
    }
}
