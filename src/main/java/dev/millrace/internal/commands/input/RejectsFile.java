package dev.millrace.internal.commands.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.OwnFiles;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.operators.JavaSerialization;
import dev.millrace.internal.engine.operators.Locator;
import dev.millrace.internal.engine.operators.Rejects;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/** Gathers a job's rejected records, shows the first, and writes all to a file of JSON Lines. */
public final class RejectsFile implements Closeable {
    /** What is added to the given name for the rejects of the rows that are held out. */
    public static final String OF_HOLDOUT = ".holdout";

    /** The same for the rows of a gate. */
    public static final String OF_GATE = ".gate";

    private static final int SHOWN = 20;

    private record Line(
            String file,
            @Nullable Long line,
            @Nullable String place,
            @Nullable String field,
            String reason,
            @Nullable String record) {}

    private final OrderedSpool spool = new OrderedSpool();
    private final @Nullable String given;

    /** Without a path, the file is a new one in the temporary folder. */
    public RejectsFile(@Nullable String given) {
        this.given = given;
    }

    /** Fails if there is a file that is not one of rejects. */
    public static void requireAbsentOrOwn(String file) {
        OwnFiles.requireAbsentOrOwn(
                file,
                start -> start.isEmpty() || (start.startsWith("{\"file\":") && start.contains(",\"reason\":")),
                "holds something other than rejects, so it is not replaced. Name another --rejects");
    }

    void reset() {
        spool.reset();
    }

    public void add(Rejects run) {
        spool.add(run.place(0), JavaSerialization.encode(run));
    }

    /** A file that was asked for is written even if it is empty, so that it never shows an earlier run. */
    public void write(long count, Locator locator, Reporter reporter) {
        if (count == 0 && given == null) {
            return;
        }
        String name = String.valueOf(given);
        try {
            name = given != null
                    ? given
                    : Files.createTempFile("millrace-rejects-", ".jsonl").toString();
            Path path = Storage.path(name);
            try (OutputStream out = new BufferedOutputStream(
                            given == null
                                    ? Files.newOutputStream(java.nio.file.Path.of(name))
                                    : path.getFileSystem().create(path, FileSystem.WriteMode.OVERWRITE));
                    Locator.Finder finder = locator.finder()) {
                long written = 0;
                for (byte[] encoded : spool) {
                    Rejects run = (Rejects) JavaSerialization.decode(encoded, Rejects.class.getClassLoader());
                    for (int i = 0; i < run.reasons().size(); i++) {
                        Locator.Origin origin = finder.find(run.place(i));
                        if (written++ < SHOWN) {
                            reporter.note(
                                    "rejected " + origin + ": " + run.reasons().get(i));
                        }
                        Line line = new Line(
                                origin.source(),
                                origin.line() > 0 ? origin.line() : null,
                                Strings.emptyToNull(origin.detail()),
                                Strings.emptyToNull(run.fields().get(i)),
                                run.reasons().get(i),
                                origin.text());
                        out.write((Json.line(line) + "\n").getBytes(UTF_8));
                    }
                }
            }
        } catch (IOException e) {
            throw new MillraceException(name + ": the rejects cannot be written: " + e.getMessage(), e);
        }
        if (count > 0) {
            reporter.note(Text.count(count, "rejected record") + (count == 1 ? " is in " : " are in ") + name);
        }
    }

    @Override
    public void close() {
        spool.close();
    }
}
