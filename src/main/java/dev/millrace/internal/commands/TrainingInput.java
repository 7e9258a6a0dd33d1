package dev.millrace.internal.commands;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Progress;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.commands.input.FittedRows;
import dev.millrace.internal.commands.input.Holdout;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.commands.input.JobInput;
import dev.millrace.internal.engine.operators.ReadReport;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowHashes;
import dev.millrace.internal.io.BoundedInput;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Provenance;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What can be found out about the input that a version was trained on. */
record TrainingInput(LoadedVersion release) {
    /** Whether some files are those that it was trained on, by their path and size. */
    boolean isAt(BoundedInput input) {
        return Storage.show(Storage.path(input.location())).equals(recorded().optionalText("inputPath"))
                && input.bytes() == recorded().number("bytes");
    }

    /**
     * Those that it remembers. Versions of release 0.2 remember none, so their files are read again, in one job, if they have not
     * changed. Null if that fails too.
     */
    @Nullable
    FittedRows fittedRows(InputSettings like, StreamExecutionEnvironment env, Reporter reporter) {
        FittedRows remembered = FittedRows.in(release.files().files());
        String path = recorded().optionalText("inputPath");
        try {
            return remembered != null || path == null ? remembered : readAgain(like.ofFiles(path), env, reporter);
        } catch (IOException | MillraceException e) {
            LoggerFactory.getLogger(TrainingInput.class)
                    .info("The input of version {} cannot be read again", release.version(), e);
            return null;
        }
    }

    private @Nullable FittedRows readAgain(InputSettings files, StreamExecutionEnvironment env, Reporter reporter)
            throws IOException {
        Provenance provenance = release.provenance();
        String key = provenance.key();
        String label = JobSchemas.inputLabel(release);
        Map<?, ?> group = provenance.group();
        Grouping grouping = key == null || group == null ? null : Grouping.ofWritten(key, group);
        JobSchemas schemas = new JobSchemas(provenance.schema(), key, label, null, grouping, 0);
        Schema schema = schemas.labelled(label);
        Holdout holdout = Holdout.of(provenance);
        try (JobInput rows = JobInput.quiet(holdout == null ? files : files.only(holdout, false), schemas, release)) {
            if (!isAt(rows.stored()) || isNewer(rows.stored())) {
                return null;
            }
            reporter.progress(Progress.of("finding the rows that version " + release.version() + " was fitted on"));
            List<String> fields = FittedRows.fieldsOf(release.model(), schema, label);
            Plan plan = JobInput.labelledOnly(schema, label)
                    .then(RowHashes.noting(fields, key))
                    .select(List.of());
            var unused = rows.analyze(env, plan, "fitted rows", data -> true);
            // A record that is rejected now may have been fitted on then.
            ReadReport read = rows.report();
            return read.records() == recorded().number("read")
                            && read.rejected() <= recorded().number("rejected")
                    ? new FittedRows(fields, key, read.rowHashes())
                    : null;
        }
    }

    private boolean isNewer(BoundedInput input) throws IOException {
        // That time is rounded down to a second.
        long trained =
                Instant.parse(release.provenance().created()).plusSeconds(1).toEpochMilli();
        for (BoundedInput.Part part : input.parts()) {
            Path file = Storage.path(part.name());
            if (file.getFileSystem().getFileStatus(file).getModificationTime() > trained) {
                return true;
            }
        }
        return false;
    }

    private Json.Members recorded() {
        return release.provenance().members().object("training");
    }
}
