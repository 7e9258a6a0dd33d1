package dev.millrace.internal.engine.operators;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.OwnFiles;
import dev.millrace.internal.base.Storage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.avro.file.DataFileConstants;
import org.apache.flink.core.fs.Path;

/**
 * The names in a folder that a {@link WriteJob} writes, by which an earlier output is known. The mark of a finished folder
 * does not tell, since Spark and Hadoop write it too.
 */
record OutputFolder(WriteJob.Target target, Schema schema) {
    /** Marks a finished folder, as in Spark. */
    static final String DONE = "_SUCCESS";

    private static final Pattern PART =
            Pattern.compile("part-(\\d{5,}-\\d{5,})-[0-9a-f]{8}\\.((jsonl|csv|tsv)(\\.gz)?|avro|parquet)");

    /** A name for a subtask's rows of a split. The random part keeps it apart from the file of a failed attempt. */
    static String partName(int split, int subtask, String ending) {
        return String.format(
                Locale.ROOT,
                "part-%05d-%05d-%s%s",
                split,
                subtask,
                UUID.randomUUID().toString().substring(0, 8),
                ending);
    }

    /** Fails unless the folder is absent, empty, or an earlier output that is to be overwritten. */
    void requireReplaceable(Path folder) throws IOException {
        if (!Storage.isTaken(folder)) {
            return;
        } else if (!target.overwrite()) {
            throw new MillraceException(target.location() + ": it exists. Use overwrite to replace an earlier output.");
        } else if (!Storage.isFolder(folder) || !Storage.exists(new Path(folder, DONE))) {
            throw refusal("");
        }
        String empty = "part-00000" + target.ending();
        boolean hasNoRows = holdsNoRows(new Path(folder, empty));
        Map<String, String> parts = new HashMap<>();
        String foreign = OwnFiles.firstForeign(
                folder, name -> name.equals(DONE) || (hasNoRows && name.equals(empty)) || isPart(name, parts));
        if (foreign != null) {
            throw refusal(", such as \"" + foreign + "\"");
        } else if (parts.isEmpty() && !hasNoRows) {
            throw refusal("");
        }
    }

    /** One output has one file for each split and subtask, so a second was put there by somebody. */
    private static boolean isPart(String name, Map<String, String> seen) {
        Matcher part = PART.matcher(name);
        return part.matches()
                && seen.computeIfAbsent(part.group(1), unused -> name).equals(name);
    }

    /** Up to release 0.2.1, the file of an output without rows had a name that other tools use too. Its bytes tell. */
    private boolean holdsNoRows(Path file) throws IOException {
        if (!Storage.exists(file)) {
            return false;
        }
        ByteArrayOutputStream none = new ByteArrayOutputStream();
        target.format().open(schema, none).close();
        // Avro's header ends in a random marker.
        int fixed = none.size() - (target.ending().equals(".avro") ? DataFileConstants.SYNC_SIZE : 0);
        return !Storage.isFolder(file)
                && file.getFileSystem().getFileStatus(file).getLen() == none.size()
                && Arrays.equals(Storage.read(file), 0, fixed, none.toByteArray(), 0, fixed);
    }

    private MillraceException refusal(String example) {
        return new MillraceException(target.location() + ": it holds something other than an earlier output" + example
                + ", so it is not replaced. Name another folder, or empty this one");
    }
}
