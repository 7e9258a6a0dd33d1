package dev.millrace.internal.commands;

import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.commands.input.JobInput;
import dev.millrace.internal.commands.input.OrderedSpool;
import dev.millrace.internal.engine.operators.CollectJob;
import dev.millrace.internal.engine.operators.ReadReport;
import dev.millrace.internal.engine.operators.WriteJob;
import dev.millrace.internal.engine.plan.AbsentLabel;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.insight.Explanation;
import dev.millrace.internal.io.FolderFormat;
import dev.millrace.internal.io.OutputFormat;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The predict command's work: score files with the live model.
 *
 * @param whole whether the schema is the whole input, as a job file's is
 * @param columns null for the usual fields of a prediction
 * @param output null for standard output
 */
public record Prediction(
        Store store,
        JobSchemas schemas,
        boolean whole,
        InputSettings input,
        Origin.@Nullable Given<List<String>> columns,
        @Nullable String output,
        OutputFormat format) {

    /** Writes in the order of the input. A file gets the good rows even if too many others are rejected; a folder does not. */
    public void run(StreamExecutionEnvironment env, OutputStream standardOut, Reporter reporter) throws IOException {
        LoadedVersion release = store.loadLive();
        JobSchemas pinned = schemas.pinnedTo(release);
        if (pinned.decision() != null) {
            pinned.decision().warnIfAssumed(reporter);
        }
        JobSchemas used = columns == null || whole ? pinned : widened(pinned, columns.value(), release);
        Plan plan = columns == null ? used.plan(release) : columns.blame(() -> planFor(used, release, columns.value()));
        String name = Objects.toString(output, "").toLowerCase(Locale.ROOT).replaceFirst("/+$", "");
        char separator = name.matches(".*\\.tsv(\\.gz)?") ? '\t' : ',';
        if (output != null && (format == OutputFormat.PARQUET || isFolder(output))) {
            try (JobInput rows = JobInput.forScoring(input, used, release, plan.input(), false, reporter)) {
                WriteJob.Target target = new FolderFormat(format, separator, name.endsWith(".gz"))
                        .at(rows.checkOutputFolder(output), true);
                WriteJob.run(rows.planned(env, plan), "predict", rows.policy(), target, rows, rows::read);
            }
            return;
        } else if (format == OutputFormat.PARQUET) {
            throw new MillraceException("Parquet is written as a folder; name one with --output");
        }
        try (JobInput rows = JobInput.forScoring(input, used, release, plan.input(), false, reporter);
                OrderedSpool spool = new OrderedSpool()) {
            if (output != null) {
                rows.checkOutput(output);
            }
            ReadReport report = CollectJob.run(
                    rows.planned(env, plan),
                    "predict",
                    rows.policy(),
                    CollectJob.ALL,
                    encoding(format, separator),
                    spool.receiverFor(rows));
            if (report.rows() > 0 && !rows.lacksAField(report)) {
                if (output == null) {
                    format.write(plan.schema(), separator, spool, standardOut);
                    standardOut.flush();
                } else {
                    try (OutputStream file = create(output, name.endsWith(".gz"))) {
                        format.write(plan.schema(), separator, spool, file);
                    } catch (IOException e) {
                        throw new MillraceException(output + ": cannot be written: " + e.getMessage(), e);
                    }
                }
            }
            rows.read(report);
        }
    }

    /** A model knows only the fields that it reads, so without a job file, any other column that is asked for is read as text. */
    private static JobSchemas widened(JobSchemas given, List<String> chosen, LoadedVersion release) {
        JobSchemas schemas = given;
        for (String name : chosen) {
            List<String> known = Plan.of(schemas.input())
                    .then(schemas.steps(release))
                    .schema()
                    .names();
            if (!name.isEmpty()
                    && known.stream().noneMatch(column -> name.equals(column) || name.startsWith(column + "."))) {
                schemas = schemas.withInput(Field.of(name, DataType.STRING));
            }
        }
        return schemas;
    }

    private static boolean isFolder(String output) throws IOException {
        return output.endsWith("/") || Storage.isFolder(Storage.path(output));
    }

    private static CollectJob.Encoding encoding(OutputFormat format, char separator) {
        return schema -> format.encoder(schema, separator);
    }

    private static OutputStream create(String output, boolean gzip) throws IOException {
        Path path = Storage.path(output);
        OutputStream file = new BufferedOutputStream(path.getFileSystem().create(path, FileSystem.WriteMode.OVERWRITE));
        return gzip ? new GZIPOutputStream(file) : file;
    }

    /** The label is read only if a chosen column needs it, since its indexer may drop or refuse rows without one. */
    private static Plan planFor(JobSchemas schemas, LoadedVersion release, List<String> chosen) {
        List<String> names = schemas.explain() == 0 || chosen.contains(Explanation.COLUMN)
                ? chosen
                : Stream.concat(chosen.stream(), Stream.of(Explanation.COLUMN)).toList();
        String label = JobSchemas.inputLabel(release);
        List<Step> steps = schemas.steps(release);
        Plan withLabel = Plan.of(schemas.labelled(label)).then(steps).select(names);
        Schema wanted = withLabel.schema();
        Plan without = Plan.of(schemas.unlabelled(label)).then(steps);
        Set<String> needLabel = new HashSet<>(
                Plan.of(schemas.labelled(label)).then(steps).schema().names());
        without.schema().names().forEach(needLabel::remove);
        return wanted.names().stream().anyMatch(needLabel::contains)
                ? withLabel
                : AbsentLabel.hidingSources(without.select(names));
    }
}
