package dev.millrace.internal.io.files;

import com.google.common.base.Splitter;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Storage;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;

/** Finds the files that a location names: a file, a folder, or a glob. */
public final class Listing {
    /** A file, under the name that the user would give it. */
    record Entry(FileStatus status, String name) {}

    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

    private Listing() {}

    /** In order of name, without hidden files and markers such as _SUCCESS. */
    static List<Entry> of(String location) throws IOException {
        List<Entry> files = new ArrayList<>();
        Matcher wildcard = WILDCARD.matcher(location);
        Path path = Storage.path(location);
        if (Storage.exists(path)) {
            FileStatus status = path.getFileSystem().getFileStatus(path);
            if (status.isDir()) {
                TableFormats.refuseIfPartOfTable(path);
            }
            collect(new Entry(status, location), List.of(), files);
        } else if (wildcard.find()) {
            String folder = location.substring(0, location.lastIndexOf('/', wildcard.start()) + 1);
            Path root = Storage.path(folder.isEmpty() ? "." : folder);
            if (Storage.exists(root)) {
                TableFormats.refuseIfPartOfTable(root);
                collect(
                        new Entry(root.getFileSystem().getFileStatus(root), folder),
                        Splitter.on('/').omitEmptyStrings().splitToList(location.substring(folder.length())),
                        files);
            }
        } else {
            throw new MillraceException(location + ": there is no such file or folder");
        }
        if (files.isEmpty()) {
            throw new MillraceException(
                    location + (Storage.exists(path) ? ": the folder has no files" : ": no file matches"));
        }
        return files.stream().distinct().toList();
    }

    /** Whether a file at this path would be part of the input. */
    public static boolean covers(String location, Path path) {
        String file = Storage.show(path);
        String input = Storage.show(Storage.path(location));
        return (file + "/").startsWith(input + "/")
                || (WILDCARD.matcher(location).find() && matches(input, file));
    }

    /** The same as {@link #covers}, but links are followed, and a folder counts if it holds a file of the input. It lists the input if the path exists. */
    public static boolean leadsTo(String location, Path path) {
        if (covers(location, path)
                || covers(Storage.show(Storage.resolved(Storage.path(location))), Storage.resolved(path))) {
            return true;
        }
        try {
            String folder = Storage.show(Storage.resolved(path)) + "/";
            return Storage.exists(path)
                    && of(location).stream()
                            .map(file -> Storage.path(file.name()))
                            .anyMatch(file -> Storage.isSameFile(file, path)
                                    || Storage.show(Storage.resolved(file)).startsWith(folder));
        } catch (IOException | MillraceException e) {
            // Whoever reads the input says what is wrong with it.
            return false;
        }
    }

    private static void collect(Entry entry, List<String> globs, List<Entry> files) throws IOException {
        if (!entry.status().isDir()) {
            if (globs.isEmpty()) {
                files.add(entry);
            }
            return;
        }
        String glob = globs.isEmpty() ? "*" : globs.get(0);
        List<String> rest = globs.subList(Math.min(1, globs.size()), globs.size());
        String prefix = entry.name() + (entry.name().isEmpty() || entry.name().endsWith("/") ? "" : "/");
        if (glob.equals("**")) {
            collect(entry, rest, files);
        }
        List<FileStatus> entries = Storage.list(entry.status().getPath());
        TableFormats.refuseIfTable(entry.status().getPath(), entries);
        for (FileStatus status : entries) {
            String name = status.getPath().getName();
            // A spreadsheet keeps a lock file, named ~$..., beside an open file.
            boolean hidden = name.matches("(?s)([._]|~\\$).*|Thumbs\\.db|desktop\\.ini")
                    && !(status.isDir() && name.matches("_.*=.*"));
            if (!hidden && matches(glob, name)) {
                collect(new Entry(status, prefix + name), glob.equals("**") && !rest.isEmpty() ? globs : rest, files);
            }
        }
    }

    private static boolean matches(String glob, String name) {
        try {
            return FileSystems.getDefault().getPathMatcher("glob:" + glob).matches(java.nio.file.Path.of(name));
        } catch (java.util.regex.PatternSyntaxException e) {
            throw new MillraceException(glob + ": not a valid glob: " + e.getDescription(), e);
        } catch (java.nio.file.InvalidPathException e) {
            // A name that this locale cannot spell.
            return glob.equals("*");
        }
    }
}
